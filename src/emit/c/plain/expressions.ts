/** The expressions and tests of plain WSL, as calls of runtime/value.h. */
import type { Builtin, Condition, Definition, Expr, Of, Operator, Predicate } from "../../../wsl/ast.ts";
import { number, operation, variable } from "../../../wsl/build.ts";
import { application } from "../../../wsl/evaluator/lists.ts";
import { subterms } from "../../../wsl/terms.ts";
import { comparing, condition, denying } from "../conditions.ts";
import { define, needing } from "../functions.ts";
import { reading, refuse, type Scope, variableIn } from "../scope.ts";
import { atLeast, type Code, callOf, LEVEL, primary, quoted } from "../text.ts";
import type { Facts } from "./facts.ts";

export const OPERATORS: Readonly<Record<Operator, string>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  DIV: "div_of",
  MOD: "mod_of",
  "**": "raise_to",
  "++": "concat",
  "\\/": "set_union",
  "/\\": "intersection",
  "\\": "difference",
};

export const FUNCTIONS: Readonly<Partial<Record<Builtin | Predicate, string>>> = {
  ABS: "abs_of",
  SGN: "sgn_of",
  LENGTH: "length",
  HEAD: "head",
  TAIL: "tail",
  LAST: "last",
  BUTLAST: "butlast",
  REVERSE: "reverse",
  POWERSET: "powerset",
  ARRAY: "array",
  HASH_TABLE: "hash_table",
  "EVEN?": "is_even",
  "ODD?": "is_odd",
  "EMPTY?": "is_empty",
  "NUMBER?": "is_number",
  "STRING?": "is_string",
  "SEQUENCE?": "is_sequence",
  "MEMBER?": "is_member",
  "SUBSET?": "is_subset",
};

const SELECTIONS = { element: "item", segment: "segment", range: "range", rest: "rest", lookup: "lookup" } as const;

/** The value of REDUCE on the empty list. */
const IDENTITIES: ReadonlyMap<string, string> = new Map([
  ["+", "num(0)"],
  ["*", "num(1)"],
  ["++", "empty_list()"],
  ["\\/", "empty_list()"],
]);

/** Those whose result cannot share the list that they are given. */
const LOOKS_ONLY: ReadonlySet<string> = new Set(["LENGTH", "HEAD", "LAST", "EMPTY?", "element", "lookup"]);

export class Expressions {
  readonly #scope: Scope;
  readonly #facts: Facts;

  constructor(scope: Scope, facts: Facts) {
    this.#scope = scope;
    this.#facts = facts;
  }

  /** The operands of one call of C, which may evaluate them in any order. */
  all(exprs: readonly Expr[], looksOnly = false): string[] {
    const varying = exprs.filter(({ kind }) => kind !== "number" && kind !== "string");
    if (varying.length > 1 && varying.some(this.#facts.hasEffect))
      refuse("a function that prints or assigns is called beside other operands; assign its value to a variable first");
    return exprs.map((expr, index) => (looksOnly && index === 0 ? this.inPlace(expr) : this.value(expr)));
  }

  /** A value that is looked into, and not kept. */
  inPlace(expr: Expr): string {
    if (expr.kind !== "variable") return this.value(expr);
    return reading(variableIn(this.#scope, expr.name) ?? refuse(`${expr.name} has no value`)).text;
  }

  value(expr: Expr): string {
    switch (expr.kind) {
      case "number":
        return typeof expr.value === "bigint" ? `big("${expr.value}")` : `num(${expr.value})`;
      case "string":
        return expr.value.includes("\0") ? refuse("a string holds a zero byte") : callOf("str", quoted(expr.value));
      case "variable":
        return this.#facts.updated.has(expr.name) ? callOf("shared", this.inPlace(expr)) : this.inPlace(expr);
      case "element":
      case "segment":
      case "range":
      case "rest":
      case "lookup":
        return callOf(SELECTIONS[expr.kind], ...this.all(subterms(expr) as Expr[], LOOKS_ONLY.has(expr.kind)));
      case "negate":
        return callOf("negative", this.value(expr.operand));
      case "operation":
        return this.all(expr.args).reduce((x, y) => callOf(OPERATORS[expr.operator], x, y));
      case "builtin":
        return this.#builtin(expr);
      case "sequence":
        return expr.items.length === 0 ? "empty_list()" : callOf("list", ...this.all(expr.items));
      case "choice":
        return `(${atLeast(LEVEL.relation, condition(this.#scope, expr.test))} ? ${this.value(expr.ifTrue)} : ${this.value(expr.ifFalse)})`;
      case "apply":
        return this.#call(expr);
      case "map":
        return callOf("map", this.#function(expr.name, 1), this.value(expr.list));
      case "reduce":
        return callOf(
          "reduce",
          this.#function(expr.name, 2),
          this.value(expr.list),
          IDENTITIES.get(expr.name) ?? "NO_VALUE",
        );
      case "set":
        return refuse("this set cannot be listed: its condition confines no variable to a list or a range");
      case "external":
        return refuse(`the external function ${expr.name} is only for a lifted program`);
      default:
        return refuse(`an expression of the kind "${expr.kind}" has no value in plain WSL`);
    }
  }

  #builtin({ name, args }: Of<"builtin">): string {
    const [first = number(0), second = number(0), third] = args;
    const known = FUNCTIONS[name];
    if (known) return callOf(known, ...this.all(args, LOOKS_ONLY.has(name)));
    switch (name) {
      case "INT":
        return this.value(operation("DIV", first, number(1)));
      case "FRAC":
        return this.value(operation("MOD", first, number(1)));
      case "SLENGTH":
        return `length(as_string(${this.value(first)}))`;
      case "MAX":
      case "MIN":
        return this.all(args).reduce((x, y) => callOf(name === "MAX" ? "larger" : "smaller", x, y));
      case "INDEX":
        return callOf("index_of", ...this.all([first, second, third ?? number(0)]));
      case "SUBSTR": {
        const from = { base: first, start: operation("+", second, number(1)) };
        return callOf(
          "as_string",
          this.value(third ? { kind: "segment", ...from, length: third } : { kind: "rest", ...from }),
        );
      }
      default:
        return refuse(`${name} is only for a lifted program`);
    }
  }

  #call({ kind, name, args }: Of<"apply" | "ask">): string {
    const callee = this.#scope.definitions.get(`${kind === "apply" ? "funct" : "bfunct"} ${name}`);
    const [first, second, third] = args;
    if (!callee && kind === "apply" && first && second && !third) {
      if (name === "split" && second.kind === "string")
        return callOf(name, this.value(first), this.#function(second.value, 2, true));
      if (name === "filter" && first.kind === "string")
        return callOf(name, this.#function(first.value, 1, true), this.value(second));
    }
    const count = callee?.definition?.parameters.length ?? refuse(`there is no function called ${name}`);
    if (!callee || count !== args.length) return refuse(`${name} takes ${count} arguments, not ${args.length}`);
    const given = this.all(args);
    return callOf(needing(this.#scope, callee), ...given);
  }

  /** A function of C for the operator, built-in or function that a string names. */
  #function(written: string, arity: number, isTest = false): string {
    const scope = this.#scope;
    const name = isTest ? written.replace(/\?$/, "") : written;
    const callee = scope.definitions.get(`${isTest ? "bfunct" : "funct"} ${name}`);
    const parameters = ["x#0", "y#0"].slice(0, arity);
    const result = application(name, parameters.map(variable), !!callee);
    if (callee?.definition?.parameters.length === arity && (isTest || result.kind === "apply"))
      return needing(scope, callee);
    if (isTest || result.kind === "apply" || result.kind === "external")
      return refuse(`there is no function ${name} of ${arity} arguments`);
    const direct =
      result.kind === "operation" ? OPERATORS[result.operator] : result.kind === "builtin" && FUNCTIONS[result.name];
    if (direct) return direct;
    const wrapper: Definition = {
      kind: "funct",
      name: `${name.toLowerCase()}#0`,
      parameters,
      locals: [],
      body: [],
      result,
      origin: scope.origin,
    };
    const made = define(scope, [wrapper]).definitions.get(`funct ${wrapper.name}`);
    return needing(scope, made ?? refuse(`there is no function called ${name}`));
  }

  test(test: Condition): Code {
    if (test.kind === "ask") return primary(this.#call(test));
    if (test.kind === "predicate")
      return primary(callOf(FUNCTIONS[test.name] as string, ...this.all(test.args, LOOKS_ONLY.has(test.name))));
    if (test.kind === "quantifier")
      return refuse("this cannot be run: nothing confines its variable to a list or a range of integers");
    if (test.kind !== "relation") return refuse("an external test is only for a lifted program");
    const { operator } = test;
    const operands = this.all([test.left, test.right], true);
    const asked = (name: string): Code => primary(callOf(name, ...operands));
    if (operator === "=" || operator === "IN") return asked(operator === "=" ? "same" : "is_member");
    if (operator === "<>" || operator === "NOTIN") return denying(asked(operator === "<>" ? "same" : "is_member"));
    return comparing(asked("collate"), operator, primary("0"));
  }
}
