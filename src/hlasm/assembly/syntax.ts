/** The trees of operands: expressions, addresses and constants. `at` is an offset in the operand field. */

export type Expression = Readonly<
  { at: number } & (
    | { kind: "number"; value: number }
    | { kind: "characters"; type: string; text: string }
    | { kind: "symbol"; name: string; qualifier: string | undefined }
    | { kind: "here" }
    | { kind: "attribute"; letter: string; of: Expression }
    | { kind: "literal"; text: string; constant: Constant; usesHere: boolean }
    | { kind: "binary"; operator: string; left: Expression; right: Expression }
  )
>;

export type LiteralTerm = Extract<Expression, { kind: "literal" }>;

/** `value`, `value(first)`, `value(first,second)` or `value(,second)`. */
export type Address = Readonly<{
  text: string;
  at: number;
  value: Expression;
  valueText: string;
  first: Expression | undefined;
  second: Expression | undefined;
}>;

/** One operand of DC or DS, or a literal. */
export type Constant = Readonly<{
  at: number;
  duplication: Expression | undefined;
  /** With its extension, if it has one: C, FD, EB. */
  type: string;
  length: Expression | undefined;
  /** Whether `length` counts bits. */
  inBits: boolean;
  scale: Expression | undefined;
  exponent: Expression | undefined;
  /** Its nominal values: those in quotes, or those in parentheses. At least one list is empty. */
  texts: readonly string[];
  addresses: readonly Address[];
}>;

/** The symbols whose values an expression uses, leftmost first. */
export function symbolsIn(expression: Expression): Extract<Expression, { kind: "symbol" }>[] {
  if (expression.kind === "symbol") return [expression];
  return expression.kind === "binary" ? [...symbolsIn(expression.left), ...symbolsIn(expression.right)] : [];
}

export function leftmost(expression: Expression): Expression {
  return expression.kind === "binary" ? leftmost(expression.left) : expression;
}
