/** FermaT's positions: a list of child numbers, from 1, that leads from the whole program to one item in it. */
import type { Block, Definition, Stmt } from "./ast.ts";
import { type Component, components, type Item } from "./items.ts";
import { InputError } from "./note.ts";

export type { Item, Sort } from "./items.ts";
export type Position = readonly number[];

const root = (program: Block): Item => ({ sort: "statements", node: program });

export function children(item: Item): readonly Item[] {
  return components(item);
}

/** The items on the way to a position, the whole program apart. Numbers left over at a leaf are ignored. */
function path(program: Block, position: Position): readonly Component[] {
  const steps: Component[] = [];
  for (const number of position) {
    const parent = steps.at(-1) ?? root(program);
    const parts = components(parent);
    if (parts.length === 0 && !Array.isArray(parent.node)) break;
    const step = parts[number - 1];
    if (!step) {
      const where = `the ${parent.sort} at <${position.slice(0, steps.length)}>`;
      throw new InputError(
        `there is nothing at <${position}>: ${where} has ${parts.length} component${parts.length === 1 ? "" : "s"}`,
      );
    }
    steps.push(step);
  }
  return steps;
}

export function itemAt(program: Block, position: Position): Item {
  return path(program, position).at(-1) ?? root(program);
}

/** The whole program, then each item on the way to a position, and last the item there. */
export function itemsTo(program: Block, position: Position): readonly Item[] {
  return [root(program), ...path(program, position)];
}

/** Replaces an item by another of its sort. A statement may also be replaced by any number of statements. */
export function replaceAt(program: Block, position: Position, replacement: Item): Block {
  const steps = path(program, position);
  const { sort } = steps.at(-1) ?? root(program);
  if (sort === "statement" && replacement.sort === "statements") {
    const outer = position.slice(0, steps.length - 1);
    const block = itemAt(program, outer).node as Block;
    const index = (position[outer.length] as number) - 1;
    const node = [...block.slice(0, index), ...replacement.node, ...block.slice(index + 1)];
    return replaceAt(program, outer, { sort: "statements", node });
  }
  if (sort !== replacement.sort)
    throw new InputError(`the ${sort} at <${position}> cannot be replaced by ${replacement.sort}`);
  return steps.reduceRight<unknown>((node, step) => step.put(node as never), replacement.node) as Block;
}

const HOLDS_STATEMENTS = new Set([
  "statements",
  "statement",
  "guarded",
  "actions",
  "action",
  "definitions",
  "definition",
]);

/** Visits each statement and definition with its position, outermost first. */
export function forEachPosition(program: Block, visit: (node: Stmt | Definition, position: Position) => void): void {
  const walk = (item: Item, position: Position): void => {
    if (item.sort === "statement" || item.sort === "definition") visit(item.node, position);
    for (const [index, part] of components(item).entries())
      if (HOLDS_STATEMENTS.has(part.sort)) walk(part, [...position, index + 1]);
  };
  walk(root(program), []);
}

/** The first statement or definition whose origin has the line; failing that, the one that starts nearest above it. */
export function positionOfLine(program: Block, line: number): Position | undefined {
  let best: Readonly<{ line: number; position: Position }> | undefined;
  forEachPosition(program, ({ origin }, position) => {
    const nearest = origin.findLast((candidate) => candidate <= line);
    if (nearest !== undefined && nearest > (best?.line ?? 0)) best = { line: nearest, position };
  });
  return best?.position;
}
