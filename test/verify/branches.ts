/**
 * Counts branches without the search's help: they are found by their mnemonics in the source, and the inputs are run
 * again on the plain emulator. Every outcome is counted as reachable, so the share that is covered is a lower bound.
 */
import type { Module } from "../../src/hlasm/module.ts";
import { recordDataSet } from "../../src/machine/system/data-sets/data-set.ts";
import { runner } from "../../src/machine/system/run.ts";
import { System } from "../../src/machine/system/system.ts";
import { originals } from "../../src/verify/harness/linkage.ts";
import { type Input, parmOf } from "../../src/verify/input.ts";
import type { Trial } from "../../src/verify/trial.ts";

const CONDITIONAL = /^([BJ]N?[EHLZPMO]R?|BCT|BRCT|JCT|BXH|BXLE|BRXH|BRXLE)$/;

type Branch = Readonly<{ name: string; address: number; length: number }>;

function branchesOf({ name, statements, image }: Module, address: number): Branch[] {
  const instructions = statements.filter((statement) => statement.kind === "instruction");
  const named = new Set(instructions.flatMap(({ operands }) => operands.map(({ target }) => target?.offset)));
  return instructions
    .filter(({ operation, at }) => {
      const second = image[at.offset + 1] ?? 0;
      if (/^(BC|BCR|BRC)$/.test(operation)) return second >> 4 !== 0 && second >> 4 !== 15;
      // A switch is a branch whose mask another instruction names.
      if (/^(B|NOP)$/.test(operation)) return named.has(at.offset + 1);
      return operation === "BCTR" ? (second & 15) !== 0 : CONDITIONAL.test(operation);
    })
    .map(({ line, at, length }) => ({ name: `${name}:${line}`, address: address + at.offset, length }));
}

/** For a program with no harness. Gives all the outcomes, and those that no input leads to. */
export function branchOutcomes({ linkage, search }: Trial, inputs: readonly Input[]) {
  const programs = originals(linkage);
  const { modules } = new System(programs, {}).loader;
  const branches = linkage.subjects.flatMap(({ module }, index) => branchesOf(module, modules[index]?.address ?? 0));
  const followers = new Map(branches.map(({ address }) => [address, new Set<number>()]));
  let last = 0;
  const coverage = (address: number): void => {
    followers.get(last)?.add(address);
    last = address;
  };
  const run = runner(programs);
  for (const input of inputs) {
    const dataSets = new Map(
      [...search.formats.keys()].map((ddname) => [ddname, recordDataSet([...(input.get(ddname) ?? [])])]),
    );
    last = 0;
    run({ dataSets, parm: parmOf(input, "037"), maxSteps: 1_000_000, coverage });
  }
  const missed = branches.flatMap(({ name, address, length }) => {
    const next = [...(followers.get(address) ?? [])];
    return [
      ...(next.some((it) => it !== address + length) ? [] : [`${name} taken`]),
      ...(next.includes(address + length) ? [] : [`${name} not taken`]),
    ];
  });
  return { count: 2 * branches.length, missed };
}
