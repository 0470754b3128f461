/**
 * Writes terms as WSL. A value that the source names, or that is needed twice, becomes a function of the records that it
 * depends on; or a variable, if it depends on none.
 */

import { NameSupply } from "../../analysis/names.ts";
import type { Block, Condition, Definition, Expr, Stmt } from "../../wsl/ast.ts";
import * as build from "../../wsl/build.ts";
import { type CodePage, codePage } from "../../wsl/code-page.ts";
import type { World } from "../execute/world.ts";
import { labelOf, purposeOf } from "../terms/labels.ts";
import { isApplied, isRecord, itemOf, recordIn } from "../terms/lists.ts";
import { atomsOf } from "../terms/logic.ts";
import { replacing } from "../terms/rewrite.ts";
import { arg, isLeaf, leavesOf, memoTable, partsOf, type Term } from "../terms/term.ts";
import { isPartial, writeCondition } from "./conditions.ts";
import { writeAtom, writeExpression, writeOperand } from "./expressions.ts";
import { type Names, PARAMETER_NAMES } from "./names.ts";

/** The names of the parameters in force; what is being defined; and the name of the result that it serves. */
export type Context = Readonly<{ bound: ReadonlyMap<Term, string>; defining?: Term; owner: string }>;

/** A value with no name is given one if it is shared and has more parts than this. */
const LARGEST_REPEATED = 12;

const partsIn = (term: Term): readonly Term[] => {
  if (term.op === "branch") return atomsOf(term);
  if (isApplied(term, "format")) return term.args.slice(1);
  return isLeaf(term) ? [] : term.op === "lambda" ? [arg(term)] : term.args;
};

const sizeMemo = memoTable<Term, number>();

function sizeOf(term: Term): number {
  const isField = term.op === "read" || term.op === "slice" || isApplied(term, "head") || isApplied(term, "last");
  return sizeMemo(term, () => partsIn(term).reduce((sum, part) => sum + sizeOf(part), isField ? 0 : 1));
}

const freeIn = (term: Term): Term[] => leavesOf(term).filter(({ op }) => op !== "file");

export class Writer {
  readonly world: World;
  readonly names: Names;
  readonly page: CodePage;
  /** Where formats are defined. */
  readonly formats: Writer;
  readonly statements: Stmt[] = [];
  readonly #definitions: Definition[] = [];
  readonly #functions = new Map<string, string>();
  readonly #variables = new Map<Term, string>();
  readonly #uses = new Map<Term, number>();
  readonly #keepsVariables: boolean;

  /** Without `keepsVariables` there are only functions, so nothing is evaluated before it is asked for. */
  constructor(world: World, names: Names, roots: readonly Term[], keepsVariables: boolean, formats?: Writer) {
    this.world = world;
    this.names = names;
    this.page = codePage(world.layout.codePage);
    this.formats = formats ?? this;
    this.#keepsVariables = keepsVariables;
    for (const root of roots) this.countUses(root);
  }

  countUses(term: Term): void {
    const uses = this.#uses.get(term) ?? 0;
    this.#uses.set(term, uses + 1);
    if (uses === 0) for (const part of partsIn(term)) this.countUses(part);
  }

  get program(): Block {
    const body = this.statements.length > 0 ? this.statements : [build.skip()];
    return this.#definitions.length > 0 ? [{ kind: "where", body, definitions: this.#definitions, origin: [] }] : body;
  }

  /** The stem of the name that a term deserves, if any. */
  #stemFor(term: Term, { defining, owner, bound }: Context): string | undefined {
    if (term === defining || isLeaf(term) || sizeOf(term) < 2 || term.op === "slice" || term.op === "read")
      return undefined;
    const [label, isShared, isClosed] = [labelOf(term), (this.#uses.get(term) ?? 0) > 1, freeIn(term).length === 0];
    const name = label && label.rank < 99 && term.sort !== "truth" && term.op !== "join" ? label.name : undefined;
    if (term.sort === "list" && isApplied(term, "filter") && isClosed && (isShared || bound.size > 0))
      return name ?? `${purposeOf(arg(arg(term, 1))) ?? owner}_records`;
    if (isApplied(term, "split") && isClosed && isShared) return `${this.keysOf(term)}_groups`;
    if (term.sort === "list" && term.value > 0n && isClosed && (isShared || bound.size > 0) && sizeOf(term) > 3)
      return name ?? "records";
    if (term.op === "edit" && arg(term).op === "parameter" && (this.#uses.get(term) ?? 0) > 4)
      return `${arg(term).name}_edited`;
    if (isApplied(term, "fold") && isShared) return "state";
    const isWorthy =
      name &&
      (term.sort === "integer" || term.sort === "list") &&
      (isShared ? sizeOf(term) > 3 : sizeOf(term) > 5 && name !== owner && (label?.rank ?? 0) < 4);
    if (isWorthy) return name;
    if (isRecord(term) && isShared && name) return name;
    if (term.sort === "integer" && isClosed && bound.size > 0 && sizeOf(term) > 5) return `${owner}_value`;
    if (!isShared || sizeOf(term) <= LARGEST_REPEATED) return undefined;
    return term.sort === "truth"
      ? `for_${purposeOf(term) ?? owner}`
      : `${owner}_${term.sort === "list" ? "list" : "value"}`;
  }

  /** The fields by which a list is split. */
  keysOf(split: Term): string {
    const places = atomsOf(arg(arg(split, 1))).flatMap((atom) => this.names.placeOf(arg(atom)) ?? []);
    return [...new Set(places.map((place) => this.names.field(place)))].join("_") || "key";
  }

  expr(term: Term, context: Context): Expr {
    const variable = term.op === "state" ? context.bound.get(term) : this.#variables.get(term);
    if (variable) return build.variable(variable);
    if (term.op === "constant") return build.number(term.value);
    if (term.sort === "truth") return build.choice(this.condition(term, context), build.number(1), build.number(0));
    const stem = this.#stemFor(term, context);
    if (!stem) return writeExpression(this, term, context);
    const free = freeIn(term);
    // A rule for a record is the same rule for the first of a group, or for any other.
    const [taken, other] = partsOf([term], ({ op }) => op !== "apply").filter(
      ({ op }) => op === "apply" || op === "record",
    );
    if (taken && !other && taken !== term && taken.op === "apply" && isRecord(taken)) {
      const rule = replacing([[taken, recordIn(taken)]])(term);
      if (freeIn(rule).length === 1)
        return { kind: "apply", name: this.define(rule, freeIn(rule), stem), args: [this.expr(taken, context)] };
    }
    if (free.length > 0 || !this.#keepsVariables || isPartial(term))
      return { kind: "apply", name: this.define(term, free, stem), args: free.map((leaf) => this.expr(leaf, context)) };
    return this.assign(term, () => this.names.fresh(stem), labelOf(term) ? stem : context.owner, originOf(term));
  }

  /** Gives the variable, which then stands for the term. It is named after the parts that it needs. */
  assign(term: Term, name: () => string, owner: string, origin: readonly number[]): Expr {
    const value = this.expr(term, { bound: new Map(), defining: term, owner });
    const target = build.variable(name());
    this.statements.push(build.assign(target, value, origin));
    if (term.args.length > 0 && !isApplied(term, "sequence")) this.#variables.set(term, target.name);
    return target;
  }

  condition(test: Term, context: Context): Condition {
    const [stem, free] = [this.#stemFor(test, context), freeIn(test)];
    if (stem)
      return { kind: "ask", name: this.define(test, free, stem), args: free.map((leaf) => this.expr(leaf, context)) };
    return writeCondition(
      {
        expr: (term) => this.expr(term, context),
        operand: (term) => writeOperand(this, term, context),
        test: (atom) => writeAtom(this, atom, context),
      },
      test,
    );
  }

  /** Gives the name of the function. `owner` names the result that it serves, where that is not its own name. */
  define(body: Term, parameters: readonly Term[], stem: string, { owner = stem, isOverPrefixes = false } = {}): string {
    const key = [body, ...parameters].map(({ id }) => id).join();
    const known = this.#functions.get(key);
    if (known) return known;
    const name = this.names.fresh(stem);
    this.#functions.set(key, name);
    const at = this.#definitions.length;
    const bound = this.#bind(parameters, isOverPrefixes);
    const context = { bound, defining: body, owner };
    const head = { name, parameters: [...bound.values()], locals: [], body: [], origin: originOf(body) };
    const definition: Definition =
      body.sort === "truth"
        ? { kind: "bfunct", ...head, result: this.condition(body, context) }
        : { kind: "funct", ...head, result: this.expr(body, context) };
    this.#definitions.splice(at, 0, definition);
    return name;
  }

  #bind(parameters: readonly Term[], isOverPrefixes: boolean): Map<Term, string> {
    const records: string[] = [...PARAMETER_NAMES.records];
    const supply = new NameSupply();
    const nameOf = (leaf: Term): string => {
      if (leaf.op === "group") return isOverPrefixes ? PARAMETER_NAMES.prefix : PARAMETER_NAMES.group;
      if (leaf.op === "record" && this.world.tables.some(({ list }) => itemOf(list) === leaf))
        return PARAMETER_NAMES.entry;
      if (leaf.op === "record" || leaf.op === "other") return records.shift() ?? "x";
      return leaf.op === "state" ? this.#stateName(leaf) : leaf.name.replace(/\W/g, "_").replace(/^(a$|_)/, "n$1");
    };
    return new Map(parameters.map((leaf) => [leaf, supply.fresh(nameOf(leaf))]));
  }

  /** A parameter hides a variable of its name from the functions that it calls, so each is kept apart. */
  #stateName(leaf: Term): string {
    if (!this.#variables.has(leaf)) this.#variables.set(leaf, this.names.fresh(`old_${leaf.name.trim()}`));
    return this.#variables.get(leaf) as string;
  }
}

const originOf = (term: Term): number[] => [labelOf(term)?.line ?? 0].filter(Boolean);
