/** What the names in a piece of WSL stand for: the definitions and actions around it, and a lifted module's fields. */

import type { Action, Block, Definition, Stmt } from "../../wsl/ast.ts";
import type { Field, Layout } from "../../wsl/layout.ts";
import { flatMapBlock, mapBlocks } from "../../wsl/statements.ts";
import type { Locations } from "./locations.ts";
import { STORAGE } from "./locations.ts";
import { isRegular } from "./terminals.ts";

/** A definition, with the scope of its body. */
export type Defined = Readonly<{ definition: Definition; scope: Scope }>;
export type System = Readonly<{ actions: readonly Action[]; byName: ReadonlyMap<string, Action>; scope: Scope }>;

export const keyOf = ({ kind, name }: Pick<Definition, "kind" | "name">): string => `${kind} ${name}`;

const fieldsByName = new WeakMap<Layout, ReadonlyMap<string, Field>>();

function fieldsOf(layout: Layout): ReadonlyMap<string, Field> {
  const fields = fieldsByName.get(layout) ?? new Map(layout.fields.map((field) => [field.name, field]));
  fieldsByName.set(layout, fields);
  return fields;
}

export class Scope {
  static readonly #shared = new WeakMap<object, Scope>();

  readonly layout: Layout | undefined;
  /** If given, indexes are trusted to stay within their fields, and pointers to reach nothing but this. */
  readonly pointedAt: Locations | undefined;
  readonly #fields: ReadonlyMap<string, Field>;
  #definitions: ReadonlyMap<string, Defined> = new Map();
  #system: System | undefined;
  readonly #inner = new WeakMap<Stmt, Scope>();

  /** The scope of a whole program. */
  constructor(layout?: Layout, pointedAt?: Locations) {
    this.layout = layout;
    this.pointedAt = pointedAt;
    this.#fields = layout ? fieldsOf(layout) : new Map();
  }

  /** The same, shared, so that what has been found out about a program's definitions is kept. */
  static of(layout: Layout | undefined): Scope {
    const scope = Scope.#shared.get(layout ?? Scope) ?? new Scope(layout);
    Scope.#shared.set(layout ?? Scope, scope);
    return scope;
  }

  /** The storage that a pointer may reach. */
  get anywhere(): Iterable<string> {
    return this.pointedAt ?? (this.layout ? [STORAGE] : []);
  }

  get system(): System | undefined {
    return this.#system;
  }

  /** In a regular action system every action ends in a CALL, so none of them ever returns. */
  get callsReturn(): boolean {
    return !this.#system || !isRegular(this.#system.actions);
  }

  field(name: string): Field | undefined {
    return this.#fields.get(name);
  }

  /** Whether a name is an ordinary variable, which shares its storage with no other. */
  isPlain(name: string): boolean {
    return !this.layout || !(name === "a" || name === this.layout.module || this.#fields.has(name));
  }

  action(name: string): Action | undefined {
    return this.#system?.byName.get(name);
  }

  find(kind: Definition["kind"], name: string): Defined | undefined {
    return this.findKey(keyOf({ kind, name }));
  }

  findKey(key: string): Defined | undefined {
    return this.#definitions.get(key);
  }

  /** The scope of one of a statement's blocks, counted as `subBlocks` lists them. */
  inside(statement: Stmt, branch = 0): Scope {
    if (statement.kind !== "where" && statement.kind !== "actions") return this;
    const inner = this.#inner.get(statement) ?? this.#enter(statement);
    this.#inner.set(statement, inner);
    const definition = statement.kind === "where" ? statement.definitions[branch - 1] : undefined;
    return (definition && inner.find(definition.kind, definition.name)?.scope) ?? inner;
  }

  #enter(statement: Stmt): Scope {
    const inner = this.#copy();
    if (statement.kind === "actions")
      inner.#system = {
        actions: statement.actions,
        byName: new Map(statement.actions.map((action) => [action.name, action])),
        scope: inner,
      };
    if (statement.kind !== "where") return inner;
    const definitions = new Map(this.#definitions);
    const scope = this.#copy();
    for (const definition of statement.definitions) definitions.set(keyOf(definition), { definition, scope });
    inner.#definitions = definitions;
    scope.#definitions = definitions;
    scope.#system = undefined;
    return inner;
  }

  #copy(): Scope {
    const copy = new Scope(this.layout, this.pointedAt);
    copy.#definitions = this.#definitions;
    copy.#system = this.#system;
    return copy;
  }
}

/** Maps a statement's blocks, each with its scope and its number. */
export function mapBranches<T extends Stmt>(
  statement: T,
  scope: Scope,
  map: (block: Block, scope: Scope, branch: number) => Block,
): T {
  let branch = 0;
  return mapBlocks(statement, (block) => map(block, scope.inside(statement, branch), branch++));
}

/** Replaces every statement at any depth, innermost first. `rewrite` is also given the statement as it was. */
export function rewriteInScope(
  block: Block,
  scope: Scope,
  rewrite: (statement: Stmt, scope: Scope, original: Stmt) => Stmt | Block,
): Block {
  const inner = (body: Block, within: Scope): Block => rewriteInScope(body, within, rewrite);
  return flatMapBlock(block, (statement) => rewrite(mapBranches(statement, scope, inner), scope, statement));
}
