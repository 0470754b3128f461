/**
 * Which kind of value each variable and term has. Whatever may pass a value to another is put in one class with it;
 * a class that is only ever made and used as one kind has that kind. An input is taken to be what it is used as.
 */
import type { Block, Definition, Expr, Of, Stmt, Term } from "../../wsl/ast.ts";
import { subBlocks, termsOf } from "../../wsl/statements.ts";
import { rootName, subterms } from "../../wsl/terms.ts";
import { effectsOfCallee, functionNamed, targetsOf } from "../tree/effects.ts";
import type { Defined, Scope } from "../tree/scope.ts";
import { claimIn } from "./claims.ts";

export type Kind = "integer" | "string" | "list" | "record" | "any";

export class Class {
  #parent: Class | undefined;
  readonly #kinds = new Set<Kind>();
  /** A record's fields, and under "" the items of a list. */
  readonly #parts = new Map<string, Class>();

  get root(): Class {
    this.#parent = this.#parent?.root;
    return this.#parent ?? this;
  }

  get kinds(): ReadonlySet<Kind> {
    return this.root.#kinds;
  }

  get parts(): ReadonlyMap<string, Class> {
    return this.root.#parts;
  }

  get kind(): Kind {
    const [first, second] = this.kinds;
    return second ? "any" : (first ?? (this.parts.has("") ? "list" : "any"));
  }

  as(kind: Kind): this {
    this.root.#kinds.add(kind);
    return this;
  }

  part(name = ""): Class {
    const part = this.parts.get(name) ?? new Class();
    this.root.#parts.set(name, part);
    return part;
  }

  join(other: Class): this {
    const [kept, gone] = [this.root, other.root];
    if (kept === gone) return this;
    gone.#parent = kept;
    for (const kind of gone.#kinds) kept.as(kind);
    for (const [name, part] of gone.#parts)
      if (kept.parts.has(name)) kept.part(name).join(part);
      else kept.root.#parts.set(name, part);
    return this;
  }
}

type Formula = Of<"funct" | "bfunct">;

/** A function that is one expression of its parameters and nothing else. Only these are looked into. */
export function formulaOf(defined: Defined | undefined): Formula | undefined {
  if (!defined || defined.definition.kind === "proc") return undefined;
  const { definition } = defined;
  const isBare = definition.locals.length === 0 && definition.body.every(({ kind }) => kind === "skip");
  return isBare && effectsOfCallee(defined).reads.size === 0 ? definition : undefined;
}

type Context = Readonly<{ scope: Scope; parameters?: ReadonlyMap<string, Class> }>;
type Signature = Readonly<{ parameters: readonly Class[]; result: Class }>;

export const operatorOf = (term: Term): string =>
  "operator" in term ? term.operator : term.kind === "builtin" || term.kind === "predicate" ? term.name : term.kind;

const INTEGRAL = new Set(["+", "-", "*", "/", "**", "MOD", "DIV", "ABS", "SGN", "INT", "FRAC", "EVEN?", "ODD?"]);

export class Kinds {
  readonly #variables = new Map<string, Class>();
  readonly #terms = new Map<Term, Class>();
  readonly #signatures = new Map<Definition, Signature>();
  /** The items of each `<a, b>`, with the class of that list's items. */
  #listed: (readonly [item: Class, items: Class])[] = [];
  readonly #ordered: Class[] = [];

  /** The hints are conditions that may be tried at any loop. */
  constructor(program: Block, scope: Scope, hints: readonly Term[]) {
    this.#block(program, scope, hints);
    this.#fillLists();
    const seen = new Set<Class>();
    for (const it of [...this.#variables.values(), ...this.#terms.values()]) passDown(it, seen);
    for (const it of this.#ordered) if (it.kinds.size === 0 && it.parts.size === 0) it.as("integer");
  }

  variable(name: string): Class {
    const found = this.#variables.get(name) ?? new Class();
    this.#variables.set(name, found);
    return found;
  }

  of(term: Term): Class {
    return this.#terms.get(term) ?? new Class().as("any");
  }

  #block(block: Block, scope: Scope, hints: readonly Term[]): void {
    for (const statement of block) {
      this.#statement(statement, { scope });
      if (["while", "do", "for", "forIn"].includes(statement.kind))
        for (const hint of hints) this.#term(hint, { scope });
      for (const [branch, body] of subBlocks(statement).entries())
        this.#block(body, scope.inside(statement, branch), hints);
    }
  }

  #statement(statement: Stmt, context: Context): void {
    if (statement.kind === "where") return;
    for (const term of termsOf(statement)) this.#term(term, context);
    const assigns = "locals" in statement ? statement.locals : "assigns" in statement ? statement.assigns : undefined;
    const called = statement.kind === "invoke" && context.scope.find("proc", statement.name)?.definition;
    if (statement.kind === "assign") this.of(statement.target).join(this.of(statement.value));
    else if (assigns) for (const { target, value } of assigns) this.of(target).join(this.of(value));
    else if (statement.kind === "forIn")
      this.variable(statement.counter).join(this.of(statement.list).as("list").part());
    else if (statement.kind === "for")
      for (const it of [this.variable(statement.counter), ...termsOf(statement).map((term) => this.of(term))])
        it.as("integer");
    else if (called && called.kind === "proc") {
      const names = [...called.parameters, ...called.results];
      for (const [at, term] of termsOf(statement).entries()) this.variable(names[at] ?? "").join(this.of(term));
    } else for (const target of targetsOf(statement)) this.variable(rootName(target) ?? "").as("any");
  }

  #term(term: Term, context: Context): Class {
    for (const place of term.kind === "quantifier" ? term.bound : [])
      this.#term(place, context).join(this.variable(rootName(place) ?? ""));
    const parts = subterms(term).map((part) => this.#term(part, context));
    const found = this.#result(term, parts, context);
    this.#terms.set(term, this.#terms.get(term)?.join(found) ?? found);
    return found;
  }

  #result(term: Term, parts: readonly Class[], context: Context): Class {
    const [first = new Class(), second = new Class(), third = new Class()] = parts;
    const joined = (): Class => parts.reduce((all, part) => all.join(part), new Class());
    const integers = (some: readonly Class[]): Class => {
      for (const it of some) it.as("integer");
      return new Class().as("integer");
    };
    const { layout } = context.scope;
    const operator = operatorOf(term);
    if (INTEGRAL.has(operator)) return integers(parts);
    if (claimIn(term)) return first.join(second);
    switch (operator) {
      case "variable":
        return this.#named((term as Of<"variable">).name, context);
      case "number":
      case "negate":
        return integers(parts);
      case "string":
        return new Class().as(layout ? "any" : "string");
      case "element":
      case "HEAD":
      case "LAST":
        integers(parts.slice(1));
        return first.part();
      case "segment":
      case "range":
      case "rest":
      case "TAIL":
      case "BUTLAST":
      case "REVERSE":
        integers(parts.slice(1));
        first.part();
        return first;
      case "LENGTH":
      case "EMPTY?":
        first.part();
        return integers([]);
      case "field":
        return first.as("record").part((term as Of<"field">).name);
      case "choice":
        return second.join(third);
      case "sequence": {
        const list = new Class().as("list");
        this.#listed.push(...parts.map((item) => [item, list.part()] as const));
        return list;
      }
      case "++":
        first.part();
        return joined();
      case "IN":
      case "NOTIN":
        return second.as("list").part().join(first);
      case "NUMBER?":
      case "STRING?":
      case "SEQUENCE?":
        return first.as("any");
      case "MAX":
      case "MIN":
      case "<":
      case "<=":
      case ">":
      case ">=":
        this.#ordered.push(first);
        return joined();
      default:
        return term.kind === "relation" ? joined() : this.#call(term, parts, context.scope);
    }
  }

  #named(name: string, { scope, parameters }: Context): Class {
    const found = parameters?.get(name) ?? this.variable(name);
    // In a lifted program, a variable that has not been set reads as 0.
    return scope.layout ? found.as(scope.isPlain(name) ? "integer" : "any") : found;
  }

  #call(term: Term, parts: readonly Class[], scope: Scope): Class {
    const [first = new Class(), second = new Class()] = parts;
    const listOf = (item: Class): Class => {
      const list = new Class().as("list");
      list.part().join(item);
      return list;
    };
    const items = (list: Class): Class => list.as("list").part();
    const applied = (...args: Class[]): Class => {
      const named = functionNamed(term);
      const signature = named && this.#signature(scope.find(named.kind, named.name));
      for (const [at, parameter] of signature?.parameters.entries() ?? []) parameter.join(args[at] ?? parameter);
      return signature?.result ?? new Class().as("any");
    };
    const form = listFunction(term, scope);
    if (form === "split") applied(items(first), items(first));
    if (form === "filter") applied(items(second));
    if (form) return form === "split" ? listOf(first) : second;
    if (term.kind === "map" && term.name === "LENGTH") items(first).part();
    if (term.kind === "map") return listOf(term.name === "LENGTH" ? new Class().as("integer") : applied(items(first)));
    if (term.kind !== "reduce") return applied(...parts);
    if (term.name === "+" || term.name === "*") return items(first).as("integer");
    if (term.name === "MAX" || term.name === "MIN") return items(first);
    // Of no lists, or no strings, it gives the empty list.
    return term.name === "++" ? items(first).as("list") : applied(items(first), items(first)).join(items(first));
  }

  #signature(defined: Defined | undefined): Signature | undefined {
    const formula = formulaOf(defined);
    if (!defined || !formula) return undefined;
    let signature = this.#signatures.get(formula);
    if (!signature) {
      const parameters = new Map(formula.parameters.map((name) => [name, new Class()]));
      signature = { parameters: formula.parameters.map((name) => parameters.get(name) as Class), result: new Class() };
      this.#signatures.set(formula, signature);
      signature.result.join(this.#term(formula.result, { scope: defined.scope, parameters }));
    }
    return signature;
  }

  /**
   * A list such as `<name, total>` may mix kinds, and must not make a mixture of `name` or `total`. So items join
   * their list only once all that it may hold is known: lists of lists first, and then the rest.
   */
  #fillLists(): void {
    while (this.#listed.length > 0) {
      const groups = new Map<Class, Class[]>();
      for (const [item, { root }] of this.#listed) groups.set(root, [...(groups.get(root) ?? []), item]);
      const all = [...groups];
      const [items, members] =
        all.find(([, some]) => some.every(({ kind }) => kind === "list")) ?? (all[0] as [Class, Class[]]);
      this.#listed = this.#listed.filter(([, { root }]) => root !== items);
      const kinds = new Set([items, ...members].flatMap((it) => [...it.kinds]));
      if (kinds.size > 1 || kinds.has("any")) items.as("any");
      else for (const member of members) items.join(member);
    }
  }
}

/** The parts of a string are strings, and those of a mixture may be anything. */
function passDown(whole: Class, seen: Set<Class>): void {
  if (seen.has(whole.root)) return;
  seen.add(whole.root);
  const inherited = whole.kind === "any" || whole.kind === "string" ? whole.kind : undefined;
  for (const part of whole.parts.values()) {
    if (inherited && !part.kinds.has(inherited)) seen.delete(part.as(inherited).root);
    passDown(part, seen);
  }
}

/** Which of the predefined list functions a term calls, if any. */
export function listFunction(term: Term, scope: Scope): "split" | "filter" | undefined {
  const isCall = term.kind === "apply" && term.args.length === 2 && !scope.find("funct", term.name);
  return isCall && functionNamed(term)?.kind === "bfunct" ? (term.name as "split" | "filter") : undefined;
}

export const listArgument = (term: Of<"apply">): Expr => term.args[term.name === "split" ? 0 : 1] as Expr;
