/** Expressions and conditions as Z3's terms. An operation that has no laws here is only known to be a function. */
import type { Condition, Expr, Of, Term } from "../../wsl/ast.ts";
import { library } from "../../wsl/library/index.ts";
import { isCondition, rootName, subterms, termKey, withSubterms } from "../../wsl/terms.ts";
import { functionNamed } from "../tree/effects.ts";
import type { Scope } from "../tree/scope.ts";
import { claimIn } from "./claims.ts";
import { formulaOf, type Kinds, listArgument, listFunction, operatorOf } from "./kinds.ts";
import { type Operand, operate } from "./operations.ts";
import { and, app, implies, ite, law, not, numeral, or, type Script, type Smt } from "./script.ts";
import { filterLaws, LISTS, listFunctionOf, mapLaws, splitLaws, VALUES } from "./theory.ts";
import { as, either, equal, type Reading, type Sort, sortOf, type Value } from "./values.ts";

/** Where a term is evaluated. */
export type Frame = Readonly<{
  scope: Scope;
  /** `isNew` marks a read that the program itself does not make. */
  read(name: string, isNew: boolean): Reading;
  isNew: boolean;
  /** What holds if evaluation gets this far. */
  guard: Smt;
  /** The variables of the quantifiers and functions around the term. */
  bound: readonly Value[];
  claim?(guard: Smt, goal: Smt, text: string): void;
}>;

const given = (frame: Frame, ...tests: Smt[]): Frame => ({ ...frame, guard: and(frame.guard, ...tests) });
const binders = (values: readonly Value[]): string => values.map(({ smt, sort }) => `(${smt} ${sort})`).join(" ");

export class Terms {
  readonly #script: Script;
  readonly #kinds: Kinds;
  readonly #strings = new Map<string, Smt>();

  constructor(script: Script, kinds: Kinds) {
    this.#script = script;
    this.#kinds = kinds;
    script.add(VALUES, ...LISTS);
  }

  /** The order of the strings that have been met. */
  get premise(): Smt {
    const sorted = [...this.#strings.keys()].sort().map((text) => this.#strings.get(text) as Smt);
    return sorted.length > 1 ? app("<", ...sorted) : "true";
  }

  read(term: Term, frame: Frame): Reading {
    switch (term.kind) {
      case "number":
        return { smt: numeral(term.value), sort: "Int", ok: "true" };
      case "truth":
        return { smt: `${term.value}`, sort: "Bool", ok: "true" };
      case "string":
        // In a lifted program, two spellings may stand for the same bytes.
        return frame.scope.layout ? { ...this.#unknown(term, frame), ok: "true" } : this.#string(term.value);
      case "variable":
        return frame.scope.isPlain(term.name)
          ? frame.read(term.name, frame.isNew)
          : { ...this.#unknown(term, frame), ok: "true" };
      case "and":
      case "or":
        return this.#connective(term.kind, term.tests, frame);
      case "choice": {
        const test = this.read(term.test, frame);
        const yes = this.read(term.ifTrue, given(frame, test.ok, test.smt));
        const no = this.read(term.ifFalse, given(frame, test.ok, not(test.smt)));
        return {
          ...either(test.smt, yes, no, this.#kinds.of(term).kind),
          ok: and(test.ok, ite(test.smt, yes.ok, no.ok)),
        };
      }
      case "quantifier":
        return this.#quantifier(term, frame);
      case "set":
      case "memory":
      case "primed":
        return this.#unknown(term, frame);
      default:
        return this.#claim(term, frame) ?? this.#strict(term, frame);
    }
  }

  #string(text: string): Reading {
    const name = this.#strings.get(text) ?? this.#script.declare("Real");
    this.#strings.set(text, name);
    return { smt: app("text", name), sort: "V", ok: "true" };
  }

  #connective(kind: "and" | "or", [first, ...rest]: readonly Condition[], frame: Frame): Reading {
    if (!first) return { smt: `${kind === "and"}`, sort: "Bool", ok: "true" };
    const head = this.read(first, frame);
    const goesOn = kind === "and" ? head.smt : not(head.smt);
    const tail = this.#connective(kind, rest, given(frame, head.ok, goesOn));
    return {
      smt: (kind === "and" ? and : or)(head.smt, tail.smt),
      sort: "Bool",
      ok: and(head.ok, implies(goesOn, tail.ok)),
    };
  }

  #claim(term: Term, frame: Frame): Reading | undefined {
    const claim = claimIn(term);
    if (!claim) return undefined;
    const old = this.read(claim.old, frame);
    const fresh = this.read(claim.fresh, { ...frame, isNew: true });
    const same = and(fresh.ok, equal(old, fresh, this.#kinds.of(term).kind));
    frame.claim?.(and(frame.guard, old.ok), same, claim.text);
    return { ...old, ok: and(old.ok, same) };
  }

  #binding(frame: Frame, names: readonly string[], values: readonly Value[]): Frame {
    const read: Frame["read"] = (name, isNew) => {
      const value = values[names.lastIndexOf(name)];
      return value ? { ...value, ok: "true" } : frame.read(name, isNew);
    };
    return { ...frame, read, bound: [...frame.bound, ...values], claim: undefined };
  }

  #quantifier(term: Of<"quantifier">, frame: Frame): Reading {
    const names = term.bound.map((place) => rootName(place) ?? "");
    const values = names.map((name) => ({
      smt: this.#script.name("x"),
      sort: sortOf(this.#kinds.variable(name).kind),
    }));
    const body = this.read(term.test, this.#binding(frame, names, values));
    const over = (word: string, test: Smt): Smt => (test === "true" ? test : `(${word} (${binders(values)}) ${test})`);
    // A run stops at the first value that settles the matter, so it may succeed even where some value would fail.
    const ok = or(over("forall", body.ok), this.#arbitrary("Bool", frame));
    return { smt: over(term.quantifier.toLowerCase(), body.smt), sort: "Bool", ok };
  }

  #arbitrary(sort: Sort, { bound }: Frame): Smt {
    const name = this.#script.declare(
      sort,
      bound.map((value) => value.sort),
    );
    return app(name, ...bound.map(({ smt }) => smt));
  }

  /** Nothing is known of it: not even that it is the same each time. */
  #unknown(term: Term, frame: Frame): Reading {
    const sort = isCondition(term) ? "Bool" : "V";
    return { smt: this.#arbitrary(sort, frame), sort, ok: this.#arbitrary("Bool", frame) };
  }

  /** A term that evaluates all its parts first. */
  #strict(term: Term, frame: Frame): Reading {
    const form = listFunction(term, frame.scope);
    const parts = form ? [listArgument(term as Of<"apply">)] : subterms(term);
    const operands = parts.map((part) => ({ ...this.read(part, frame), class: this.#kinds.of(part) }));
    const result = operate(term, operands) ?? this.#call(term, operands, frame);
    return { ...result, ok: and(...operands.map(({ ok }) => ok), result.ok) };
  }

  #call(term: Term, operands: readonly Operand[], frame: Frame): Reading {
    const { scope } = frame;
    const named = functionNamed(term);
    const isExternal = term.kind === "external" || term.kind === "externalTest";
    if (!named)
      return isExternal && !library.has(term.name) ? this.#unknown(term, frame) : this.#opaque(term, operands, "");
    const form = listFunction(term, scope) ?? term.kind;
    const arity = form === "split" || form === "reduce" ? 2 : form === "map" || form === "filter" ? 1 : operands.length;
    const callee = this.#function(named, arity, scope);
    if (!callee) return this.#unknown(term, frame);
    const [list] = operands;
    if (form === "apply" || form === "ask") return applied(callee, operands, isCondition(term));
    if (form === "reduce" || list?.class.kind !== "list") return this.#opaque(term, operands, callee);
    const name = this.#script.once(`${form} ${callee}`, (it) => [
      ...listFunctionOf(it, callee, form === "split"),
      ...(form === "map"
        ? mapLaws(it, (item) => app(callee, item))
        : (form === "split" ? splitLaws : filterLaws)(it, callee)),
    ]);
    return { smt: app(name, as("L", list)), sort: "L", ok: app(`${name}.ok`, as("L", list)) };
  }

  #opaque(term: Term, operands: readonly Operand[], callee: string): Reading {
    const blank: Expr = { kind: "number", value: 0 };
    const key = `${termKey(
      withSubterms(
        term,
        subterms(term).map(() => blank),
      ),
    )} ${callee}`;
    const name = this.#script.once(key, (it) => declarations(it, operands.length, isCondition(term)));
    const result = applied(name, operands, isCondition(term));
    return isSure(term, operands) ? { ...result, ok: "true" } : result;
  }

  /** Its value is given only where it has one, so a recursion that never ends proves nothing. */
  #function(
    { kind, name }: NonNullable<ReturnType<typeof functionNamed>>,
    arity: number,
    scope: Scope,
  ): string | undefined {
    const defined = scope.find(kind, name);
    const formula = formulaOf(defined);
    if (!defined || formula?.parameters.length !== arity) return undefined;
    return this.#script.once(formula, (callee) => {
      this.#script.add(...declarations(callee, arity, kind === "bfunct"));
      const parameters = formula.parameters.map((): Value => ({ smt: this.#script.name("x"), sort: "V" }));
      const read = (free: string): never => {
        throw new Error(`${name} was taken not to read ${free}`);
      };
      const outside: Frame = { scope: defined.scope, read, isNew: true, guard: "true", bound: [] };
      const body = this.read(formula.result, this.#binding(outside, formula.parameters, parameters));
      const { smt, sort, ok } = applied(callee, parameters, kind === "bfunct");
      return [law(binders(parameters), [smt, ok], app("=", ok, body.ok), implies(ok, app("=", smt, as(sort, body))))];
    });
  }
}

/** A record has the fields that are read of it, and any strings can be joined or measured. */
const isSure = (term: Term, operands: readonly Operand[]): boolean =>
  term.kind === "field"
    ? operands[0]?.class.kind === "record"
    : ["++", "LENGTH"].includes(operatorOf(term)) && operands.every((operand) => operand.class.kind === "string");

function declarations(name: string, arity: number, isTest: boolean): string[] {
  const parameters = "V ".repeat(arity);
  return [
    `(declare-fun ${name} (${parameters}) ${isTest ? "Bool" : "V"})`,
    `(declare-fun ${name}.ok (${parameters}) Bool)`,
  ];
}

function applied(name: string, operands: readonly Value[], isTest: boolean): Reading {
  const args = operands.map((operand) => as("V", operand));
  return { smt: app(name, ...args), sort: isTest ? "Bool" : "V", ok: app(`${name}.ok`, ...args) };
}
