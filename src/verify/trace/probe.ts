/** Probes watch the original run. They read the instructions' meanings, and so know no mnemonic. */
import type { Statement } from "../../hlasm/module.ts";
import type { Decoded } from "../../machine/instructions/index.ts";
import type { Instrument } from "../../machine/stretch.ts";
import type { Loaded } from "../../machine/system/loader.ts";
import type { System } from "../../machine/system/system.ts";
import type { Block, Expr, Stmt } from "../../wsl/ast.ts";
import { assign, variable } from "../../wsl/build.ts";
import { rewriteStatements } from "../../wsl/statements.ts";
import type { Subject } from "../input.ts";

export type Instruction = Extract<Statement, { kind: "instruction" }>;

/** An instruction that is being compiled. Only one in a module under verification has a `home`. */
export type Site = Readonly<{
  system: System;
  address: number;
  decoded: Decoded;
  home: Readonly<{ subject: Subject; loaded: Loaded; statement: Instruction | undefined }> | undefined;
  /** A call of `run` with the values of `args`. */
  hook<Values extends unknown[]>(run: (...values: Values) => void, ...args: Expr[]): Expr;
}>;

/** The hooks to run as an instruction starts, and around each statement of its meaning. */
export type Hooks = Readonly<{
  start?: readonly Expr[];
  before?(stmt: Stmt): readonly Expr[];
  after?(stmt: Stmt): readonly Expr[];
}>;

export type Probe = (site: Site) => Hooks;

export const instructionsOf = ({ module }: Subject): Instruction[] =>
  module.statements.filter((statement) => statement.kind === "instruction");

const evaluated = (hooks: readonly Expr[] = []): Block => hooks.map((hook) => assign(variable("hooked"), hook));

/** `subjects` are in the order of loading, with a gap for each module of the harness. */
export function weave(
  subjects: readonly (Subject | undefined)[],
  probes: readonly Probe[],
): (system: System) => Instrument {
  const statements = subjects.map((it) => new Map(it && instructionsOf(it).map((one) => [one.at.offset, one])));
  return (system) => (meaning, address, decoded, makeHook) => {
    const loaded = system.loader.moduleAt(address);
    const index = loaded ? system.loader.modules.indexOf(loaded) : -1;
    const subject = subjects[index];
    const home = subject && loaded && { subject, loaded, statement: statements[index]?.get(address - loaded.address) };
    const hook: Site["hook"] = (run, ...args) => makeHook(run as never, ...args);
    const all = probes.map((probe) => probe({ system, address, decoded, home, hook }));
    return [
      ...all.flatMap(({ start }) => evaluated(start)),
      ...rewriteStatements(meaning, (stmt) => [
        ...all.flatMap(({ before }) => evaluated(before?.(stmt))),
        stmt,
        ...all.flatMap(({ after }) => evaluated(after?.(stmt))),
      ]),
    ];
  };
}
