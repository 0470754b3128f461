/** Writes and reads the files of a specification. */

import * as v from "valibot";
import { InputError } from "../../wsl/note.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import {
  FIELD_TYPES,
  type Input,
  type Records,
  type SpecFiles,
  type Specification,
  SUFFIXES,
} from "../specification.ts";
import { hexOf } from "../terms/hex.ts";

const count = (least: number) => v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(32760));
const fileFormat = {
  name: v.string(),
  ddname: v.string(),
  length: count(1),
  parameter: v.optional(count(0)),
  offset: v.optional(count(0)),
};
const field = v.object({ name: v.string(), offset: count(0), length: count(1), type: v.picklist(FIELD_TYPES) });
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

/** `path` is that of NAME.spec.wsl, and the others lie beside it. */
export function parseSpecification(path: string, read: (path: string) => string): SpecFiles {
  const beside = (suffix: string): string => path.slice(0, -SUFFIXES.program.length) + suffix;
  const wsl = (file: string) => parse(read(file), file);
  return {
    program: wsl(path),
    formats: wsl(beside(SUFFIXES.formats)),
    requires: wsl(beside(SUFFIXES.requires)),
    records: parseRecords(read(beside(SUFFIXES.records)), beside(SUFFIXES.records)),
  };
}
