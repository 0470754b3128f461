/** What one statement of an instruction's meaning reads, writes and compares. */
import { scanDecimal } from "../../machine/system/assist.ts";
import { address24 } from "../../machine/system/memory.ts";
import type { Expr, Stmt, Term } from "../../wsl/ast.ts";
import { number, operation } from "../../wsl/build.ts";
import { library } from "../../wsl/library/index.ts";
import { forEachTerm, subterms } from "../../wsl/terms.ts";

/** How the program takes some bytes. A `numeral` is digits after blanks and a sign, as XDECI reads them. */
export type Usage = "text" | "bits" | "binary" | "packed" | "zoned" | "numeral" | "edited";

/** `through` are the variables in its address. */
export type Access = Readonly<{ address: Expr; length: Expr; usage: Usage; through: readonly string[] }>;

/** Storage and variables. */
export type Places = Readonly<{ accesses: readonly Access[]; variables: readonly string[] }>;

export type Flow = Readonly<{ from: Places; to: Places }>;

/** A `table` says nothing of how much of it is used, so is left out. */
const ARGUMENTS: Readonly<Record<string, readonly (Usage | "table")[]>> = {
  int: ["binary"],
  uint: ["binary"],
  compare: ["text", "text"],
  test_bits: ["bits"],
  test_decimal: ["packed"],
  pack_into: ["zoned"],
  unpack_into: ["packed"],
  scan: ["text", "table"],
  translate_into: ["table"],
  edit: ["text", "edited"],
  edit_sign: ["text", "edited"],
  edit_mark: ["text", "edited"],
  edit_mark31: ["text", "edited"],
};

/** These hold nothing that comes from data. */
const CONTROL = new Set(["a", "cc", "program_mask", "overflow"]);

function variablesIn(term: Term): string[] {
  const names: string[] = [];
  forEachTerm(term, (part) => part.kind === "variable" && !CONTROL.has(part.name) && names.push(part.name));
  return names;
}

export function placesIn(terms: readonly Term[], callee = ""): Places {
  const accesses: Access[] = [];
  const variables: string[] = [];
  function visit(term: Term, index: number, name: string): void {
    const usage = ARGUMENTS[name]?.[index] ?? (library.get(name)?.parameters[index] === "decimal" ? "packed" : "text");
    if (usage === "table") return;
    if (term.kind === "segment")
      accesses.push({ address: term.start, length: term.length, usage, through: variablesIn(term.start) });
    else if (term.kind === "variable") variables.push(...variablesIn(term));
    else for (const [at, part] of subterms(term).entries()) visit(part, at, "name" in term ? term.name : "");
  }
  for (const [index, term] of terms.entries()) visit(term, index, callee);
  return { accesses, variables };
}

const NOWHERE: Places = { accesses: [], variables: [] };

export function flowsOf(stmt: Stmt): Flow[] {
  if (stmt.kind === "assign" || stmt.kind === "parallel")
    return (stmt.kind === "assign" ? [stmt] : stmt.assigns)
      .map(({ target, value }) => ({ from: placesIn([value]), to: placesIn([target]) }))
      .filter(({ from, to }) => from.accesses.length + to.accesses.length + to.variables.length > 0);
  if (stmt.kind !== "service") return [];
  const [first] = stmt.args;
  if (stmt.name === "xdeci" && first) {
    const numeral: Access = { address: first, length: number(0), usage: "numeral", through: variablesIn(first) };
    return [{ from: { accesses: [numeral], variables: [] }, to: placesIn(stmt.results.slice(0, 1)) }];
  }
  const [from, to] = [placesIn(stmt.args, stmt.name), placesIn(stmt.results)];
  // A table changes the target's bytes where they lie; and a service's results do not come from its arguments.
  if (stmt.name === "translate_into") return [{ from: to, to }];
  return to.variables.length > 0 ? [{ from: NOWHERE, to }] : [{ from, to }];
}

/** The arguments for a hook that wants to know where the accesses fall. */
export const boundsOf = (accesses: readonly Access[]): Expr[] =>
  accesses.flatMap(({ address, length }) => [address, length]);

export type Extent = Readonly<{ address: number; length: number; access: Access }>;

const DIGIT_SELECTORS = [0x20, 0x21];

/** Takes the values of `boundsOf(accesses)`, from `first` on. */
export function extentsOf(
  accesses: readonly Access[],
  values: readonly number[],
  first: number,
  storage: Uint8Array,
): Extent[] {
  return accesses.map((access, index) => {
    const at = first + 2 * index;
    const address = address24(values[at] as number);
    if (access.usage === "numeral") return { address, length: scanDecimal(storage, address).end - address, access };
    if (access.usage !== "edited") return { address, length: values[at + 1] as number, access };
    // The pattern, which is the access before, says how many digits are taken.
    const pattern = storage.subarray(address24(values[at - 2] as number)).subarray(0, values[at - 1]);
    return { address, length: (pattern.filter((byte) => DIGIT_SELECTORS.includes(byte)).length + 1) >> 1, access };
  });
}

/** With `masks`, the right is a mask for the bits of the left. */
export type Comparison = Readonly<{ left: Expr; right: Expr; overflow?: Expr | undefined; masks?: boolean }>;

/** Only one that the statement always makes, since a hook evaluates its operands again. */
export function comparisonOf(stmt: Stmt): Comparison | undefined {
  const value = stmt.kind === "assign" ? stmt.value : undefined;
  const test = stmt.kind === "if" ? stmt.arms[0]?.test : value?.kind === "choice" ? value.test : undefined;
  if (test?.kind === "relation")
    return placesIn([test]).variables.length + placesIn([test]).accesses.length > 0 ? test : undefined;
  if (value?.kind !== "external") return undefined;
  const [left, right] = value.args;
  if (!left || !right) return undefined;
  if (value.name === "sign") return { left, right: number(0), overflow: right };
  return value.name === "compare" || value.name === "test_bits"
    ? { left, right, masks: value.name === "test_bits" }
    : undefined;
}

/** A test for overflow compares a result with the least value that does not fit. */
export function limitOf(stmt: Stmt): Comparison | undefined {
  const value = stmt.kind === "assign" ? stmt.value : undefined;
  const [left, digits] = value?.kind === "external" && /^overflows(_digits)?$/.test(value.name) ? value.args : [];
  return left && { left, right: digits ? operation("**", number(10), digits) : number(2 ** 31) };
}
