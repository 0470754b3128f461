/** The selected part of a program, with what surrounds it. What is costly to find out is found on first need. */
import { after, type Context, inside } from "../analysis/tree/facts.ts";
import { Scope } from "../analysis/tree/scope.ts";
import { namesIn } from "../analysis/tree/substitution.ts";
import type { Block, Condition, Stmt } from "../wsl/ast.ts";
import { skip } from "../wsl/build.ts";
import { type Item, itemsTo, type Position, replaceAt } from "../wsl/positions.ts";
import type { Request } from "./transformation.ts";

/** A selected item of any sort. */
export class Selection {
  readonly program: Block;
  readonly position: Position;
  readonly data: string;
  /** The scope of the whole program. */
  readonly outermost: Scope;
  /** The whole program, each item on the way, and last the one selected. */
  readonly path: readonly Item[];

  constructor(program: Block, { position, data, layout }: Request) {
    this.program = program;
    this.path = itemsTo(program, position);
    this.position = position.slice(0, this.path.length - 1);
    this.data = data.trim();
    this.outermost = Scope.of(layout);
  }

  get item(): Item {
    return this.path.at(-1) as Item;
  }

  /** The selected statement, or else the nearest one around the selection. */
  get site(): Site | undefined {
    return siteAt(this, this.path.length - 1);
  }

  /** The selected item's number among its parent's, from 0. */
  get index(): number {
    return (this.position.at(-1) ?? 1) - 1;
  }

  /** A new set of the names that the program has taken. */
  takenNames(): Set<string> {
    return namesIn(this.program, this.outermost);
  }

  /** The program with the selected item replaced; or, with `up`, an item that far above it. */
  replace(item: Item, up = 0): Block {
    return replaceAt(this.program, this.position.slice(0, this.position.length - up), item);
  }

  /** The same position in another program. */
  within(program: Block): Selection {
    return new Selection(program, { position: this.position, data: this.data, layout: this.outermost.layout });
  }

  /** Another selection in the same program. */
  at(position: Position): Selection {
    return new Selection(this.program, { position, data: this.data, layout: this.outermost.layout });
  }
}

function siteAt(selection: Selection, deepest: number): Site | undefined {
  const level = selection.path.findLastIndex(({ sort }, at) => at <= deepest && sort === "statement");
  return level < 0 ? undefined : new Site(selection, level);
}

/** A statement in its place. As a context, it is what holds just before the statement. */
export class Site implements Context {
  readonly selection: Selection;
  readonly position: Position;
  readonly statement: Stmt;
  /** The sequence that it is in, and its place there. */
  readonly block: Block;
  readonly index: number;
  /** The statement around it, and which of that one's blocks it is in, counted as `subBlocks` lists them. */
  readonly parent: Site | undefined;
  readonly branch: number;
  readonly scope: Scope;
  #facts: readonly Condition[] | undefined;

  constructor(selection: Selection, level: number) {
    this.selection = selection;
    this.position = selection.position.slice(0, level);
    this.statement = selection.path[level]?.node as Stmt;
    this.block = selection.path[level - 1]?.node as Block;
    this.index = (this.position.at(-1) as number) - 1;
    const parent = siteAt(selection, level - 1);
    this.parent = parent;
    this.branch = parent ? branchOf(parent.statement, this.position.slice(parent.position.length)) : 0;
    this.scope = parent ? parent.scope.inside(parent.statement, this.branch) : selection.outermost;
  }

  get data(): string {
    return this.selection.data;
  }

  get facts(): readonly Condition[] {
    const { parent, scope, branch } = this;
    this.#facts ??= after(this.earlier, {
      scope,
      get facts() {
        return parent ? inside(parent.statement, branch, parent).facts : [];
      },
    }).facts;
    return this.#facts;
  }

  get earlier(): Block {
    return this.block.slice(0, this.index);
  }

  get later(): Block {
    return this.block.slice(this.index + 1);
  }

  /** The statement that far along in the same sequence. */
  neighbour(offset: number): Site | undefined {
    const index = this.index + offset;
    return this.block[index] && this.selection.at(this.position.with(-1, index + 1)).site;
  }

  /** The program with `count` statements, from this one on, replaced. */
  replace(code: Block, count = 1): Block {
    const node = this.block.toSpliced(this.index, count, ...code);
    const sequence: Item = { sort: "statements", node: node.length > 0 ? node : [skip()] };
    return replaceAt(this.selection.program, this.position.slice(0, -1), sequence);
  }
}

function branchOf(statement: Stmt, [first = 1, second = 1]: Position): number {
  if (statement.kind === "actions") return second - 1;
  if (statement.kind === "where") return first === 1 ? 0 : second;
  return "arms" in statement || statement.kind === "join" ? first - 1 : 0;
}
