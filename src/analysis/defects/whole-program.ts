/** One flow graph for all routines, for questions about storage, which they share. */
import type { Condition, Origin, Stmt } from "../../wsl/ast.ts";
import type { Field } from "../../wsl/layout.ts";
import { type FlowNode, flowNode, itemsOf, iterate, ordered, returns } from "../flow/graph.ts";
import { allRoutines, type Routines } from "../flow/routines.ts";
import { extentOf, type Lifted } from "../lifted.ts";
import type { Extent } from "../storage.ts";

export type Item = Stmt | Condition;

/** The node where the module has returned, and may be called again with its storage as it left it. */
const BETWEEN_CALLS = "between calls";

/** A procedure's end leads to all the places that call it, so there are more paths here than a run can take. */
export function wholeProgram(routines: Routines): FlowNode[] {
  const all = allRoutines(routines);
  const heads = new Map(all.flatMap(({ nodes }) => nodes.map((node) => [node, flowNode(node.name)] as const)));
  const ends = new Map(all.map((routine) => [routine, flowNode(routine === routines.main ? BETWEEN_CALLS : "end")]));
  const headOf = (node: FlowNode | undefined): FlowNode => heads.get(node as FlowNode) as FlowNode;
  for (const [routine, end] of ends)
    for (const node of routine.nodes) {
      let [piece, start] = [headOf(node), 0];
      for (const [index, statement] of node.body.entries()) {
        const callee = statement.kind === "invoke" ? routines.procedures.get(statement.name) : undefined;
        if (!callee) continue;
        const resumed = flowNode(node.name);
        Object.assign(piece, { body: node.body.slice(start, index + 1), next: [headOf(callee.nodes[0])] });
        ends.get(callee)?.next.push(resumed);
        [piece, start] = [resumed, index + 1];
      }
      const next = returns(node) ? [end] : node.next.map(headOf);
      Object.assign(piece, { body: node.body.slice(start), test: node.test, origin: node.origin, next });
    }
  const entry = headOf(routines.main.nodes[0]);
  ends.get(routines.main)?.next.push(entry);
  return ordered(flowNode("load", [], [entry]));
}

/** Two sets of bits. Where paths meet, each is the union of theirs. */
export type Bits = readonly [bigint, bigint];

type Problem = Readonly<{
  atLoad: Bits;
  step(bits: Bits, item: Item): Bits;
  /** Is shown what holds before each item, once that is known. */
  inspect(bits: Bits, item: Item, origin: Origin): void;
  /** Whether to follow the module into its next call. */
  calledAgain: boolean;
}>;

export function flowForward(nodes: readonly FlowNode[], { atLoad, step, inspect, calledAgain }: Problem): void {
  const before = nodes.map((_, index): Bits => (index === 0 ? atLoad : [0n, 0n]));
  iterate(nodes, (node) => {
    if (node.name === BETWEEN_CALLS && !calledAgain) return [];
    const [first, second] = itemsOf(node).reduce(step, before[node.index] as Bits);
    return node.next.filter(({ index }) => {
      const old = before[index] as Bits;
      const joined = [old[0] | first, old[1] | second] as const;
      before[index] = joined;
      return joined[0] !== old[0] || joined[1] !== old[1];
    });
  });
  for (const node of nodes) {
    let bits = before[node.index] as Bits;
    for (const item of itemsOf(node)) {
      inspect(bits, item, "origin" in item ? item.origin : node.origin);
      bits = step(bits, item);
    }
  }
}

/** Gives each distinct extent a bit. */
export class ExtentBits {
  readonly #bits = new Map<string, bigint>();
  readonly #atByte = new Map<number, bigint>();

  get all(): bigint {
    return (1n << BigInt(this.#bits.size)) - 1n;
  }

  add(extent: Extent): void {
    if (this.exactly(extent)) return;
    const bit = 1n << BigInt(this.#bits.size);
    this.#bits.set(`${extent.offset} ${extent.length}`, bit);
    for (let at = extent.offset; at < extent.offset + extent.length; at++)
      this.#atByte.set(at, (this.#atByte.get(at) ?? 0n) | bit);
  }

  exactly({ offset, length }: Extent): bigint {
    return this.#bits.get(`${offset} ${length}`) ?? 0n;
  }

  overlapping({ offset, length }: Extent): bigint {
    let bits = 0n;
    for (let at = offset; at < offset + length; at++) bits |= this.#atByte.get(at) ?? 0n;
    return bits;
  }
}

/** The fields that hold a byte, outermost first. */
function fieldsAt(offset: number, lifted: Lifted): Field[] {
  const within = (field: Field, at: number): Field[] => {
    if (at < field.offset || at >= field.offset + extentOf(field)) return [];
    return [field, ...(field.fields ?? []).flatMap((inner) => within(inner, (at - field.offset) % field.length))];
  };
  const outermost = lifted.fieldAt(offset);
  return outermost ? within(outermost, offset) : [];
}

/** What the source calls the bytes at an offset, and which of a statement's lines names them. */
export type Mention = (offset: number, origin: Origin) => Readonly<{ name: string; line: number }>;

export const mentions =
  (labels: ReadonlyMap<number, string>, lifted: Lifted): Mention =>
  (offset, origin) => {
    const fields = fieldsAt(offset, lifted);
    const field = fields.findLast(({ usedAt }) => origin.some((line) => usedAt.includes(line))) ?? fields.at(-1);
    const line = origin.find((one) => field?.usedAt.includes(one)) ?? origin.at(-1) ?? 0;
    return { name: field ? (labels.get(field.line) ?? field.name.toUpperCase()) : "a field with no name", line };
  };
