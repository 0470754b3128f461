/** Translates an assembled module to raw WSL and the layout of its storage. docs/translation.md gives the model. */

import type { Module } from "../hlasm/module.ts";
import { sum } from "../machine/instructions/fold.ts";
import { fileBindings, modeMismatches } from "../machine/system/files.ts";
import type { Block, Expr } from "../wsl/ast.ts";
import { addressOf, number, variable } from "../wsl/build.ts";
import { hexOf } from "../wsl/hex.ts";
import type { FileBinding, Layout } from "../wsl/layout.ts";
import type { Note } from "../wsl/note.ts";
import { addressConstants, Code } from "./code/code.ts";
import { Destinations } from "./code/destinations.ts";
import { patchesOf, type Switch } from "./code/patches.ts";
import { imageOffset, type Step } from "./code/step.ts";
import { actionSystem } from "./emit/actions.ts";
import type { Context } from "./emit/context.ts";
import { Literals } from "./emit/literals.ts";
import { Spelling } from "./emit/spelling.ts";
import { Targets } from "./emit/targets.ts";
import type { Extent } from "./layout/extent.ts";
import { fieldsOf } from "./layout/fields.ts";
import { usesOf } from "./layout/uses.ts";
import { Names } from "./names.ts";
import { Notes } from "./notes.ts";

export type Translation = Readonly<{
  program: Block;
  layout: Layout;
  findings: Note[];
  assumptions: Note[];
  /** Whether every statement is modelled. */
  complete: boolean;
}>;

export function translate(module: Module): Translation {
  const context = contextOf(module);
  const { system, entries } = actionSystem(context);
  const layout = layoutOf(context, entries);
  noteTheRest(context, layout.files);
  return { program: [system], layout, ...context.notes.summary() };
}

/** A module that has no named section may be called after a label of any kind. */
function moduleName({ name, sections }: Module, names: Names): string {
  const isSection = name !== "" && sections.some((section) => section.name === name && !section.dummy);
  return names.of(isSection ? name : `${name || "unnamed"} module`);
}

function contextOf(module: Module): Context {
  const code = new Code(module);
  const names = new Names(module.symbols.keys());
  const notes = new Notes();
  const start = addressOf(variable(moduleName(module, names)));
  const address = (offset: number): Expr => sum([start, number(offset)]);
  const spelling = new Spelling(module, names);
  const targets = new Targets(code, address);
  const patches = patchesOf(code);
  const flags = new Map<Step, readonly [Switch, string]>();
  for (const found of patches.switches) {
    const name = names.fresh(`f_${targets.hintFor(found.branch)}`);
    for (const step of [found.branch, ...found.users.keys()]) flags.set(step, [found, name]);
  }
  return {
    module,
    code,
    destinations: new Destinations(code),
    patches,
    flags,
    literals: new Literals(code, spelling, address),
    spelling,
    targets,
    names,
    notes,
    checksProgramMask: code.steps.some((step) => step.decoded?.instruction.setsProgramMask),
    address,
  };
}

/** Made after the program, which decides what literals and constants it needs. */
function layoutOf(context: Context, undeclared: readonly number[]): Layout {
  const { module, code, patches, names } = context;
  const files = fileBindings(module);
  const facts = {
    uses: usesOf(code, patches, files),
    files: new Set(files.map((file) => file.offset)),
    pointedAt: new Set(addressConstants(module)),
    isCode: (offset: number) => code.isCode(offset),
    further: [...context.literals.extents(names), ...patchedBytes(context)],
  };
  const statics = [...context.flags.values()].map(([{ branch, taken }, name]) => [
    name,
    Number(module.image[branch.offset + 1] === taken),
  ]);
  const declared = module.entries.map((entry, at) =>
    at === 0 || code.isCode(entry.offset) ? entry : { ...entry, data: true },
  );
  return {
    version: 1,
    module: moduleName(module, names),
    amode: module.amode,
    codePage: module.codePage,
    image: hexOf(module.image),
    relocations: module.relocations,
    entries: [...declared, ...undeclared.map((offset) => ({ name: "", offset }))],
    distances: context.destinations.distances,
    ...fieldsOf(module, facts, names),
    constants: Object.fromEntries(context.spelling.constants),
    statics: Object.fromEntries(statics),
    files,
  };
}

/** The bytes of an instruction that the program stores into are data too. */
function patchedBytes({ patches, targets, names }: Context): Extent[] {
  return [...patches.modified].map(([step, offsets]) => {
    const offset = Math.min(...offsets);
    const name = names.fresh(`${targets.hintFor(step)}_patch`);
    return {
      name,
      offset,
      length: Math.max(...offsets) + 1 - offset,
      type: "bits",
      initialised: true,
      line: step.line,
      usedAt: [],
    };
  });
}

/** What is missing from the data, and what the model as a whole takes on trust. */
function noteTheRest({ module, code, notes, patches }: Context, files: readonly FileBinding[]): void {
  for (const statement of module.statements) {
    if (statement.kind === "opaque" && (statement.amongData || statement.at.dsect !== undefined))
      notes.gap("opaque-statement", statement.line, statement.reason);
    if (statement.kind === "data" && statement.unresolved)
      notes.gapOnce(
        "missing-symbol",
        statement.line,
        `${statement.unresolved} is not defined; a run that needs its value stops there`,
      );
  }
  for (const { line } of [...patches.switches.map((found) => found.branch), ...patches.modified.keys()])
    notes.find("self-modifying", line, "the program changes this instruction as it runs; the change is modelled");
  const throughPointer = code.steps.find((step) =>
    step.references.some(
      (r) => r.written && (imageOffset(r) === undefined || r.registers.length > 0 || code.executors.has(step)),
    ),
  );
  if (throughPointer)
    notes.assume(
      "code-is-constant",
      throughPointer.line,
      "no store with a computed address or length changes an instruction or a literal",
    );
  for (const line of modeMismatches(module, files))
    notes.gap("access-mode", line, "move mode needs an area and locate mode none, but here the DCB's MACRF disagrees");
  for (const { offset, ddname, recordLength, lengthAssumed } of files) {
    const message = `the records of ${ddname} have ${recordLength} bytes, the length of the area that they are moved to or from`;
    if (lengthAssumed) notes.assume("record-length", code.statementAt(offset)?.line ?? 0, message);
  }
}
