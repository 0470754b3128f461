/** Finds the branches that look like calls, before anything is known about where register branches go. */

import type { Stmt } from "../../wsl/ast.ts";
import { constantOf } from "../algebra/linear.ts";
import { effectsOf } from "../flow/effects.ts";
import { type FlowNode, noOf, returns, yesOf } from "../flow/graph.ts";
import { INITIAL, type Machine, storedValue } from "./machine.ts";
import { targetsNear } from "./raw-system.ts";
import { exactAtom } from "./values.ts";

export type Calls = Readonly<{
  /** For a node that ends in a call, the register that holds the return address. */
  links: ReadonlyMap<FlowNode, string>;
  /** For a node that is called directly, the registers by which it is. */
  entries: ReadonlyMap<FlowNode, ReadonlySet<string>>;
  /** The nodes that the main program reaches if every call comes back. */
  mainline: ReadonlySet<FlowNode>;
}>;

const REGISTER = /^r\d+$/;

export function findCalls(machine: Machine): Calls {
  const { system } = machine;
  const links = new Map<FlowNode, string>();
  const entries = new Map<FlowNode, Set<string>>();
  const returnPoints = new Map<FlowNode, FlowNode[]>();
  for (const node of system.nodes) {
    const link = node.next.length === 1 ? linkOf(node, machine) : undefined;
    if (!link) continue;
    links.set(node, link.register);
    returnPoints.set(node, link.returns);
    if (yesOf(node) !== system.dispatch)
      entries.set(yesOf(node), (entries.get(yesOf(node)) ?? new Set<string>()).add(link.register));
  }

  // Each further entry of the module is called by R14, from outside if not from within.
  for (let choice = pastEmpty(system.entry); entryChosenBy(choice) !== undefined; choice = noOf(choice)) {
    const entry = yesOf(choice);
    entries.set(entry, (entries.get(entry) ?? new Set<string>()).add("r14"));
  }

  const mainline = new Set([system.entry, ...system.nodes.filter((node) => node === system.finish || returns(node))]);
  for (const node of mainline) {
    const landings = returnPoints.get(node);
    for (const next of landings ?? node.next) {
      if (landings && entries.has(next)) break;
      if (next !== system.dispatch && !entries.has(next)) mainline.add(next);
    }
  }
  return { links, entries, mainline };
}

const pastEmpty = (node: FlowNode): FlowNode =>
  node.body.length === 0 && node.next.length === 1 && node.name === "start" ? pastEmpty(yesOf(node)) : node;

/** The offset in a test of `entry_point`. */
export const entryChosenBy = ({ test }: FlowNode): number | undefined =>
  test?.kind === "relation" && test.left.kind === "variable" && test.left.name === "entry_point"
    ? constantOf(test.right)
    : undefined;

function linkOf(node: FlowNode, machine: Machine): Readonly<{ register: string; returns: FlowNode[] }> | undefined {
  const { system } = machine;
  const target = yesOf(node);
  const candidates = node.body
    .slice(-4)
    .flatMap((statement) => effectsOf(statement).defines)
    .filter((name) => REGISTER.test(name));
  if (candidates.length === 0 || target.test) return undefined;
  const state = machine.run(node.body, INITIAL);
  const last = node.body.at(-1) as Stmt;

  for (const register of candidates.reverse()) {
    const address = exactAtom(machine.read(state, register));
    if (address?.base !== machine.module) continue;
    const isLinkInstruction =
      last.kind === "assign" &&
      effectsOf(last).defines[0] === register &&
      !effectsOf(last).uses.some((name) => REGISTER.test(name));
    const landsOnCode = machine.isCode(address);
    if (!isLinkInstruction && !(landsOnCode && target.from.length > 1 && target !== system.dispatch)) continue;
    // A link to just past inline data is a way to load the data's address.
    if (!landsOnCode && target.index === node.index + 1) continue;
    const landings = targetsNear(system, address.offset).map((offset) => system.targets.get(offset) as FlowNode);
    if (landings.length > 0 && (target === system.dispatch || mayReturnBy(register, target, machine)))
      return { register, returns: landings };
  }
  return undefined;
}

const FURTHEST_LOOK = 300;

/** Whether a register is branched on, copied or saved before it is changed. */
export function mayReturnBy(register: string, start: FlowNode, { system }: Machine): boolean {
  const reached = new Set([start]);
  for (const node of reached) {
    if (reached.size > FURTHEST_LOOK) return true;
    const event = node.body.find(
      (statement) => passesOn(register, statement) || effectsOf(statement).defines.includes(register),
    );
    if (event && passesOn(register, event)) return true;
    if (event) continue;
    // A register branch may be the return from a nested call, after which anything may follow.
    if (node.next[0] === system.dispatch) return true;
    for (const next of node.next) reached.add(next);
  }
  return false;
}

function passesOn(register: string, statement: Stmt): boolean {
  if (statement.kind !== "assign") return false;
  const { uses, loads } = effectsOf(storedValue(statement) ?? statement.value);
  return uses.includes(register) && !loads.some((place) => effectsOf(place).uses.includes(register));
}
