/** The words and operators of WSL, shared by the parser and the printer. */
import type { Builtin, Operator, Predicate, Relation } from "../ast.ts";

type Arity = readonly [least: number, most: number];

const ONE: Arity = [1, 1];
const TWO: Arity = [2, 2];

export const BUILTINS: Readonly<Record<Builtin, Arity>> = {
  ABS: ONE,
  INT: ONE,
  FRAC: ONE,
  SGN: ONE,
  LENGTH: ONE,
  SLENGTH: ONE,
  ADDRESS_OF: ONE,
  HEAD: ONE,
  TAIL: ONE,
  LAST: ONE,
  BUTLAST: ONE,
  REVERSE: ONE,
  POWERSET: ONE,
  MAX: [1, Infinity],
  MIN: [1, Infinity],
  SUBSTR: [2, 3],
  INDEX: [2, 3],
  ARRAY: TWO,
  HASH_TABLE: [0, 0],
};

export const PREDICATES: Readonly<Record<Predicate, Arity>> = {
  "EVEN?": ONE,
  "ODD?": ONE,
  "EMPTY?": ONE,
  "NUMBER?": ONE,
  "STRING?": ONE,
  "SEQUENCE?": ONE,
  "MEMBER?": TWO,
  "SUBSET?": TWO,
};

/** How tightly each form binds. Arithmetic binds tighter than any sequence operator, so the two may be mixed. */
export const LEVEL = { or: 1, and: 2, not: 3, relation: 4, expression: 5, negate: 10, postfix: 12 } as const;

export const OPERATOR_LEVEL: Readonly<Record<Operator, number>> = {
  "\\": 5,
  "++": 6,
  "\\/": 6,
  "/\\": 7,
  "+": 8,
  "-": 8,
  "*": 9,
  "/": 9,
  MOD: 9,
  DIV: 9,
  "**": 11,
};

/** The operators of which a run, such as `a - b - c`, is one node. */
export const CHAINING: ReadonlySet<Operator> = new Set(["+", "-", "*", "/", "\\/", "/\\"]);

/** Each relation, with the one that holds exactly when it does not. */
export const OPPOSITE: Readonly<Record<Relation, Relation>> = {
  "=": "<>",
  "<>": "=",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
  IN: "NOTIN",
  NOTIN: "IN",
};

const words = (text: string): string[] => text.split(/\s+/);

export const KEYWORDS: ReadonlySet<string> = new Set([
  ...words(`SKIP ABORT COMMENT IF THEN ELSIF ELSE FI D_IF D_DO WHILE DO OD EXIT FOR TO STEP IN VAR ENDVAR ACTIONS END
    ENDACTIONS CALL BEGIN WHERE SPEC ENDSPEC JOIN ENDJOIN PUSH POP PRINT PRINFLUSH ERROR MAPHASH PROC FUNCT BFUNCT MOD
    DIV MAP REDUCE TRUE FALSE NOTIN NOT AND OR FORALL EXISTS`),
  ...Object.keys(BUILTINS),
]);

export const META_KEYWORDS: ReadonlySet<string> = new Set(
  words("MW_PROC MW_FUNCT MW_BFUNCT FOREACH ATEACH IFMATCH ENDMATCH FILL ENDFILL"),
);

/** Names to us, but keywords to FermaT. */
const FERMAT_KEYWORDS: ReadonlySet<string> = new Set(
  words(`STS NAS EVEN ODD EMPTY NUMBER STRING SEQUENCE MEMBER SUBSET Comment Statement Statements Expression Expressions
    Condition Variable Definition Definitions Lvalue Lvalues Assign Assigns Guarded Action Terminal Global`),
);

/** Whether generated code must avoid a name, for both this parser and FermaT's to read it. */
export function isReserved(name: string): boolean {
  return KEYWORDS.has(name) || META_KEYWORDS.has(name) || FERMAT_KEYWORDS.has(name);
}
