/** Writes and reads the files of a specification. */

import * as v from "valibot";
import type { Block, Term } from "../../wsl/ast.ts";
import { hexOf } from "../../wsl/hex.ts";
import { InputError } from "../../wsl/note.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import { forEachStatement, termsOf } from "../../wsl/statements.ts";
import { forEachTerm, rootName } from "../../wsl/terms.ts";
import {
  FIELD_TYPES,
  type Input,
  type Records,
  type SpecFiles,
  type Specification,
  SUFFIXES,
} from "../specification.ts";

const NAME = v.pipe(v.string(), v.regex(/^[A-Za-z]\w*$/, "Expected a name"));
const count = (least: number) => v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(32760));
const fileFormat = {
  name: NAME,
  ddname: v.string(),
  length: count(1),
  parameter: v.optional(count(0)),
  offset: v.optional(count(0)),
};
const field = v.object({ name: NAME, offset: count(0), length: count(1), type: v.picklist(FIELD_TYPES) });
const input = v.pipe(
  v.object({ ...fileFormat, fields: v.array(field) }),
  v.check(
    ({ length, fields }) => fields.every((one) => one.offset + one.length <= length),
    "a field lies beyond the end of the record",
  ),
);
const RECORDS = v.object({
  version: v.literal(1),
  everyCall: v.boolean(),
  inputs: v.array(input),
  outputs: v.array(v.object(fileFormat)),
});

/** A field takes one line. */
const printRecords = (records: Records): string =>
  JSON.stringify(records, undefined, 2).replace(/\{[^{}[\]]*\}/g, (object) => object.replace(/\s*\n\s*/g, " "));

/** Text by file name. */
export function specificationFiles(name: string, specification: Specification): Record<string, string> {
  const { program, formats, requires, records, evidence, steps, preconditions } = specification;
  const inHex = (input: Input) =>
    Object.fromEntries(Object.entries(input).map(([ddname, lines]) => [ddname, lines.map(hexOf)]));
  const conditions = preconditions.map(({ example, ...note }) => ({ ...note, example: example && inHex(example) }));
  return {
    [name + SUFFIXES.program]: `${print(program)}\n`,
    [name + SUFFIXES.formats]: `${print(formats)}\n`,
    [name + SUFFIXES.requires]: `${print(requires)}\n`,
    [name + SUFFIXES.records]: `${printRecords(records)}\n`,
    [`${name}.evidence.json`]: `${JSON.stringify({ version: 1, evidence, steps, preconditions: conditions }, undefined, 2)}\n`,
  };
}

function parseRecords(text: string, file: string): Records {
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    throw new InputError(`${file}: ${error instanceof Error ? error.message : error}`);
  }
  const result = v.safeParse(RECORDS, json);
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new InputError(`${file}: ${v.getDotPath(issue) ?? "the whole"}: ${issue.message}`);
}

/** In a run a variable that is not set reads as 0, so a slip in editing a name is caught here. */
function checkNames(program: Block, file: string, { inputs }: Records, results: readonly string[]): Block {
  const [used, assigned, known] = [new Set<string>(), new Set<string>(), new Set(inputs.map(({ name }) => name))];
  const note = (whole: Term): void =>
    forEachTerm(whole, (term) => {
      if (term.kind === "variable") used.add(term.name);
      if (term.kind === "quantifier") for (const place of term.bound) known.add(rootName(place) ?? "");
    });
  forEachStatement(program, (stmt) => {
    termsOf(stmt).forEach(note);
    if (stmt.kind === "assign") assigned.add(rootName(stmt.target) ?? "");
    for (const definition of stmt.kind === "where" ? stmt.definitions : []) {
      for (const name of definition.parameters) known.add(name);
      if (definition.kind === "proc") continue;
      for (const { target } of definition.locals) known.add(rootName(target) ?? "");
      note(definition.result);
    }
  });
  const unknown = [...used].find((name) => !known.has(name) && !assigned.has(name));
  if (unknown !== undefined) throw new InputError(`${file}: ${unknown} is no input, and is given no value`);
  const missing = results.find((name) => !assigned.has(name));
  if (missing !== undefined) throw new InputError(`${file}: the result ${missing} is given no value`);
  return program;
}

/** `path` is that of NAME.spec.wsl, and the others lie beside it. */
export function parseSpecification(path: string, read: (path: string) => string): SpecFiles {
  const beside = (suffix: string): string => path.slice(0, -SUFFIXES.program.length) + suffix;
  const records = parseRecords(read(beside(SUFFIXES.records)), beside(SUFFIXES.records));
  const wsl = (file: string, results: readonly string[] = []): Block =>
    checkNames(parse(read(file), file), file, records, results);
  return {
    program: wsl(path, ["return_code", ...records.outputs.map(({ name }) => name)]),
    formats: wsl(beside(SUFFIXES.formats)),
    requires: wsl(beside(SUFFIXES.requires)),
    records,
  };
}
