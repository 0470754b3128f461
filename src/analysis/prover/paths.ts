/**
 * Runs a program on symbols, and collects what its claims come to. Calls are unfolded. A loop is cut at its head,
 * where all that it changes is forgotten but for the hints, each of which can be switched off if it is not invariant.
 * The program's own code is taken to succeed, since nothing is claimed of a run that fails; new code must be shown to.
 */
import type { Arm, Assign, Block, Condition, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { printTerm } from "../../wsl/printer.ts";
import { termsOf } from "../../wsl/statements.ts";
import { isPlace, rootName, subterms } from "../../wsl/terms.ts";
import { effectsOf, effectsOfTerms, targetsOf } from "../tree/effects.ts";
import { conjuncts } from "../tree/facts.ts";
import { overlap } from "../tree/locations.ts";
import type { Scope } from "../tree/scope.ts";
import type { Kinds } from "./kinds.ts";
import { isInteger } from "./operations.ts";
import { and, app, implies, not, or, Script, type Smt } from "./script.ts";
import { type Slot, type State, States } from "./states.ts";
import { type Frame, Terms } from "./terms.ts";
import { as, type Reading, type Value } from "./values.ts";

/** The program has something that the prover cannot follow. */
export class Unsupported extends Error {}

export type Goal = Readonly<{ formula: Smt; text: string; state: State }>;

/** A hint at a loop. While its switch is on, it is assumed at the head, and so must hold on entry and after a turn. */
export type Candidate = Readonly<{ hint: Condition; loop: Stmt; switch: Smt; onEntry: Goal; afterTurn?: Goal }>;

/** The states in which code can end, by how many loops they leave. */
type Ends = readonly (State | undefined)[];

const MOST_STATEMENTS = 20_000;

export class Paths {
  readonly script = new Script();
  readonly goals: Goal[] = [];
  readonly candidates: Candidate[] = [];
  readonly states: States;
  readonly #terms: Terms;
  readonly #kinds: Kinds;
  readonly #hints: readonly Condition[];
  readonly #ghosts: ReadonlySet<string>;
  #calls: readonly object[] = [];
  /** Which side of a `sameEffect` is being run, if any. */
  #side: "old" | "new" | undefined;
  #statements = 0;

  constructor(kinds: Kinds, scope: Scope, hints: readonly Condition[], ghosts: ReadonlySet<string>) {
    this.#kinds = kinds;
    this.#hints = hints;
    this.#ghosts = ghosts;
    this.#terms = new Terms(this.script, kinds);
    this.states = new States(this.script, kinds, scope.layout);
  }

  get premises(): Smt[] {
    return [this.#terms.premise, this.states.premise];
  }

  block(block: Block, start: State, scope: Scope): Ends {
    let state: State | undefined = start;
    const exits: Ends[] = [];
    for (const statement of block) {
      if (!state) break;
      if (++this.#statements > MOST_STATEMENTS) throw new Unsupported("a program this large, with its calls unfolded");
      const [next, ...others]: Ends = this.#statement(statement, state, scope);
      exits.push([undefined, ...others]);
      state = next;
    }
    return this.#merge([[state], ...exits]);
  }

  #merge(all: readonly Ends[]): Ends {
    const levels = all.reduce((most, ends) => Math.max(most, ends.length), 0);
    return Array.from({ length: levels }, (_, level) => this.states.merge(all.flatMap((ends) => ends[level] ?? [])));
  }

  #statement(statement: Stmt, state: State, scope: Scope): Ends {
    switch (statement.kind) {
      case "skip":
      case "comment":
        return [state];
      case "abort":
        return [this.#require(state, "false", "ABORT is never reached")];
      case "exit":
        return [...Array<undefined>(statement.loops), state];
      case "assert":
        return [conjuncts(statement.test).reduce((sofar, test) => this.#assert(test, sofar, scope), state)];
      case "assign":
        return [this.#assign([statement], state, scope)];
      case "parallel":
        return [this.#assign(statement.assigns, state, scope)];
      case "if":
        return this.#arms(statement.arms, statement.otherwise, state, scope);
      case "where":
        return this.block(statement.body, state, scope.inside(statement));
      case "var": {
        const [values, ready] = this.#evaluate(
          statement.locals.map(({ value }) => value),
          state,
          scope,
        );
        const names = statement.locals.map(({ target }) => rootName(target) ?? "");
        return this.#binding(names, values, ready, (inner) => this.block(statement.body, inner, scope));
      }
      case "invoke":
        return [this.#invoke(statement, state, scope)];
      case "join":
        return this.#compare(statement, state, scope);
      default:
        if (this.#side) throw new Unsupported("loops, input or output in statements that it must compare");
        return this.#loopOrAct(statement, state, scope);
    }
  }

  #loopOrAct(statement: Stmt, state: State, scope: Scope): Ends {
    switch (statement.kind) {
      case "do":
        return this.#loop(statement, state, scope, (head) => this.block(statement.body, head, scope));
      case "while":
        return this.#loop(statement, state, scope, (head) => {
          const [test, ready] = this.#test(statement.test, head, scope);
          return this.#turn(test, statement.body, ready, scope);
        });
      case "for":
      case "forIn":
        return this.#counted(statement, state, scope);
      case "print":
      case "service":
      case "push":
      case "pop": {
        const targets = targetsOf(statement);
        const reads = termsOf(statement).flatMap((term) => (targets.includes(term as Expr) ? indexesOf(term) : [term]));
        const [, ready] = this.#evaluate(reads, state, scope);
        return [
          this.states.forget(
            ready,
            targets.flatMap((target) => rootName(target) ?? []),
          ),
        ];
      }
      default:
        throw new Unsupported(
          statement.kind === "actions"
            ? "an action system: collapse it first"
            : "guarded commands, SPEC, MAPHASH or !XP",
        );
    }
  }

  #frame(state: State, scope: Scope, isNew: boolean): Frame {
    return {
      ...{ scope, isNew, guard: state.path, bound: [] },
      read: (name, byNewCode) => this.states.read(state, name, byNewCode),
      claim: (guard, goal, text) => void this.goals.push({ formula: implies(guard, goal), text, state }),
    };
  }

  /** Goes on where something holds. In new code, it must. */
  #require(state: State, test: Smt, text: string): State {
    if (this.#side === "new" && test !== "true") this.goals.push({ formula: implies(state.path, test), text, state });
    return this.states.assume(state, test);
  }

  #evaluate(terms: readonly Term[], start: State, scope: Scope): [Reading[], State] {
    let state = start;
    const readings = terms.map((term) => {
      if (effectsOfTerms([term], scope).writes.size > 0) throw new Unsupported("a function that changes variables");
      const reading = this.#terms.read(term, this.#frame(state, scope, this.#side === "new"));
      state = this.#require(state, reading.ok, this.#side === "new" ? `${printTerm(term)} has a value` : "");
      return reading;
    });
    return [readings, state];
  }

  #test(test: Condition, state: State, scope: Scope): [Smt, State] {
    const [[reading], ready] = this.#evaluate([test], state, scope);
    return [this.script.define("Bool", (reading as Reading).smt), ready];
  }

  #assert(test: Condition, state: State, scope: Scope): State {
    const [value, ready] = this.#test(test, state, scope);
    return this.#require(ready, value, `${printTerm(test)} holds`);
  }

  #arms(arms: readonly Arm[], otherwise: Block, start: State, scope: Scope): Ends {
    let state = start;
    const taken = arms.map(({ test, body }) => {
      const [value, ready] = this.#test(test, state, scope);
      state = this.states.assume(ready, not(value));
      return this.block(body, this.states.assume(ready, value), scope);
    });
    return this.#merge([...taken, this.block(otherwise, state, scope)]);
  }

  #assign(assigns: readonly Assign[], start: State, scope: Scope): State {
    const [values, ready] = this.#evaluate(
      assigns.map(({ value }) => value),
      start,
      scope,
    );
    return assigns.reduce(
      (state, { target }, at) => this.#store(target, values[at] as Value, start, state, scope),
      ready,
    );
  }

  /** Subscripts are evaluated in the `earlier` state. */
  #store(target: Expr, value: Value, earlier: State, state: State, scope: Scope): State {
    const name = rootName(target) ?? "";
    if (target.kind === "variable") return this.states.assign(state, name, value);
    const [[index], { path }] = this.#evaluate(indexesOf(target), { ...earlier, path: state.path }, scope);
    const isItem = target.kind === "element" && target.base.kind === "variable";
    if (!isItem || !index || this.#kinds.variable(name).kind !== "list") {
      if (this.#side) throw new Unsupported(`an assignment to ${printTerm(target)} in statements that it must compare`);
      return this.states.forget({ ...state, path }, [name]);
    }
    const whole = this.states.read(state, name, this.#side === "new");
    const [list, at] = [as("L", whole), as("Int", index)];
    const fits = and(
      whole.ok,
      isInteger({ ...index, class: this.#kinds.of(target.index) }),
      `(<= 1 ${at} (len ${list}))`,
    );
    const ready = this.#require({ ...state, path }, fits, `${printTerm(target)} exists`);
    return this.states.set(ready, name, { smt: app("put", list, at, as("V", value)), sort: "L" });
  }

  #binding(names: readonly string[], values: readonly Value[], outer: State, run: (inner: State) => Ends): Ends {
    const inner = names.reduce((state, name, at) => this.states.set(state, name, values[at] as Value), outer);
    return run(inner).map((end) => end && this.states.restore(end, names, outer));
  }

  #invoke({ name, args, results }: Of<"invoke">, state: State, scope: Scope): State | undefined {
    const found = scope.find("proc", name);
    const definition = found?.definition;
    if (!found || definition?.kind !== "proc") throw new Unsupported(`a call of ${name}, which is not defined`);
    if (this.#calls.includes(definition)) throw new Unsupported("a recursive procedure");
    if (definition.parameters.length !== args.length || definition.results.length !== results.length)
      throw new Unsupported(`a call of ${name} with the wrong number of arguments`);
    if (results.some(({ kind }) => kind !== "variable")) throw new Unsupported("part of a variable as a VAR argument");
    const names = results.map((place) => rootName(place) ?? "");
    const [values, ready] = this.#evaluate([...args, ...results], state, scope);
    let returned: Slot[] = [];
    this.#calls = [...this.#calls, definition];
    const [end] = this.#binding([...definition.parameters, ...definition.results], values, ready, (inner) => {
      const [last] = this.block(definition.body, inner, found.scope);
      returned = last ? definition.results.map((it) => this.states.slot(last, it)) : [];
      return [last];
    });
    this.#calls = this.#calls.slice(0, -1);
    return end && names.reduce((sofar, it, at) => this.states.set(sofar, it, returned[at] as Slot), end);
  }

  #compare({ left, right }: Of<"join">, state: State, scope: Scope): Ends {
    this.#side = "old";
    const olds = this.block(left, state, scope);
    this.#side = "new";
    const news = this.block(right, this.states.assume(state, or(...olds.flatMap((end) => end?.path ?? []))), scope);
    const ends = olds.map((old, level) => {
      if (!old) return undefined;
      const elsewhere = or(...news.flatMap((end, other) => (end && other !== level ? [end.path] : [])));
      const fresh = news[level] ?? { ...old, path: "false" };
      const alike = this.#require(
        { ...state, path: old.path },
        not(elsewhere),
        "the new statements leave as the old do",
      );
      const { path } = this.states
        .agreement(old, fresh, this.#ghosts)
        .reduce((sofar, [text, test]) => this.#require(sofar, test, text), this.states.assume(alike, fresh.path));
      return { ...fresh, path };
    });
    this.#side = undefined;
    return ends;
  }

  /** One turn of a WHILE or FOR loop, with its ends counted as those of a DO loop's body are. */
  #turn(test: Smt, body: Block, state: State, scope: Scope): Ends {
    const [again, ...exits] = this.block(body, this.states.assume(state, test), scope);
    return [again, this.states.assume(state, not(test)), ...exits];
  }

  #counted(loop: Of<"for" | "forIn">, start: State, scope: Scope): Ends {
    const [limits, ready] = this.#evaluate(termsOf(loop), start, scope);
    const { counter, body } = loop;
    const [first = "", last = "", step = ""] = limits.map((limit) => this.script.define("Int", as("Int", limit)));
    if (loop.kind === "forIn") {
      const [list, index] = [as("L", limits[0] as Value), this.script.declare("Int")];
      const item: Value = { smt: app("at", list, index), sort: "V" };
      return this.#loop(loop, ready, scope, (head) =>
        this.#binding([counter], [item], head, (inner) =>
          this.#turn(`(<= 1 ${index} (len ${list}))`, body, inner, scope),
        ),
      );
    }
    const count = (state: State): Smt => as("Int", this.states.read(state, counter, true));
    // Unless the body changes it, the counter has not run further than one step past the limit.
    const isSteady = step === "1" && !effectsOf(body, scope).writes.has(counter);
    return this.#binding([counter], [{ smt: first, sort: "Int" }], ready, (inner) =>
      this.#loop(loop, inner, scope, (head) => {
        const now = count(head);
        const known = isSteady
          ? `(and (<= ${first} ${now}) (or (= ${now} ${first}) (<= ${now} (+ ${last} 1))))`
          : "true";
        const test = `(ite (< ${step} 0) (>= ${now} ${last}) (<= ${now} ${last}))`;
        const [again, ...exits] = this.#turn(test, body, this.states.assume(head, known), scope);
        return [again && this.states.set(again, counter, { smt: app("+", count(again), step), sort: "Int" }), ...exits];
      }),
    );
  }

  #loop(loop: Stmt, entry: State, scope: Scope, turn: (head: State) => Ends): Ends {
    const changed = new Set([...effectsOf([loop], scope).writes, ...(loop.kind === "for" ? [loop.counter] : [])]);
    const hints = this.#hints.filter((hint) => overlap(effectsOfTerms([hint], scope).reads, changed));
    const holds = (hint: Condition, state: State): Smt => {
      const { smt, ok } = this.#terms.read(hint, this.#frame(state, scope, true));
      return and(ok, smt);
    };
    const goal = (hint: Condition, state: State, text: string): Goal => ({
      formula: implies(state.path, holds(hint, state)),
      text,
      state,
    });
    const forgotten = { ...this.states.forget(entry, [...changed]), loop };
    const switches = hints.map(() => this.script.declare("Bool"));
    const head = this.states.assume(
      forgotten,
      and(...hints.map((hint, at) => implies(switches[at] as Smt, holds(hint, forgotten)))),
    );
    const [again, ...exits] = turn(head);
    for (const [at, hint] of hints.entries())
      this.candidates.push({
        ...{ hint, loop, switch: switches[at] as Smt },
        onEntry: goal(hint, entry, "on entry to"),
        afterTurn: again && goal(hint, again, "after a turn of"),
      });
    return exits;
  }
}

/** What is evaluated to find a place. */
function indexesOf(place: Term): Term[] {
  if (!isPlace(place)) return [place];
  return "base" in place ? [...subterms(place).slice(1), ...indexesOf(place.base)] : [...subterms(place)];
}
