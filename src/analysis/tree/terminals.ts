/**
 * Terminal values, proper sequences, global substitution and incrementation, as Ward's paper defines them.
 *
 * The depth of a statement is the number of DO loops around it, within the block in hand. A terminal statement is one
 * that ends the block; its terminal value is the number of loops around the block that it leaves.
 */
import type { Action, Block, Stmt } from "../../wsl/ast.ts";
import { exit } from "../../wsl/build.ts";
import { flatMapBlock, isSkip, mapBlocks, subBlocks } from "../../wsl/statements.ts";

/** All that these need to know of a scope. */
export type Calls = Readonly<{ callsReturn: boolean }>;

const regularity = new WeakMap<readonly Action[], boolean>();

export function isRegular(actions: readonly Action[]): boolean {
  const regular =
    regularity.get(actions) ?? actions.every(({ body }) => terminalValues(body, { callsReturn: false }).size === 0);
  regularity.set(actions, regular);
  return regular;
}

/** The terminal values with which a block can end. ABORT has none, nor has a CALL that does not return. */
export function terminalValues(block: Block, calls: Calls): Set<number> {
  const values = new Set([0]);
  for (const statement of block) {
    if (!values.delete(0)) break;
    for (const value of valuesOf(statement, calls)) values.add(value);
  }
  return values;
}

function valuesOf(statement: Stmt, calls: Calls): readonly number[] {
  const inner = (): number[] => subBlocks(statement).flatMap((block) => [...terminalValues(block, calls)]);
  switch (statement.kind) {
    case "abort":
      return [];
    case "call":
      return calls.callsReturn && statement.action !== "Z" ? [0] : [];
    case "exit":
      return [statement.loops];
    case "do":
      return inner().flatMap((value) => (value > 0 ? [value - 1] : []));
    case "if":
    case "guardedIf":
    case "var":
      return inner();
    case "where":
      return [...terminalValues(statement.body, calls)];
    case "actions":
      return [0];
    default:
      return [0, ...inner()];
  }
}

/** Whether control can reach the statement that follows. */
export const fallsThrough = (block: Block, calls: Calls): boolean => terminalValues(block, calls).has(0);

/** The blocks of a statement that an EXIT or a CALL can leave: not actions, and not definitions. */
export function openBlocks(statement: Stmt): readonly Block[] {
  if (statement.kind === "actions") return [];
  return statement.kind === "where" ? [statement.body] : subBlocks(statement);
}

export function mapOpenBlocks(statement: Stmt, map: (block: Block) => Block): Stmt {
  if (statement.kind === "actions") return statement;
  if (statement.kind !== "where") return mapBlocks(statement, map);
  const body = map(statement.body);
  return body === statement.body ? statement : { ...statement, body };
}

/** The first statement, reachable or not, that passes a test. It is given its depth. */
export function findOpen(block: Block, test: (statement: Stmt, depth: number) => boolean, depth = 0): Stmt | undefined {
  for (const statement of block) {
    if (test(statement, depth)) return statement;
    for (const inner of openBlocks(statement)) {
      const found = findOpen(inner, test, depth + Number(statement.kind === "do"));
      if (found) return found;
    }
  }
  return undefined;
}

/** Replaces statements, innermost first, wherever `findOpen` looks. */
export function mapOpen(block: Block, map: (statement: Stmt, depth: number) => Stmt | Block, depth = 0): Block {
  return flatMapBlock(block, (statement) =>
    map(
      mapOpenBlocks(statement, (inner) => mapOpen(inner, map, depth + Number(statement.kind === "do"))),
      depth,
    ),
  );
}

export const firstExit = (block: Block): Stmt | undefined =>
  findOpen(block, (statement, depth) => statement.kind === "exit" && statement.loops > depth);

export const firstCall = (block: Block): Stmt | undefined => findOpen(block, ({ kind }) => kind === "call");

/** A proper sequence can be left only at its end. */
export const isProper = (block: Block): boolean => !firstExit(block) && !firstCall(block);

/** A simple terminal statement. `sealed` says that it is inside a VAR, a WHERE, or a loop other than DO. */
export type End = Readonly<{ statement: Stmt | undefined; depth: number; value: number; sealed: boolean }>;

/** Whether falling off a block ends the whole; whether leaving all `depth` loops does; and where the block is. */
type Place = Readonly<{ last: boolean; lastLoop: boolean; depth: number; sealed: boolean }>;

const WHOLE: Place = { last: true, lastLoop: false, depth: 0, sealed: false };

/**
 * Global substitution. What `substitute` gives for a terminal statement replaces it if it is an EXIT, and otherwise
 * follows it. Where it gives nothing, nothing changes.
 */
export function substituteEnds(block: Block, calls: Calls, substitute: (end: End) => Block | undefined): Block {
  function inBlock(statements: Block, place: Place): Block {
    if (place.last && isSkip(statements))
      return substitute({ statement: statements[0], depth: 0, value: 0, sealed: false }) ?? statements;
    const middle = { ...place, last: false };
    let remaining = statements.length;
    return flatMapBlock(statements, (statement) => inStatement(statement, --remaining === 0 ? place : middle));
  }

  function inStatement(statement: Stmt, place: Place): Stmt | Block {
    const { last, lastLoop, depth, sealed } = place;
    if (statement.kind === "exit" && statement.loops > 0) {
      const value = statement.loops - depth;
      const isTerminal = value > 0 || (value === 0 && lastLoop);
      return (isTerminal ? substitute({ statement, depth, value, sealed }) : undefined) ?? statement;
    }
    if (statement.kind === "if" || statement.kind === "guardedIf")
      return mapBlocks(statement, (body) => inBlock(body, place));
    if (statement.kind === "do") {
      const inner = { last: false, lastLoop: depth === 0 ? last : lastLoop, depth: depth + 1, sealed };
      return mapBlocks(statement, (body) => inBlock(body, inner));
    }
    const whole = mapOpenBlocks(statement, (body) => inBlock(body, { ...place, last: false, sealed: true }));
    const added = last && fallsThrough([statement], calls) && substitute({ statement, depth, value: 0, sealed });
    return added ? [whole, ...added] : whole;
  }

  return inBlock(block, WHOLE);
}

export function endsOf(block: Block, calls: Calls): End[] {
  const ends: End[] = [];
  substituteEnds(block, calls, (end) => void ends.push(end));
  return ends;
}

/** The end as it would be with a terminal value greater by `amount`. */
export const raised = ({ statement, depth, value }: End, amount: number): Block => [
  exit(value + depth + amount, statement?.origin),
];

/** S + (n, m): raises by `amount` each terminal value that is at least `from`. */
export function increment(block: Block, calls: Calls, amount: number, from = 0): Block {
  if (amount === 0) return block;
  return substituteEnds(block, calls, (end) => (end.value >= from ? raised(end, amount) : undefined));
}
