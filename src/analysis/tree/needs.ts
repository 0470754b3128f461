/**
 * Which statements a result needs: those that write what is wanted, those that these read from, and the tests and
 * jumps that decide whether they run. Slicing and the deletion of redundant code both rest on it.
 *
 * It goes backwards through the tree with the set of wanted locations, which is held as the bits of an integer.
 */

import type { Assign, Block, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { forEachStatement, rewriteStatements, subBlocks, termsOf } from "../../wsl/statements.ts";
import { subterms } from "../../wsl/terms.ts";
import { boundBy, effectsOf, effectsOfCallee, effectsOfTerms, isQuiet } from "./effects.ts";
import { assignsOf } from "./facts.ts";
import { ANYTHING, exactLocation, isInStorage, stretchOf } from "./locations.ts";
import type { Defined, Scope } from "./scope.ts";
import { fallsThrough, isProper } from "./terminals.ts";

export type Demand = Readonly<{
  /** What is wanted at the end of the program. */
  atEnd: Iterable<string>;
  /** The statements that stay for their own sake. With it, so does whatever acts, traps or may not end. */
  stays?: (statement: Stmt) => boolean;
}>;

type Live = bigint;

const ALL: Live = -1n;

/** Gives a bit to each variable, and to each stretch of storage between two ends of the places in use. */
class Bits {
  readonly #masks = new Map<string, Live>([[ANYTHING, ALL]]);
  readonly #ends: readonly number[];

  constructor(locations: Iterable<string>) {
    const ends = new Set([-Infinity, Infinity, ...[...locations].flatMap((location) => stretchOf(location) ?? [])]);
    this.#ends = [...ends].sort((x, y) => x - y);
  }

  of(locations: Iterable<string>): Live {
    let live = 0n;
    for (const location of locations) {
      const mask = this.#masks.get(location) ?? this.#maskFor(location);
      this.#masks.set(location, mask);
      live |= mask;
    }
    return live;
  }

  #maskFor(location: string): Live {
    const stretch = stretchOf(location);
    if (!stretch) return 1n << BigInt(this.#ends.length + this.#masks.size);
    const first = this.#ends.findLastIndex((end) => end <= stretch[0]);
    return (1n << BigInt(this.#ends.findIndex((end) => end >= stretch[1]))) - (1n << BigInt(first));
  }
}

/** What is wanted where each EXIT leads, and after the action system. */
type Frame = Readonly<{ scope: Scope; exits: readonly Live[]; leave: Live }>;

type Summary = Readonly<{ writes: Live; isQuiet: boolean; leaves: boolean }>;

/** No statement may stand in two places of the program, since the answers go by identity: see `unshared`. */
export class Needs {
  /** Whether each statement is needed. Those inside one that is not, or in a procedure never called, are absent. */
  readonly statements = new Map<Stmt, boolean>();
  /** The parts of parallel assignments, and the first values of locals, that are needed. */
  readonly parts = new Set<Assign>();
  readonly #bits: Bits;
  readonly #stays: Demand["stays"];
  readonly #readBy = new Map<Scope, Map<Term, Live>>();
  readonly #summaries = new Map<Stmt, Summary>();
  /** What is wanted at the start of a loop, an action or a procedure; and after a call of either. */
  readonly #before = new Map<object, Live>();
  readonly #after = new Map<object, Live>();
  readonly #called = new Set<Defined>();
  readonly #atStart: Live;
  #growths = 0;

  constructor(program: Block, scope: Scope, { atEnd, stays }: Demand) {
    const { reads, writes } = effectsOf(program, scope);
    this.#bits = new Bits([...reads, ...writes, ...atEnd]);
    this.#stays = stays;
    this.#atStart = this.#untilStable(() => {
      const live = this.#block(program, this.#bits.of(atEnd), { scope, exits: [], leave: ALL });
      for (const called of this.#called) this.#procedure(called);
      return live;
    });
  }

  /** Whether the value that a variable has before the program starts is needed. */
  isInput(name: string): boolean {
    return (this.#atStart & this.#bits.of([name])) !== 0n;
  }

  #procedure({ definition, scope }: Defined): void {
    const frame = { scope, exits: [], leave: ALL };
    this.#grow(this.#before, definition, this.#block(definition.body, this.#after.get(definition) ?? 0n, frame));
  }

  #untilStable(pass: () => Live): Live {
    for (;;) {
      const growths = this.#growths;
      const live = pass();
      if (growths === this.#growths) return live;
    }
  }

  #grow(table: Map<object, Live>, key: object, more: Live): Live {
    const old = table.get(key);
    const live = (old ?? 0n) | more;
    if (live !== old) this.#growths++;
    table.set(key, live);
    return live;
  }

  #block(block: Block, live: Live, frame: Frame): Live {
    return block.reduceRight((after, statement) => {
      const isNeeded = this.statements.get(statement) || this.#isNeeded(statement, after, frame.scope);
      this.statements.set(statement, isNeeded);
      return isNeeded ? this.#statement(statement, after, frame) : after;
    }, live);
  }

  #isNeeded(statement: Stmt, live: Live, scope: Scope): boolean {
    const summary = this.#summaries.get(statement) ?? this.#summarise(statement, scope);
    this.#summaries.set(statement, summary);
    if (summary.leaves || (summary.writes & live) !== 0n) return true;
    return this.#stays !== undefined && (!summary.isQuiet || this.#stays(statement));
  }

  #summarise(statement: Stmt, scope: Scope): Summary {
    const effects = effectsOf([statement], scope);
    const leaves = !isProper([statement]) || !fallsThrough([statement], scope);
    return { writes: this.#bits.of(effects.writes), isQuiet: isQuiet(effects), leaves };
  }

  #reads(terms: readonly Term[], { scope }: Frame): Live {
    const known = this.#readBy.get(scope) ?? new Map<Term, Live>();
    this.#readBy.set(scope, known);
    return terms.reduce((live, term) => {
      if (!known.has(term)) known.set(term, this.#bits.of(effectsOfTerms([term], scope).reads));
      return live | (known.get(term) as Live);
    }, 0n);
  }

  #statement(statement: Stmt, live: Live, frame: Frame): Live {
    const { scope, exits } = frame;
    const own = (): Live => this.#reads(termsOf(statement), frame);
    const inBlocks = (after: Live, inner = frame): Live =>
      subBlocks(statement).reduce((wanted, body) => wanted | this.#block(body, after, inner), 0n);
    const looping = (first: Live, inner: Frame): Live =>
      this.#untilStable(() =>
        this.#grow(this.#before, statement, inBlocks(this.#grow(this.#before, statement, first), inner)),
      );
    switch (statement.kind) {
      case "abort":
        return 0n;
      case "exit":
        return statement.loops === 0 ? live : (exits[statement.loops - 1] ?? ALL);
      case "assign":
      case "parallel":
        return this.#assigning(statement, live, frame);
      case "if":
      case "guardedIf":
        return own() | inBlocks(live);
      case "while":
      case "guardedDo":
        return looping(live | own(), frame);
      case "do":
        return looping(0n, { ...frame, exits: [live, ...exits] });
      case "for":
      case "forIn":
        return (
          own() |
          this.#binding(statement, live, frame, (after, inner) =>
            looping(after | this.#bits.of([statement.counter]), inner),
          )
        );
      case "var":
        return this.#locals(statement, live, frame);
      case "where":
        this.#pinProcedures(statement, scope.inside(statement));
        return this.#block(statement.body, live, { ...frame, scope: scope.inside(statement) });
      case "actions":
        return this.#system(statement, live, scope.inside(statement));
      case "call":
        return this.#jump(statement.action, live, frame);
      case "invoke":
        return this.#invoke(statement, live, frame);
      default:
        return live | this.#bits.of(effectsOf([statement], scope).reads) | (isProper([statement]) ? 0n : ALL);
    }
  }

  /** What is wanted before places are assigned, the values apart. */
  #beforeStoring(targets: readonly Expr[], live: Live, frame: Frame): Live {
    const exact = targets.map((target) => exactLocation(target, frame.scope));
    const subscripts = targets.flatMap(subscriptsOf);
    // To change a part of a variable is to read the rest.
    const wholes = targets.filter((target, at) => !exact[at] && !isInStorage(target, frame.scope));
    const filled = this.#bits.of(exact.filter((location) => location !== undefined));
    return (live & ~filled) | this.#reads([...subscripts, ...wholes], frame);
  }

  #assigning(statement: Of<"assign" | "parallel">, live: Live, frame: Frame): Live {
    const assigns = assignsOf(statement).filter((part) => {
      if (statement.kind === "assign" || this.parts.has(part) || this.#stays?.(statement)) return true;
      const effects = effectsOf([{ ...part, kind: "assign", origin: [] }], frame.scope);
      return (this.#bits.of(effects.writes) & live) !== 0n || (this.#stays && !isQuiet(effects));
    });
    for (const part of assigns) this.parts.add(part);
    const [targets, values] = [assigns.map(({ target }) => target), assigns.map(({ value }) => value)];
    return this.#beforeStoring(targets, live, frame) | this.#reads(values, frame);
  }

  /** The outer variables of the same names pass by unchanged. */
  #binding(binder: Stmt, live: Live, frame: Frame, inside: (live: Live, frame: Frame) => Live): Live {
    const bound = this.#bits.of(boundBy(binder));
    const inner = { ...frame, exits: frame.exits.map((exit) => exit & ~bound), leave: frame.leave & ~bound };
    const onwards = frame.exits.reduce((all, exit) => all | exit, frame.scope.system ? frame.leave : 0n);
    return (inside(live & ~bound, inner) & ~bound) | ((isProper([binder]) ? live : live | onwards) & bound);
  }

  #locals(statement: Of<"var">, live: Live, frame: Frame): Live {
    const outer = this.#binding(statement, live, frame, (after, inner) => {
      const wanted = this.#block(statement.body, after, inner);
      for (const local of statement.locals) {
        const { writes } = effectsOfTerms([local.value], frame.scope);
        if (this.#stays || writes.size > 0 || (wanted & this.#reads([local.target], frame)) !== 0n)
          this.parts.add(local);
      }
      return wanted;
    });
    return (
      outer |
      this.#reads(
        statement.locals.flatMap((local) => (this.parts.has(local) ? [local.value] : [])),
        frame,
      )
    );
  }

  #system({ start, actions }: Of<"actions">, live: Live, scope: Scope): Live {
    const frame = { scope, exits: [], leave: live };
    return this.#untilStable(() => {
      for (const action of actions.toReversed())
        this.#grow(this.#before, action, this.#block(action.body, this.#grow(this.#after, actions, live), frame));
      return this.#jump(start, live, frame);
    });
  }

  #jump(name: string, live: Live, { scope, leave }: Frame): Live {
    const action = scope.action(name);
    if (name === "Z" || !action || !scope.system) return name === "Z" ? leave : ALL;
    if (scope.callsReturn) this.#grow(this.#after, scope.system.actions, live);
    return this.#before.get(action) ?? 0n;
  }

  #invoke(call: Of<"invoke">, live: Live, frame: Frame): Live {
    const found = frame.scope.find("proc", call.name);
    if (found?.definition.kind !== "proc") return ALL;
    const { definition } = found;
    const returning = this.#beforeStoring(call.results, live, frame);
    const changed = this.#bits.of(effectsOfCallee(found).writes);
    const formals = this.#bits.of(boundBy(definition));
    const wanted = live | this.#reads(call.results.flatMap(subscriptsOf), frame);
    const isWanted = (at: number): boolean => (this.#reads(call.results.slice(at, at + 1), frame) & wanted) !== 0n;
    this.#called.add(found);
    const growths = this.#growths;
    this.#grow(
      this.#after,
      definition,
      (returning & changed & ~formals) | this.#bits.of(definition.results.filter((_, at) => isWanted(at))),
    );
    // Left until the end of the pass, a row of n calls would take n passes.
    if (this.#growths > growths) this.#procedure(found);
    const atStart = this.#before.get(definition) ?? 0n;
    const given = call.results.filter(
      (_, at) => (this.#bits.of(definition.results.slice(at, at + 1)) & atStart) !== 0n,
    );
    return (atStart & ~formals) | (returning & (~changed | formals)) | this.#reads([...call.args, ...given], frame);
  }

  /** Functions and MAPHASH are not followed, so all that the procedures which they call do is wanted. */
  #pinProcedures(where: Of<"where">, scope: Scope): void {
    if (this.#after.has(where)) return;
    this.#after.set(where, ALL);
    const pin = (statement: Stmt, kind: "invoke" | "maphash"): void => {
      const found = statement.kind === kind ? scope.find("proc", statement.name) : undefined;
      if (!found) return;
      this.#called.add(found);
      this.#grow(this.#after, found.definition, ALL);
    };
    forEachStatement([where], (statement) => {
      pin(statement, "maphash");
      for (const { kind, body } of statement.kind === "where" ? statement.definitions : [])
        if (kind !== "proc") forEachStatement(body, (inner) => pin(inner, "invoke"));
    });
  }
}

function subscriptsOf(place: Expr): readonly Term[] {
  return "base" in place ? [...subscriptsOf(place.base), ...subterms(place).slice(1)] : subterms(place);
}

/** A copy of a program in which no node of a statement stands in two places. */
export const unshared = (program: Block): Block =>
  rewriteStatements(program, (statement) => {
    if (statement.kind === "parallel") return { ...statement, assigns: statement.assigns.map((it) => ({ ...it })) };
    if (statement.kind === "var") return { ...statement, locals: statement.locals.map((it) => ({ ...it })) };
    if (statement.kind === "actions") return { ...statement, actions: statement.actions.map((it) => ({ ...it })) };
    if (statement.kind !== "where") return { ...statement };
    return { ...statement, definitions: statement.definitions.map((it) => ({ ...it })) };
  });
