/** Between the rows of a printed program and the positions of its items. */
import type { Block, Definition, Stmt } from "../../wsl/ast.ts";
import { children, type Item, itemsTo, type Position } from "../../wsl/positions.ts";
import { type PrintedLine, printLines } from "../../wsl/printer.ts";
import { forEachStatement, rewriteStatements } from "../../wsl/statements.ts";
import type { Listing } from "./listing.ts";

export type Move = "out" | "in" | "previous" | "next";
export type Crumb = Readonly<{ title: string; position: Position }>;

/** What can be selected: code, and not its names and expressions. */
const CODE = new Set(["statements", "statement", "guarded", "actions", "action", "definitions", "definition"]);
const LISTS = new Set(["actions", "definitions"]);

const KINDS: Partial<Record<Stmt["kind"], string>> = {
  ...{ if: "IF", do: "DO", while: "WHILE", for: "FOR", forIn: "FOR", var: "VAR", where: "BEGIN", actions: "ACTIONS" },
  ...{ exit: "EXIT", call: "CALL", skip: "SKIP", abort: "ABORT", guardedIf: "D_IF", guardedDo: "D_DO", spec: "SPEC" },
  ...{ assign: "assignment", parallel: "assignment", assert: "assertion", invoke: "call", service: "!P" },
};

export class Selectable {
  static readonly #made = new WeakMap<Block, Selectable>();

  readonly listing: Listing;
  /** A copy in which no statement stands in two places, so that a row's statement tells its position. */
  readonly #program: Block;
  readonly #rows: readonly PrintedLine[];

  static of(program: Block): Selectable {
    const made = Selectable.#made.get(program) ?? new Selectable(program);
    Selectable.#made.set(program, made);
    return made;
  }

  private constructor(program: Block) {
    this.#program = unshared(program);
    this.#rows = printLines(this.#program);
    this.listing = { language: "wsl", rows: this.#rows };
  }

  /** The statement, definition or action that a row begins or continues. */
  positionAt(row: number): Position | undefined {
    const { node, text } = this.#rows[row] ?? {};
    const position = node && find({ sort: "statements", node: this.#program }, node);
    if (!position || node?.kind !== "actions") return position;
    const index = node.actions.findIndex(({ name }) => text?.trimStart().startsWith(`${name} ==`));
    return index < 0 ? position : [...position, 2, index + 1];
  }

  /** The longest beginning of a position at which there is code. */
  nearest(position: Position): Position {
    let item: Item | undefined = { sort: "statements", node: this.#program };
    const length = position.findIndex((number) => {
      item = item && children(item)[number - 1];
      return !item || !CODE.has(item.sort);
    });
    return length < 0 ? position : position.slice(0, length);
  }

  /** The first and last row of an item. One that shares a row with the statement around it has that row. */
  rowsOf(position: Position): readonly [first: number, last: number] {
    if (position.length === 0) return [0, this.#rows.length - 1];
    const item = itemsTo(this.#program, position).at(-1) as Item;
    const nodes = nodesIn(item);
    const heading = item.sort === "action" ? `${item.node.name} ==` : undefined;
    const isOwn = ({ node, text }: PrintedLine): boolean =>
      (!!node && nodes.has(node)) || (!!heading && text.trimStart().startsWith(heading));
    const first = this.#rows.findIndex(isOwn);
    return first < 0 ? this.rowsOf(position.slice(0, -1)) : [first, this.#rows.findLastIndex(isOwn)];
  }

  crumbs(position: Position): Crumb[] {
    return itemsTo(this.#program, position).flatMap((item, length, items) => {
      const isImplied = LISTS.has(item.sort) || (item.sort === "statements" && length > 0);
      const title = length === 0 ? "program" : titleOf(item, position[length - 1] ?? 0);
      return isImplied && length < items.length - 1 ? [] : [{ title, position: position.slice(0, length) }];
    });
  }

  /** Undefined where there is no code in that direction. */
  moved(position: Position, move: Move): Position | undefined {
    if (move === "out") return position.length > 0 ? position.slice(0, -1) : undefined;
    if (move !== "in" && position.length === 0) return undefined;
    const outer = move === "in" ? position : position.slice(0, -1);
    const parts = children(itemsTo(this.#program, outer).at(-1) as Item);
    const numbers = parts.flatMap(({ sort }, index) => (CODE.has(sort) ? [index + 1] : []));
    const at = move === "in" ? 0 : numbers.indexOf(position.at(-1) ?? 0) + (move === "next" ? 1 : -1);
    const number = numbers[at];
    return number === undefined ? undefined : [...outer, number];
  }
}

/** Kept, so that the printer knows an unchanged definition again. */
const copies = new WeakMap<Definition, Definition>();

function unshared(program: Block): Block {
  const copied = (block: Block): Block => rewriteStatements(block, (stmt) => ({ ...stmt }));
  function copyOf(definition: Definition): Definition {
    const copy = copies.get(definition) ?? { ...definition, body: copied(definition.body) };
    copies.set(definition, copy);
    return copy;
  }
  return program.flatMap((stmt) =>
    stmt.kind === "where"
      ? { ...stmt, body: copied(stmt.body), definitions: stmt.definitions.map(copyOf) }
      : copied([stmt]),
  );
}

function titleOf(item: Item, number: number): string {
  if (item.sort === "statement") return KINDS[item.node.kind] ?? item.node.kind;
  if (item.sort === "definition" || item.sort === "action") return item.node.name;
  return item.sort === "guarded" ? `arm ${number}` : item.sort === "statements" ? "sequence" : item.sort;
}

function find(item: Item, wanted: Stmt | Definition): number[] | undefined {
  if (item.node === wanted) return [];
  for (const [index, part] of children(item).entries()) {
    const rest = CODE.has(part.sort) ? find(part, wanted) : undefined;
    if (rest) return [index + 1, ...rest];
  }
  return undefined;
}

function nodesIn(item: Item): Set<unknown> {
  const nodes = new Set<unknown>();
  function add(part: Item): void {
    nodes.add(part.node);
    if (part.sort === "statements") forEachStatement(part.node, (stmt) => nodes.add(stmt));
    else for (const inner of children(part)) if (CODE.has(inner.sort)) add(inner);
  }
  add(item);
  return nodes;
}
