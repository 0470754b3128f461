/** The explored flow of a routine, and the part of it that makes a procedure. */
import type { Origin } from "../../wsl/ast.ts";
import { aborts, type FlowNode } from "../flow/graph.ts";
import type { State } from "./machine.ts";

/**
 * A point in one routine's flow. `code` runs a node; `call` calls the procedure at one, and has a successor for each
 * outcome; `dispatch` is a register branch. `escape` leaves the routine for a node, `leave` leaves it by a register
 * branch that only the caller can resolve, and `lost` is a register branch to no known place.
 */
export type Point = {
  kind: "code" | "call" | "dispatch" | "escape" | "leave" | "lost";
  node: FlowNode;
  state: State;
  next: Point[];
  /** For a dispatch, the offset for which each successor is taken; the last may have none. */
  cases: number[];
  /** For a call, whether it has a return address of its own, rather than being a jump to the procedure. */
  linked: boolean;
  callee?: Context;
  /** For a call, the lines of the branch that makes it. */
  origin: Origin;
  /** For a dispatch, whether the register's value was lost. */
  guessed?: boolean;
  order: number;
  pending: boolean;
};

export type Context = {
  entry: FlowNode;
  /** The variables that may hold its return address. */
  links: ReadonlySet<string>;
  /** The first is where it starts. */
  points: Point[];
  /** Its `escape` and `leave` points. */
  outcomes: Point[];
};

export const hasGuess = ({ points }: Context): boolean => points.some(({ guessed }) => guessed);

export function reachable(start: Point): Point[] {
  const points = new Set([start]);
  for (const point of points) for (const next of point.next) points.add(next);
  return [...points];
}

/** The points of a procedure, with ways out in place of the code that never returns; none, if nothing returns. */
export function trimmed(start: Point, isReturn: (point: Point) => boolean): Point[] {
  const points = reachable(start);
  const before = new Map(points.map((point): [Point, Point[]] => [point, []]));
  for (const point of points) for (const next of point.next) before.get(next)?.push(point);
  const kept = new Set(points.filter(isReturn));
  for (const point of kept) for (const previous of before.get(point) ?? []) kept.add(previous);
  if (!kept.has(start)) return [];

  for (const point of kept) {
    for (const next of point.next) {
      if (kept.has(next) || (next.kind !== "code" && next.kind !== "call") || isPrivateTail(next, point))
        kept.add(next);
      else Object.assign(next, { kind: "escape", next: [], order: ESCAPES_LAST + next.node.index });
    }
  }
  return reachable(start);
}

export const ESCAPES_LAST = 1e6;

/** Code on the way out that nothing else uses, or that only aborts, reads best where it is. */
function isPrivateTail(point: Point, from: Point): boolean {
  if (point.kind !== "code") return false;
  const isOwn =
    from.kind === "code" &&
    point.node.from.length === 1 &&
    point.next.every(({ kind }) => kind === "code" || kind === "escape");
  return isOwn || abortsSoon(point.node);
}

/** The nodes that must run from here on, as far as a few. */
export function straightRun(start: FlowNode): FlowNode[] {
  const run = [start];
  for (let node = start; node.next.length === 1 && run.length < 5; run.push(node)) node = node.next[0] as FlowNode;
  return run;
}

const abortsSoon = (node: FlowNode): boolean => straightRun(node).some(aborts);
