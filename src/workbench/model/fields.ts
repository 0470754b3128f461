/** The fields of a module, and the statements that read and write each. */
import { extentOf } from "../../analysis/lifted.ts";
import type { Expr, Origin, Stmt, Term } from "../../wsl/ast.ts";
import type { Field, Layout } from "../../wsl/layout.ts";
import { procedures } from "../../wsl/library/index.ts";
import { forEachStatement, termsOf } from "../../wsl/statements.ts";
import { isPlace, subterms } from "../../wsl/terms.ts";
import type { Routine } from "./routines.ts";

/** Bytes of a top-level field, or of a record that pointers are laid over. */
type Span = Readonly<{ root: Field; offset: number; length: number }>;

export type FieldEntry = Span & Readonly<{ field: Field; path: string; depth: number; mapped: boolean }>;

export type Access = "read" | "write" | "address";
export type Use = Span & Readonly<{ access: Access; routine: string; origin: Origin }>;

/** Every field, each before those inside it. */
export function fieldEntries({ fields, records }: Layout): FieldEntry[] {
  const within = (outer: FieldEntry): FieldEntry[] => [
    outer,
    ...(outer.field.fields ?? []).flatMap((field) =>
      within({
        ...{ ...outer, field, offset: outer.offset + field.offset, length: extentOf(field) },
        ...{ path: `${outer.path}.${field.name}`, depth: outer.depth + 1 },
      }),
    ),
  ];
  const top = (mapped: boolean) => (field: Field) =>
    within({ root: field, field, offset: 0, length: extentOf(field), path: field.name, depth: 0, mapped });
  return [...fields.flatMap(top(false)), ...records.flatMap(top(true))];
}

export function describeType({ type, length, count, scale }: Field): string {
  const digits = type === "packed" ? 2 * length - 1 : length;
  const places = scale ? `, ${scale} after the point` : "";
  const size = type === "packed" || type === "zoned" ? `, ${digits} digits${places}` : "";
  return `${count === undefined ? "" : `${count} × `}${type}${size}`;
}

/** A place that names a field. `field` is the innermost one named, and `exact` says that no subscript has varied. */
type Named = Span & Readonly<{ field: Field; exact: boolean }>;

export class FieldUses {
  readonly #byRoot = new Map<Field, Use[]>();
  readonly #fields: ReadonlyMap<string, Field>;
  readonly #records: ReadonlyMap<string, Field>;

  constructor(layout: Layout, routines: readonly Routine[]) {
    this.#fields = new Map(layout.fields.map((field) => [field.name, field]));
    this.#records = new Map(layout.records.map((field) => [field.name, field]));
    for (const { name, body } of routines) forEachStatement(body, (stmt) => this.#addStatement(stmt, name));
  }

  /** Whether the program names no field at all, as raw WSL does not. */
  get areUnknown(): boolean {
    return this.#byRoot.size === 0;
  }

  /** Those that touch any of its bytes, under whatever name. */
  of({ root, offset, length }: Span): Use[] {
    const uses = this.#byRoot.get(root) ?? [];
    return uses.filter((use) => use.offset < offset + length && offset < use.offset + use.length);
  }

  #addStatement(stmt: Stmt, routine: string): void {
    const add = (term: Term, access: Access): void => {
      const named = isPlace(term) ? this.#resolve(term) : undefined;
      if (!named) {
        const inner = term.kind === "builtin" && term.name === "ADDRESS_OF" ? "address" : "read";
        for (const part of subterms(term)) add(part, inner);
        return;
      }
      const uses = this.#byRoot.get(named.root) ?? [];
      uses.push({ ...named, access, routine, origin: stmt.origin });
      this.#byRoot.set(named.root, uses);
      for (let place: Term = term; "base" in place; place = place.base)
        for (const subscript of subterms(place).slice(1)) add(subscript, "read");
    };
    for (const [index, term] of termsOf(stmt).entries()) for (const access of accessOf(stmt, index)) add(term, access);
  }

  #resolve(place: Expr): Named | undefined {
    const whole = (root: Field | undefined): Named | undefined =>
      root && { root, field: root, offset: 0, length: extentOf(root), exact: true };
    if (place.kind === "variable") return whole(this.#fields.get(place.name));
    if (!("base" in place)) return undefined;
    const outer = this.#resolve(place.base);
    if (place.kind !== "field") return outer && narrowed(outer, place);
    if (!outer) return whole(this.#records.get(place.name));
    const field = outer.field.fields?.find(({ name }) => name === place.name);
    return field ? { ...outer, field, offset: outer.offset + field.offset, length: extentOf(field) } : outer;
  }
}

/** The bytes that constant subscripts pick. An element of an array stands for every element. */
function narrowed(outer: Named, place: Expr): Named {
  if (!outer.exact || (place.kind !== "segment" && place.kind !== "range")) return outer;
  const [start, other] = subterms(place)
    .slice(1)
    .map((term) => (term.kind === "number" ? Number(term.value) : undefined));
  if (start === undefined || other === undefined) return { ...outer, exact: false };
  const offset = outer.offset + start - 1;
  const length = place.kind === "range" ? other - start + 1 : other;
  return outer.field.count === undefined ? { ...outer, offset, length } : outer;
}

/** What a statement does with the term that `termsOf` lists at `index`. */
function accessOf(stmt: Stmt, index: number): readonly Access[] {
  if (stmt.kind === "assign" || stmt.kind === "parallel") return [index % 2 === 0 ? "write" : "read"];
  if (!("results" in stmt) || index < stmt.args.length) return ["read"];
  const updates = stmt.kind === "invoke" || procedures.get(stmt.name)?.twin.args.includes("target");
  return updates ? ["read", "write"] : ["write"];
}
