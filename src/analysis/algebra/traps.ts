/** Which expressions can stop the program. A data exception is behaviour, so such a term is never simply dropped. */
import type { Expr, Of, Term } from "../../wsl/ast.ts";
import { library } from "../../wsl/library/index.ts";
import { sameTerm, someTerm, subterms } from "../../wsl/terms.ts";

export const EDITS = ["edit", "edit_sign", "edit_mark", "edit_mark31"];

const NONE: readonly string[] = [];
const ALWAYS_VALID = new Set(["packed", "packed_unsigned", "ap", "sp", "mp", "srp"]);
/** These can fail only by being given a packed operand that is not valid. */
const ONLY_CHECK_OPERANDS = new Set(["dec", "packed", "ap", "sp"]);

export function isCallOf<Name extends string>(
  term: Term | undefined,
  ...names: Name[]
): term is Of<"external"> & { name: Name } {
  return term?.kind === "external" && (names as string[]).includes(term.name);
}

export function isInteger(expr: Expr): boolean {
  switch (expr.kind) {
    case "number":
    case "negate":
    case "builtin":
    case "variable":
      return true;
    case "operation":
      return expr.operator !== "++";
    case "choice":
      return isInteger(expr.ifTrue);
    case "external":
      return (library.get(expr.name)?.result ?? "integer") === "integer";
    default:
      return false;
  }
}

export const isValidDecimal = (expr: Expr): boolean =>
  isInteger(expr) || (expr.kind === "external" && ALWAYS_VALID.has(expr.name));

/** The operands that a function checks to be packed decimal numbers, and that might not be. */
function checkedOperands(term: Term): readonly Expr[] {
  if (!isCallOf(term, "dec", "packed", "ap", "sp", "mp", "dp", "srp")) return [];
  const count = isCallOf(term, "dec", "packed", "srp") ? 1 : 2;
  return term.args.slice(0, count).filter((arg) => !isValidDecimal(arg));
}

/** The codes with which this node itself, not its parts, may stop the program. */
export function ownTraps(term: Term): readonly string[] {
  if (term.kind !== "external") return NONE;
  if (ONLY_CHECK_OPERANDS.has(term.name) && checkedOperands(term).length === 0) return NONE;
  return library.get(term.name)?.traps ?? NONE;
}

export const mayTrap = (term: Term): boolean => someTerm(term, (part) => ownTraps(part).length > 0);

export function trapsOf(term: Term, codes = new Set<string>()): Set<string> {
  for (const code of ownTraps(term)) codes.add(code);
  for (const part of subterms(term)) trapsOf(part, codes);
  return codes;
}

/** The parts that are evaluated whenever the term is. */
export function certainParts(term: Term): readonly Term[] {
  const parts = subterms(term);
  return term.kind === "choice" || term.kind === "and" || term.kind === "or" ? parts.slice(0, 1) : parts;
}

/** The least that must be evaluated for a term to fail just as it would have, when its value is not wanted. */
export function checksOf(term: Term): Expr[] {
  if (!mayTrap(term)) return [];
  if (term.kind === "external" && ONLY_CHECK_OPERANDS.has(term.name)) {
    const checked = checkedOperands(term);
    return term.args.flatMap((arg): Expr[] =>
      checked.includes(arg) ? [{ kind: "external", name: "dec", args: [arg] }] : checksOf(arg),
    );
  }
  if (isCallOf(term, ...EDITS)) return [{ kind: "external", name: "edit", args: term.args.slice(0, 2) }];
  const certain = certainParts(term);
  if (ownTraps(term).length === 0 && !subterms(term).slice(certain.length).some(mayTrap))
    return certain.flatMap(checksOf);
  if (term.kind !== "and" && term.kind !== "or") return [term as Expr];
  return [{ kind: "choice", test: term, ifTrue: { kind: "number", value: 1 }, ifFalse: { kind: "number", value: 0 } }];
}

/** Whether evaluating `term` is sure to make the check that `checksOf` gave. */
export function makesCheck(term: Term, check: Expr): boolean {
  if (sameTerm(term, check)) return true;
  if (term.kind === "external" && check.kind === "external") {
    const hasSameOperands = (): boolean => check.args.every((arg, index) => sameTerm(arg, term.args[index] as Expr));
    if (check.name === "dec" && checkedOperands(term).some((operand) => sameTerm(operand, check.args[0] as Expr)))
      return true;
    if (check.name === "edit" && EDITS.includes(term.name) && hasSameOperands()) return true;
    if (check.name === "rem" && term.name === "quotient" && hasSameOperands()) return true;
  }
  return certainParts(term).some((part) => makesCheck(part, check));
}
