/** Conditions as clauses. */
import type { Condition, Relation } from "../../wsl/ast.ts";
import { hexNumber } from "../../wsl/hex.ts";
import { printTerm } from "../../wsl/printer.ts";
import { OPPOSITE } from "../../wsl/syntax/words.ts";
import { sameTerm, termSize } from "../../wsl/terms.ts";
import { enter, type Scope, spellable } from "./scope.ts";
import { capitals, closed, listIn, one, series, type Thing } from "./things.ts";
import { value } from "./values.ts";

/** A test of at most this many terms is spelt out where it is used. */
const SHORT_TEST = 14;

const RELATIONS: Readonly<Record<Relation, string>> = {
  "=": "is",
  "<>": "is not",
  "<": "is less than",
  "<=": "is at most",
  ">": "is greater than",
  ">=": "is at least",
  IN: "is one of",
  NOTIN: "is none of",
};

/** Says that the condition holds; or, with `holds` false, that it does not. */
export function statement(test: Condition, scope: Scope, holds = true): string {
  switch (test.kind) {
    case "not":
      return statement(test.test, scope, !holds);
    case "truth":
      return test.value === holds ? "always" : "never";
    case "externalTest": {
      const [bits, mask] = test.args.map((arg) => value(arg, scope));
      if (!bits || !mask || (test.name !== "any_set" && test.name !== "all_set")) break;
      const [, given] = test.args;
      const hex = given?.kind === "number" ? `X'${hexNumber(given.value, 2)}'` : closed(mask);
      const some = test.name === "any_set" ? (holds ? "any" : "none") : holds ? "all" : "not all";
      return `${closed(bits)} has ${some} of the bits ${hex} on`;
    }
    case "relation": {
      // A record of a merge knows its file.
      const { left, right, operator } = test;
      if (left.kind === "field" && left.name === "file" && right.kind === "string" && scope.globals.has(right.value))
        return `${value(left.base, scope).words} is ${(operator === "=") === holds ? "" : "not "}from ${capitals(right.value)}`;
      const relation = RELATIONS[holds ? test.operator : OPPOSITE[test.operator]];
      return `${closed(value(test.left, scope))} ${relation} ${closed(value(test.right, scope))}`;
    }
    case "and":
    case "or":
      return alternatives(test, scope, holds) ?? connected(test.tests, (test.kind === "and") === holds, scope, holds);
    case "ask":
      return asked(
        test.name,
        test.args.map((arg) => value(arg, scope)),
        scope,
        holds,
      );
    case "predicate": {
      const subject = test.args[0] && value(test.args[0], scope);
      if (subject && test.name === "EMPTY?") return `there is ${holds ? "no" : "at least one"} ${one(listIn(subject))}`;
      if (subject && (test.name === "EVEN?" || test.name === "ODD?"))
        return `${closed(subject)} is ${(test.name === "EVEN?") === holds ? "even" : "odd"}`;
    }
  }
  return `${printTerm(test)} ${holds ? "holds" : "does not hold"}`;
}

/** One value against several: `STATE is "NY", "NJ" or "CT"`. */
function alternatives({ kind, tests }: Extract<Condition, { kind: "and" | "or" }>, scope: Scope, holds: boolean) {
  const relations = tests.filter((test) => test.kind === "relation");
  const [first] = relations;
  const operator = kind === "or" ? "=" : "<>";
  if (!first || relations.length < tests.length) return undefined;
  if (!relations.every((test) => test.operator === operator && sameTerm(test.left, first.left))) return undefined;
  const values = relations.map(({ right }) => closed(value(right, scope)));
  return `${closed(value(first.left, scope))} ${(kind === "or") === holds ? "is" : "is not"} ${series(values, "or")}`;
}

function connected(tests: readonly Condition[], all: boolean, scope: Scope, holds: boolean): string {
  const clauses = tests.map((test) => {
    const clause = statement(test, scope, holds);
    return test.kind !== "relation" && / (and|or|where) /.test(clause) ? `(${clause})` : clause;
  });
  return series(clauses, all ? "and" : "or");
}

/** A test that the specification defines. */
export function asked(name: string, args: readonly Thing[], scope: Scope, holds = true): string {
  const rule = spellable(name, scope);
  if (rule?.kind === "bfunct" && termSize(rule.result) <= SHORT_TEST)
    return statement(rule.result, enter(rule, args, scope), holds);
  if (scope.rules.has(name) && !scope.named.has(name)) scope.named.set(name, args);
  const verb = holds ? "holds" : "does not hold";
  return `the test ${capitals(name)} ${verb}${args.length > 1 || !args[0]?.noun ? ` of ${series(args.map(closed))}` : ""}`;
}
