/** Writes expressions and conditions, with the brackets that they need and a few that help the reader. */
import type { Condition, Expr, Of, Place, Term } from "../ast.ts";
import { fill, join, type Phrase, stack, withCommas } from "./phrase.ts";
import { LEVEL, OPERATOR_LEVEL } from "./words.ts";

export const quote = (text: string): string => `"${text.replace(/["\\\r]/g, "\\$&").replaceAll("\r\n", "\r\\\n")}"`;

const bracket = (phrase: Phrase): Phrase => join("(", phrase, ")");

export const writeList = (terms: readonly Term[]): Phrase => fill(withCommas(terms.map(writeTerm)));

export const writeCall = (name: string, args: readonly Expr[]): Phrase => join(`${name}(`, writeList(args), ")");

export function writeBinding(word: string, bound: readonly Place[], test: Condition, end: string): Phrase {
  return join(`${word} <`, writeList(bound), ">: ", writeTerm(test), ` ${end}`);
}

function levelOf(term: Term): number {
  switch (term.kind) {
    case "or":
    case "and":
    case "not":
    case "relation":
    case "negate":
      return LEVEL[term.kind];
    case "operation":
      return OPERATOR_LEVEL[term.operator];
    case "number":
      return term.value < 0 ? LEVEL.negate : LEVEL.postfix;
    default:
      return LEVEL.postfix;
  }
}

/** A term in a position that needs it to bind at least as tightly as `level`. */
function operand(term: Term, level: number): Phrase {
  return levelOf(term) < level ? bracket(writeTerm(term)) : writeTerm(term);
}

/** What stands before a suffix, or after a minus sign. Bare digits would take the dot or the sign into the number. */
function closed(term: Term, level: number = LEVEL.postfix): Phrase {
  return term.kind === "number" ? bracket(writeTerm(term)) : operand(term, level);
}

export function writeTerm(term: Term): Phrase {
  switch (term.kind) {
    case "variable":
      return term.name;
    case "primed":
      return `${term.name}'`;
    case "number":
      return String(term.value);
    case "string":
      return quote(term.value);
    case "truth":
      return term.value ? "TRUE" : "FALSE";
    case "element":
      return join(closed(term.base), "[", writeTerm(term.index), "]");
    case "segment":
      return join(closed(term.base), "[", writeList([term.start, term.length]), "]");
    case "range":
      return join(closed(term.base), "[", writeTerm(term.start), "..", writeTerm(term.end), "]");
    case "rest":
      return join(closed(term.base), "[", writeTerm(term.start), "..]");
    case "field":
      return join(closed(term.base), `.${term.name}`);
    case "lookup":
      return join(closed(term.base), ".(", writeTerm(term.key), ")");
    case "memory":
      return join("@[", term.form === "range" ? writeRange(term.args) : writeList(term.args), "]");
    case "negate":
      return join("-", closed(term.operand, LEVEL.negate + 1));
    case "operation":
      return writeOperation(term, false);
    case "builtin":
      return term.name === "HASH_TABLE" ? term.name : writeCall(term.name, term.args);
    case "sequence":
      return term.items.length === 0 ? "< >" : join("<", writeList(term.items), ">");
    case "set":
      return join("{", fill([writeTerm(term.element), join("| ", writeTerm(term.test))]), "}");
    case "choice":
      return writeChoice(term);
    case "apply":
    case "predicate":
      return writeCall(term.name, term.args);
    case "ask":
      return writeCall(`${term.name}?`, term.args);
    case "external":
      return writeCall(`!XF ${term.name}`, term.args);
    case "externalTest":
      return writeCall(`!XC ${term.name}`, term.args);
    case "map":
    case "reduce":
      return writeCall(term.kind.toUpperCase(), [{ kind: "string", value: term.name }, term.list]);
    case "relation": {
      const left =
        term.left.kind === "operation" ? writeOperation(term.left, opensBracket(term.left)) : writeTerm(term.left);
      return fill([left, join(`${term.operator} `, writeTerm(term.right))]);
    }
    case "not":
      return join("NOT ", operand(term.test, LEVEL.postfix));
    case "and":
    case "or":
      return writeConnective(term);
    case "quantifier":
      return writeBinding(term.quantifier, term.bound, term.test, "END");
  }
}

/** A chain of choices is set as a table, an alternative to a line. */
function writeChoice(choice: Of<"choice">): Phrase {
  const rows: Phrase[] = [];
  let rest: Expr = choice;
  for (; rest.kind === "choice"; rest = rest.ifFalse) {
    const test = join(rows.length > 0 ? "ELSE IF " : "IF ", writeTerm(rest.test));
    rows.push(fill([test, join("THEN ", writeTerm(rest.ifTrue))]));
  }
  return stack([...rows, join("ELSE ", writeTerm(rest), " FI".repeat(rows.length))]);
}

function writeRange(ends: readonly Expr[]): Phrase {
  return join(...ends.map((end, index) => join(index > 0 ? ".." : "", writeTerm(end))));
}

function writeConnective({ kind, tests }: Of<"and" | "or">): Phrase {
  if (tests.length === 0) return kind === "and" ? "TRUE" : "FALSE";
  const word = `${kind.toUpperCase()} `;
  const parts = tests.map((test, index) => join(index > 0 ? word : "", operand(test, LEVEL.not)));
  return tests.every((test) => test.kind === "relation") ? fill(parts) : stack(parts);
}

function opensBracket({ operator, args: [first] }: Of<"operation">): boolean {
  if (!first) return false;
  return levelOf(first) < OPERATOR_LEVEL[operator] || (first.kind === "operation" && opensBracket(first));
}

/**
 * When a relation opens with a bracket, FermaT lets MOD and DIV swallow the operators after them. With `guarded`,
 * they are bracketed against that.
 */
function writeOperation(term: Of<"operation">, guarded: boolean): Phrase {
  const parts: Phrase[] = [];
  collectOperands(term, guarded, parts);
  return fill(parts);
}

/** Operators of one level, as in `a + b - c`, share their lines. */
function collectOperands({ operator, args }: Of<"operation">, guarded: boolean, parts: Phrase[]): void {
  const level = OPERATOR_LEVEL[operator];
  const [first, ...rest] = args;
  if (!first) return;
  if (operator === "**") {
    const base: Expr = rest.length > 1 ? { kind: "operation", operator, args: args.slice(0, -1) } : first;
    parts.push(join(operand(base, level + 1), " ** ", operand(rest.at(-1) ?? first, level)));
    return;
  }
  if (first.kind !== "operation" || levelOf(first) < level) parts.push(operand(first, level));
  else if (guarded && (first.operator === "MOD" || first.operator === "DIV"))
    parts.push(bracket(writeOperation(first, true)));
  else if (levelOf(first) === level) collectOperands(first, guarded, parts);
  else parts.push(writeOperation(first, guarded));
  for (const arg of rest) parts.push(join(`${operator} `, operand(arg, level + 1)));
}
