/** Reads and writes NAME.derivation.json. People edit it, so all of it is checked, and a misspelt key is an error. */
import * as v from "valibot";
import type { Origin } from "../../wsl/ast.ts";
import { InputError } from "../../wsl/note.ts";
import type { Grounds, Step } from "../step.ts";
import { EVIDENCE, RELATIONS } from "../transformation.ts";

/** A step written by hand need not give its grounds. `gives` names a file that holds the program after it. */
export type WrittenStep = Step & Partial<Grounds> & Readonly<{ note?: string; gives?: string }>;

/** Files are named relative to the derivation's own. */
export type Derivation = Readonly<{
  start: string;
  layout?: string;
  steps: readonly WrittenStep[];
  /** The assembler lines of the start's statements, which its text does not hold. Names and comments follow them. */
  origins?: readonly Origin[];
}>;

const VERSION = 1;
const LONG_STEP = 110;

const whole = (least: number) => v.pipe(v.number(), v.safeInteger(), v.minValue(least));
const fileName = v.pipe(v.string(), v.nonEmpty("Expected the name of a file"));
const lines = v.pipe(
  v.union([v.string(), v.array(v.string())], "Expected a string, or a list of lines"),
  v.transform((text) => (typeof text === "string" ? text : text.join("\n"))),
);

const keys = (issue: v.StrictObjectIssue): string =>
  issue.expected === "never"
    ? "there is no such key"
    : issue.expected === "Object"
      ? "Expected an object"
      : "this key is missing";

const step = v.strictObject(
  {
    note: v.optional(lines),
    name: v.string(),
    at: v.optional(v.array(whole(1), "Expected a position, such as [1, 2, 3]"), []),
    data: v.optional(lines, ""),
    assume: v.optional(v.boolean()),
    relation: v.optional(v.picklist(RELATIONS)),
    evidence: v.optional(v.picklist(EVIDENCE)),
    assumptions: v.optional(v.array(v.strictObject({ code: v.string(), line: whole(0), message: v.string() }, keys))),
    gives: v.optional(fileName),
  },
  keys,
);

const derivation = v.strictObject(
  {
    version: v.literal(VERSION, `This version of Unspool reads only version ${VERSION}`),
    start: fileName,
    layout: v.optional(fileName),
    steps: v.array(step),
    origins: v.optional(v.array(v.union([whole(0), v.array(whole(0))], "Expected a line, or a list of lines"))),
  },
  keys,
);

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as Error;
    const offset = /at position (\d+)/.exec(message)?.[1];
    const line = offset ? `:${text.slice(0, Number(offset)).split("\n").length}` : "";
    throw new InputError(`${file}${line}: this is not JSON: ${message.replace(/\p{Cc}+/gu, " ")}`);
  }
}

export function parseDerivation(text: string, file = "<derivation>"): Derivation {
  const result = v.safeParse(derivation, parseJson(text.replace(/^\uFEFF/, ""), file), { abortEarly: true });
  if (!result.success) {
    const [issue] = result.issues;
    const place = v.getDotPath(issue)?.replace(/^steps\.(\d+)\.?/, (_, index) => `step ${Number(index) + 1} `);
    throw new InputError(`${file}: ${place?.trim() ?? "not a derivation"}: ${issue.message}`);
  }
  const { start, layout, steps, origins } = result.output;
  return {
    start,
    layout,
    steps: steps.map(({ at, ...rest }) => ({ ...rest, position: at })),
    origins: origins?.map((origin) => [origin].flat()),
  };
}

/** A step takes one line, or a line for each key if it is long. */
export function printDerivation({ start, layout, steps, origins }: Derivation): string {
  const members = [
    ...membersOf({ version: VERSION, start, layout }),
    `"steps": ${listed("[", steps.map(printStep), "]")}`,
    ...(origins ? [`"origins": ${JSON.stringify(origins.map((it) => (it.length === 1 ? it[0] : it)))}`] : []),
  ];
  return `${listed("{", members, "}")}\n`;
}

function printStep({
  note,
  name,
  position,
  data,
  assume,
  relation,
  evidence,
  assumptions,
  gives,
}: WrittenStep): string {
  const split = (text = ""): string | string[] => (text.includes("\n") ? text.split("\n") : text);
  const members = membersOf({
    ...{ note: split(note), name, at: position, data: split(data) },
    ...{ assume, relation, evidence, assumptions, gives },
  });
  const line = `{ ${members.join(", ")} }`;
  return line.length > LONG_STEP || line.includes("\n") ? listed("{", members, "}") : line;
}

/** What is false or empty is left out. */
function membersOf(object: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(object).flatMap(([key, value]) => {
    if (!Array.isArray(value)) return value ? [`"${key}": ${JSON.stringify(value)}`] : [];
    const items = value.map((item) => JSON.stringify(item));
    if (items.length === 0) return [];
    return [`"${key}": ${typeof value[0] === "number" ? `[${items.join(", ")}]` : listed("[", items, "]")}`];
  });
}

const listed = (open: string, items: readonly string[], close: string): string =>
  items.length === 0
    ? open + close
    : `${open}\n${items.map((item) => `  ${item.replaceAll("\n", "\n  ")}`).join(",\n")}\n${close}`;
