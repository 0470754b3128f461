/**
 * Static single assignment form. Each assignment gets a version of its variable to itself, and where paths join,
 * `x__3 := phi(x__1, x__2)` takes the version of the path that was followed.
 *
 * A phi is first put at each join for every variable that changes around it, and those with a single source are then
 * removed (Braun and others, "Simple and Efficient Construction of Static Single Assignment Form", 2013).
 */

import { effectsOf, effectsOfTerms, targetsOf } from "../../analysis/tree/effects.ts";
import { assignsOf } from "../../analysis/tree/facts.ts";
import { ANYTHING, isOrdinary } from "../../analysis/tree/locations.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { rewriteInScope } from "../../analysis/tree/scope.ts";
import { namesIn, substitute } from "../../analysis/tree/substitution.ts";
import type { Block, Definition, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { assign, skip, variable } from "../../wsl/build.ts";
import { mapAllTerms, mapBlocks, mapTerms, rewriteStatements, subBlocks, termsOf } from "../../wsl/statements.ts";
import { mapSubterms, rewriteTerm, rootName, someTerm } from "../../wsl/terms.ts";
import { NOT_REGULAR } from "../actions/calls-as-exits.ts";
import type { Procedure } from "../calls.ts";
import { hasSimpleArguments } from "../calls.ts";
import { reachableCode } from "../delete/unreachable.ts";
import { forAsWhile, guardedAsFloop, whileAsFloop } from "../loops/to-floop.ts";
import { withResultsAsValues } from "../procedures/parameters.ts";
import type { Result } from "../rule.ts";
import { andThen, isRefusal, onProgram, onSelection } from "../rule.ts";
import { isAssigned } from "../sweep.ts";
import type { Refusal, Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";
import { withGlobalsForLocals } from "./local-names.ts";

/** The current version of each variable that has been assigned; or nothing, at a point that is never reached. */
type Versions = ReadonlyMap<string, string> | undefined;

/** The paths that reach a join. Its phis are made once all are known. */
type Join = Readonly<{ versions: ReadonlyMap<string, string>; paths: Versions[]; marker: Stmt }>;

type Frame = Readonly<{ scope: Scope; exits: readonly Join[]; actions: ReadonlyMap<string, Join> }>;

/** Until they are numbered, versions are `name count`, and the first is `name 0`. No name of a user has a blank. */
const stemOf = (version: string): string => version.split(" ")[0] as string;
const current = (versions: Versions, name: string): string => versions?.get(name) ?? `${name} 0`;

class Renamer {
  readonly joins: Join[] = [];
  #count = 0;

  #fresh(name: string): string {
    return `${name} ${++this.#count}`;
  }

  #join(statement: Stmt, before: Versions, scope: Scope): Join {
    const changed = [...effectsOf([statement], scope).writes].filter((name) => isOrdinary(name, scope)).sort();
    const versions = new Map([...(before ?? []), ...changed.map((name) => [name, this.#fresh(name)] as const)]);
    const join = { versions, paths: [], marker: skip(statement.origin) };
    this.joins.push(join);
    return join;
  }

  #read<T extends Term>(term: T, versions: Versions, scope: Scope): T {
    const free = [...effectsOfTerms([term], scope).reads].filter((name) => isOrdinary(name, scope));
    return substitute(term, new Map(free.map((name) => [name, variable(current(versions, name))])), scope) as T;
  }

  block(block: Block, before: Versions, frame: Frame): readonly [Block, Versions] {
    let versions = before;
    const code = block.flatMap((statement) => {
      const [renamed, after] = this.#statement(statement, versions, frame);
      versions = versions && after;
      return renamed;
    });
    return [code, versions];
  }

  #statement(statement: Stmt, versions: Versions, frame: Frame): readonly [Block, Versions] {
    const { scope } = frame;
    switch (statement.kind) {
      case "exit":
      case "call":
        (statement.kind === "exit"
          ? frame.exits[statement.loops - 1]
          : frame.actions.get(statement.action)
        )?.paths.push(versions);
        return [[statement], undefined];
      case "abort":
        return [[statement], undefined];
      case "if":
      case "guardedIf": {
        const end = this.#join(statement, versions, scope);
        const arms = mapBlocks(
          mapTerms(statement, (test) => this.#read(test, versions, scope)),
          (body) => {
            const [code, after] = this.block(body, versions, frame);
            end.paths[body.length === 0 ? "unshift" : "push"](after);
            return code;
          },
        );
        return this.#ending(arms, end);
      }
      case "do": {
        const [head, end] = [this.#join(statement, versions, scope), this.#join(statement, versions, scope)];
        const [body, again] = this.block(statement.body, versions && head.versions, {
          ...frame,
          exits: [end, ...frame.exits],
        });
        head.paths.push(versions, again);
        return this.#ending({ ...statement, body: [head.marker, ...body] }, end);
      }
      case "actions":
        return this.#system(statement, versions, scope);
      case "where": {
        const [body, after] = this.block(statement.body, versions, { ...frame, scope: scope.inside(statement) });
        const definitions = statement.definitions.map((it, at) =>
          it.kind === "proc" ? this.#procedure(it, scope.inside(statement, at + 1)) : it,
        );
        return [[{ ...statement, body, definitions }], after];
      }
      default:
        return this.#simple(statement, versions, scope);
    }
  }

  #ending(statement: Stmt, end: Join): readonly [Block, Versions] {
    return [[statement, end.marker], end.paths.some((path) => path) ? end.versions : undefined];
  }

  #system(system: Of<"actions">, versions: Versions, scope: Scope): readonly [Block, Versions] {
    const heads = new Map(
      [...system.actions.map(({ name }) => name), "Z"].map((name) => [name, this.#join(system, versions, scope)]),
    );
    heads.get(system.start)?.paths.push(versions);
    const actions = system.actions.map(({ name, body }) => {
      const head = heads.get(name) as Join;
      const [code] = this.block(body, head.versions, { scope: scope.inside(system), exits: [], actions: heads });
      return { name, body: [head.marker, ...code] };
    });
    return this.#ending({ ...system, actions }, heads.get("Z") as Join);
  }

  /** Its results are only results: each is also passed by value. */
  #procedure(procedure: Procedure, scope: Scope): Procedure {
    const first = new Map(procedure.parameters.map((name) => [name, this.#fresh(name)]));
    const [body, last] = this.block(procedure.body, first, { scope, exits: [], actions: new Map() });
    const results = procedure.results.map((name) => variable(this.#fresh(name)));
    const copies = results.map((it) => assign(it, variable(current(last, stemOf(it.name))), procedure.origin));
    return {
      ...procedure,
      parameters: [...first.values()],
      results: results.map(({ name }) => name),
      body: [...body, ...copies],
    };
  }

  /** A statement that changes only a part of a variable, or also reads it, works on a copy. */
  #simple(statement: Stmt, before: Versions, scope: Scope): readonly [Block, Versions] {
    const targets = targetsOf(statement);
    const names = [...new Set(targets.map((target) => rootName(target) ?? ""))].filter((name) =>
      isOrdinary(name, scope),
    );
    const after = new Map([...(before ?? []), ...names.map((name) => [name, this.#fresh(name)] as const)]);
    const isOverwritten = (name: string): boolean =>
      (assignsOf(statement).length > 0 ||
        (statement.kind === "invoke" && scope.find("proc", statement.name) !== undefined)) &&
      targets.every((target) => target.kind === "variable" || rootName(target) !== name);
    const copies = names
      .filter((name) => !isOverwritten(name))
      .map((name) => assign(variable(current(after, name)), variable(current(before, name)), statement.origin));
    const written = (place: Expr): Expr =>
      place.kind === "variable"
        ? this.#read(place, after, scope)
        : mapSubterms(place, (part) =>
            "base" in place && part === place.base ? written(place.base) : this.#read(part, before, scope),
          );
    let index = 0;
    const renamed = mapTerms(statement, (term) =>
      isAssigned(statement, index++) ? written(term as Expr) : this.#read(term, before, scope),
    );
    return [[...copies, renamed], after];
  }
}

/** Puts in the phis that have two sources or more. */
function withPhis(code: Block, joins: readonly Join[]): Block {
  const same = new Map<string, string>();
  const resolved = (version: string): string => {
    let name = version;
    while (same.has(name)) name = same.get(name) as string;
    if (name !== version) same.set(version, name);
    return name;
  };
  const phis = joins.flatMap(({ versions, paths, marker }) =>
    [...versions].sort().flatMap(([name, version]) => {
      const sources = paths.flatMap((path) => (path ? [current(path, name)] : []));
      return sources.some((it) => it !== version) ? [{ version, sources, marker }] : [];
    }),
  );
  for (let size = -1; size < same.size; ) {
    size = same.size;
    for (const { version, sources } of phis) {
      const [only, other] = same.has(version) ? [] : new Set(sources.map(resolved).filter((it) => it !== version));
      if (only && !other) same.set(version, only);
    }
  }
  const placed = new Map<Stmt, Stmt[]>(joins.map(({ marker }) => [marker, []]));
  for (const { version, sources, marker } of phis)
    if (!same.has(version))
      placed
        .get(marker)
        ?.push(assign(variable(version), { kind: "apply", name: "phi", args: sources.map(variable) }, marker.origin));
  return withVariables(
    rewriteStatements(code, (it) => placed.get(it) ?? it),
    resolved,
  );
}

function withVariables(code: Block, rename: (name: string) => string): Block {
  const terms = mapAllTerms(code, (whole) =>
    rewriteTerm(whole, (it) => (it.kind === "variable" ? variable(rename(it.name)) : it)),
  );
  const procedure = (it: Definition): Definition =>
    it.kind === "proc" ? { ...it, parameters: it.parameters.map(rename), results: it.results.map(rename) } : it;
  return rewriteStatements(terms, (it) =>
    it.kind === "where" ? { ...it, definitions: it.definitions.map(procedure) } : it,
  );
}

/** Numbers the versions as FermaT does: the head of a loop, then what follows a statement, and then its inside. */
function numbered(code: Block): Block {
  const numbers = new Map<string, number>();
  const counts = new Map<string, number>();
  const note = (version = ""): void => {
    if (numbers.has(version) || !version.includes(" ")) return;
    counts.set(stemOf(version), (counts.get(stemOf(version)) ?? 0) + 1);
    numbers.set(version, counts.get(stemOf(version)) as number);
  };
  const noteTargets = (statement: Stmt): void => targetsOf(statement).map(rootName).forEach(note);
  const visit = (block: Block): void => {
    for (const statement of block) {
      noteTargets(statement);
      for (const first of statement.kind === "do" ? statement.body : []) {
        if (subBlocks(first).length > 0) break;
        noteTargets(first);
      }
    }
    for (const statement of block.toReversed()) {
      for (const it of statement.kind === "where" ? statement.definitions : []) it.parameters.forEach(note);
      subBlocks(statement).forEach(visit);
    }
  };
  visit(code);
  return withVariables(code, (name) => (name.includes(" ") ? `${stemOf(name)}__${numbers.get(name) ?? 0}` : name));
}

/** The same code with no loop but DO, and no local. */
function prepared(program: Block, scope: Scope): Result {
  const taken = namesIn(program, scope);
  const counted = rewriteInScope(reachableCode(program, scope), scope, (it, within) =>
    it.kind === "for" ? forAsWhile(it, within, taken) : it,
  );
  const looped = rewriteInScope(withGlobalsForLocals(counted, scope, taken), scope, (it, within) => {
    const code =
      it.kind === "while" ? [whileAsFloop(it, within)] : it.kind === "guardedDo" ? guardedAsFloop(it, within) : [it];
    return isRefusal(code) ? it : code;
  });
  return withResultsAsValues(looped, scope);
}

function whyNot(statement: Stmt, scope: Scope): string | undefined {
  if (
    ["var", "forIn", "guardedDo", "spec", "join", "maphash"].includes(statement.kind) ||
    (statement.kind === "exit" && statement.loops === 0)
  )
    return "this statement has no single assignment form";
  if (statement.kind === "actions" && scope.inside(statement).callsReturn) return NOT_REGULAR.reason;
  if (statement.kind === "where") return undefined;
  const terms = termsOf(statement);
  if (terms.some((whole) => someTerm(whole, ({ kind }) => kind === "set")))
    return "a set does not say which variables it binds";
  const isKnown = statement.kind === "invoke" && scope.find("proc", statement.name);
  const { unseen } = isKnown ? effectsOf([statement], scope) : effectsOfTerms(terms, scope);
  const hidden = [...unseen].find((name) => name === ANYTHING || isOrdinary(name, scope));
  if (hidden === ANYTHING || statement.kind === "effect" || (statement.kind === "invoke" && !isKnown))
    return "code that is not in sight may use any variable";
  if (statement.kind === "invoke" && !hasSimpleArguments(statement, scope))
    return "the results of a call must be different variables";
  return hidden && `a procedure or a function uses the global ${hidden}; Globals_To_Pars passes it instead`;
}

export const staticSingleAssignment: Transformation = {
  name: "Static_Single_Assignment",
  summary:
    "Gives each assignment its own version of its variable, with `phi` where paths join. `x__0` is the first value of x. The result is for reading, and cannot be run.",
  law: "IF B THEN x := 1 FI; y := x becomes IF B THEN x__2 := 1 FI; x__1 := phi(x__0, x__2); y__1 := x__1",
  data: "ignored",
  relation: "abstraction",
  slow: true,
  apply: onProgram(
    onSelection(({ program, outermost: scope }) =>
      andThen(prepared(program, scope), (code) => {
        let refusal: Refusal | undefined;
        rewriteInScope(code, scope, (statement, within, original) => {
          const reason = refusal ? undefined : whyNot(original, within);
          if (reason) refusal = refuse(reason, statement);
          return statement;
        });
        if (refusal) return refusal;
        const renamer = new Renamer();
        const [renamed] = renamer.block(code, new Map(), { scope, exits: [], actions: new Map() });
        return numbered(withPhis(renamed, renamer.joins));
      }),
    ),
  ),
};
