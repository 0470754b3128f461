/** The conditions of the structured macros, such as (CLI,FLAG,EQ,1),AND,(LTR,1,1,NZ), and the code that tests them. */
import type { Generated } from "../macro/built-in.ts";
import { Fault } from "../macro/fault.ts";
import { sublist } from "../source/operands.ts";

export type Predicate = Readonly<
  | { kind: "test"; operation: string | undefined; operands: readonly string[]; mask: number }
  | { kind: "AND" | "OR"; left: Predicate; right: Predicate }
>;

const MASKS = new Map(
  Object.entries({
    ...{ O: 1, H: 2, GT: 2, P: 2, L: 4, LT: 4, M: 4, E: 8, EQ: 8, Z: 8 },
    ...{ NO: 14, NH: 13, LE: 13, NP: 13, NL: 11, GE: 11, NM: 11, NE: 7, NZ: 7 },
  }),
);

const COMPARE_AND_BRANCH = /^(CL?G?[RI])[JB]$/;

function maskOf(condition = ""): number | undefined {
  return /^(\d|1[0-5])$/.test(condition) ? Number(condition) : MASKS.get(condition.toUpperCase());
}

/**
 * AND and OR have no precedence: each takes all that follows it, so A AND B OR C is A AND (B OR C).
 * ANDIF and ORIF close a bracket around all that comes before them.
 */
export function parsePredicate(items: readonly string[]): Predicate {
  const words = items.map((item) => item.toUpperCase());
  const outer = words.findLastIndex((word) => word === "ANDIF" || word === "ORIF");
  const at = outer >= 0 ? outer : words.findIndex((word) => word === "AND" || word === "OR");
  if (at >= 0) {
    const kind = words[at]?.startsWith("AND") ? "AND" : "OR";
    return { kind, left: parsePredicate(items.slice(0, at)), right: parsePredicate(items.slice(at + 1)) };
  }
  const inner = items.length === 1 ? sublist(items[0] ?? "") : undefined;
  return inner ? parsePredicate(inner) : parseTest(items);
}

/** (condition), (instruction,operands...,condition) or (compare,operands...,condition,operand) */
function parseTest(items: readonly string[]): Predicate {
  const operation = items.length > 1 ? items[0]?.toUpperCase() : undefined;
  const [before = "", last = ""] = items.slice(-2);
  const endsInMnemonic = /^\d/.test(before) && MASKS.has(last.toUpperCase());
  const infix = operation?.startsWith("C") && items.length >= 4 && maskOf(before) !== undefined && !endsInMnemonic;
  const at = items.length - (infix ? 2 : 1);
  const mask = maskOf(items[at]);
  if (mask === undefined) throw new Fault("bad-condition", `(${items.join(",")}) has no condition`);
  return { kind: "test", operation, operands: items.filter((_, index) => index > 0 && index !== at), mask };
}

export function place(label: string): Generated {
  return [label, "DS", "0H"];
}

export function jump(label: string): Generated {
  return ["", "J", label];
}

/** Code that goes to `target` if the predicate's truth is `wanted`, and otherwise runs on. */
export function branchIf(predicate: Predicate, wanted: boolean, target: string, newLabel: () => string): Generated[] {
  if (predicate.kind === "test") {
    const { operation, operands } = predicate;
    const mask = wanted ? predicate.mask : 15 - predicate.mask;
    const compare = COMPARE_AND_BRANCH.exec(operation ?? "")?.[1];
    if (compare) return [["", `${compare}J`, [...operands, mask & 14, target].join(",")]];
    const branch: Generated = ["", "BRC", `${mask},${target}`];
    return operation ? [["", operation, operands.join(",")], branch] : [branch];
  }
  const decisive = predicate.kind === "OR";
  const early = decisive === wanted ? target : newLabel();
  const code = [
    ...branchIf(predicate.left, decisive, early, newLabel),
    ...branchIf(predicate.right, wanted, target, newLabel),
  ];
  return early === target ? code : [...code, place(early)];
}
