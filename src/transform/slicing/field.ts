/** The lines of an assembler module that decide the values of one of its fields. */
import { effectsOf, targetsOf } from "../../analysis/tree/effects.ts";
import { mentions } from "../../analysis/tree/substitution.ts";
import type { Block, Expr, Term } from "../../wsl/ast.ts";
import { assign, choice, field as member, number, variable } from "../../wsl/build.ts";
import type { Field, Layout } from "../../wsl/layout.ts";
import { InputError } from "../../wsl/note.ts";
import { printTerm } from "../../wsl/printer.ts";
import { forEachStatement, mapAllTerms, rewriteStatements, termsOf } from "../../wsl/statements.ts";
import { isCondition, rewriteTerm, rootName } from "../../wsl/terms.ts";
import { orSkip } from "../shapes.ts";
import { scopeForSlicing, slice } from "./slice.ts";

export type FieldSlice = Readonly<{
  /** The statements that set the field, and all that they depend on. It is SKIP if none does. */
  program: Block;
  /** The source lines of those statements, ascending. */
  lines: readonly number[];
  /** The lines that define the field, and the others that the slice names. */
  definitions: readonly number[];
}>;

type Named = Readonly<{ place: Expr; field: Field }>;

function namedFields(fields: readonly Field[], base?: Expr): Named[] {
  return fields.flatMap((field) => {
    const place = base ? member(base, field.name) : variable(field.name);
    // A member of a table's element has no one place.
    return [{ place, field }, ...(field.count === undefined ? namedFields(field.fields ?? [], place) : [])];
  });
}

/** A name that collides with one of WSL's has gained an underscore. */
const spelling = (name: string): string => name.toLowerCase().replace(/_+$/, "");

/**
 * Slices structured WSL for every value that a field is given. The name, in any case, is that of a field (`GAUGE` or
 * `card.gauge`) or of a variable (`return_code`). It rests on `SLICE_ASSUMPTION`.
 */
export function sliceField(structured: Block, layout: Layout, name: string): FieldSlice {
  const fields = namedFields(layout.fields);
  const place = placeNamed(name, fields, structured, layout);
  const usedAt = fields.find((it) => it.place === place)?.field.usedAt ?? [];
  const watched = withFoldedUses(structured, place, new Set(usedAt));
  const program = slice(watched, { throughout: [place], atEnd: [FOLDED] }, layout);
  const lines = new Set<number>();
  forEachStatement(program, (statement) => {
    if (statement.kind !== "comment" && statement.kind !== "skip") for (const line of statement.origin) lines.add(line);
  });
  const named = fields.filter((it) => it.place === place || it.field.usedAt.some((line) => lines.has(line)));
  const uses = variable(`${rootName(place)}_uses`);
  return {
    program: orSkip(mapAllTerms(program, (whole) => rewriteTerm(whole, (term) => (term === FOLDED ? uses : term)))),
    lines: ascending(lines),
    definitions: ascending(named.map(({ field }) => field.line)),
  };
}

const FOLDED = variable(" folded");

/**
 * Restructuring folds a work field into the statements that use it. They come from lines that name the field, but no
 * longer name it themselves; all that they read is wanted in its stead, and is gathered in FIELD_uses.
 */
function withFoldedUses(program: Block, place: Expr, usedAt: ReadonlySet<number>): Block {
  const root = rootName(place) as string;
  return rewriteStatements(program, (statement) => {
    if (!statement.origin.some((line) => usedAt.has(line))) return statement;
    const terms = termsOf(statement);
    if (terms.length === 0 || terms.some((term) => mentions(term, root))) return statement;
    const targets: readonly Term[] = targetsOf(statement);
    const read = terms.flatMap((term) =>
      targets.includes(term) ? [] : isCondition(term) ? choice(term, number(1), number(0)) : term,
    );
    const watch = assign(FOLDED, { kind: "sequence", items: [FOLDED, ...read] }, statement.origin);
    return [watch, statement.kind === "while" ? { ...statement, body: [...statement.body, watch] } : statement];
  });
}

const ascending = (lines: Iterable<number>): number[] =>
  [...new Set(lines)].filter((line) => line > 0).sort((x, y) => x - y);

function placeNamed(name: string, fields: readonly Named[], program: Block, layout: Layout): Expr {
  const lower = name.toLowerCase();
  const found =
    fields.find(({ place, field }) => [printTerm(place), field.name].includes(lower)) ??
    fields.find(({ field }) => spelling(field.name) === spelling(name));
  if (found) return found.place;
  const scope = scopeForSlicing(program, layout);
  if (scope.isPlain(lower) && effectsOf(program, scope).writes.has(lower)) return variable(lower);
  if (namedFields(layout.records).some(({ field }) => spelling(field.name) === spelling(name)))
    throw new InputError(`${name} is in a DSECT, so it has no storage of its own: name the area that it is laid over`);
  const near = fields.map(({ field }) => field.name).filter((it) => it.startsWith(lower.slice(0, 3)));
  const hint =
    near.length > 0
      ? `; did you mean ${near
          .slice(0, 4)
          .map((it) => it.toUpperCase())
          .join(" or ")}?`
      : "";
  throw new InputError(`there is no field ${JSON.stringify(name)}${hint}`);
}
