/** Finds storage that is addressed through what a system service left in a register. */
import type { Block, Expr, Origin, Stmt, Term } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";
import { forEachStatement } from "../../wsl/statements.ts";
import { someTerm, subterms } from "../../wsl/terms.ts";
import { isCallOf } from "../algebra/traps.ts";
import { effectsOf } from "../flow/effects.ts";
import { type FlowNode, itemsOf, iterate, returns } from "../flow/graph.ts";
import { callOrder, type Routine, type Routines } from "../flow/routines.ts";
import type { Lifted } from "../lifted.ts";
import { addressOfStored, type Stored } from "../storage.ts";

/** Why a value may be undefined, as bits: for one of these two causes, or because a parameter of the routine is. */
type Causes = number;
const SERVICE: Causes = 1;
const UNMARKED: Causes = 2;
const parameterBit = (index: number): Causes => (index < 28 ? 4 << index : 0);

type State = Map<string, Causes>;
/** Folding puts `undefined()` in a register's place. This stands for it in a state, from each service until its first use. */
const LEFT_BY_SERVICE = "undefined()";
type Access = Readonly<{ origin: Origin; stores: boolean; causes: Causes }>;
/** A routine's results, and the accesses that depend on its parameters. */
type Summary = Readonly<{ results: readonly Causes[]; accesses: readonly Access[] }>;

export function undefinedRegisters(routines: Routines, raw: Block, lifted: Lifted): Note[] {
  const summaries = new Map<string, Summary>();
  const faults: Access[] = [];
  for (const routine of callOrder(routines).flat()) {
    const { results, accesses } = summaryOf(routine, summaries, lifted);
    faults.push(...accesses.filter(({ causes }) => causes & (SERVICE | UNMARKED)));
    summaries.set(routine.name, { results, accesses: accesses.filter(({ causes }) => causes >= parameterBit(0)) });
  }
  const lineOf = accessLines(faults.length > 0 ? raw : []);
  return faults.map((access) => noteOf(access, lineOf(access)));
}

/** A statement may stand for several instructions. Its access is taken to be the last of that kind among them. */
function accessLines(raw: Block): (access: Access) => number {
  const [storing, loading] = [new Set<number | undefined>(), new Set<number | undefined>()];
  forEachStatement(raw, (statement) => {
    if (effectsOf(statement).stores.length > 0) storing.add(statement.origin[0]);
    if (effectsOf(statement).loads.length > 0) loading.add(statement.origin[0]);
  });
  return ({ origin, stores }) =>
    origin.findLast((line) => (stores ? storing : loading).has(line)) ?? origin.at(-1) ?? 0;
}

function noteOf({ stores, causes }: Access, line: number): Note {
  const why =
    causes & UNMARKED
      ? "where the edit before it marks no digit, the register keeps what a system service left in it"
      : "a system service has used it since it was set";
  const message = `this ${stores ? "stores" : "reads"} through a register that may be undefined: ${why}`;
  return { code: "undefined-register", line, message };
}

/** Only what passes on an address counts: masking or shifting is the usual way to be rid of a register's old bits. */
function causesOf(term: Term, state: State): Causes {
  if (term.kind === "variable") return state.get(term.name) ?? 0;
  if (isCallOf(term, "undefined")) return state.get(LEFT_BY_SERVICE) ?? 0;
  if (isCallOf(term, "edit_mark", "edit_mark31")) {
    const old = causesOf(term.args[3] as Expr, state);
    return old & SERVICE ? (old & ~SERVICE) | UNMARKED : old;
  }
  if (term.kind === "choice") return causesOf(term.ifTrue, state) | causesOf(term.ifFalse, state);
  const isSum = term.kind === "operation" && (term.operator === "+" || term.operator === "-");
  if (!isSum && !isCallOf(term, "addr24", "addr31", "wrap")) return 0;
  const parts = term.kind === "operation" && term.operator === "-" ? term.args.slice(0, 1) : subterms(term);
  return parts.reduce((causes, part) => causes | causesOf(part, state), 0);
}

/** A callee's causes, in its caller's terms. */
const passed = (causes: Causes, args: readonly Expr[], state: State): Causes =>
  args.reduce(
    (all, arg, index) => (causes & parameterBit(index) ? all | causesOf(arg, state) : all),
    causes & (SERVICE | UNMARKED),
  );

/** With a length that varies, it may be no bytes at all. */
const placesIn = (item: Stmt | Term): Stored[] => [
  ...effectsOf(item).stores,
  ...effectsOf(item).loads.filter(({ length }) => length.kind === "number" || item.kind === "service"),
];

/** One fault gets one finding: a register that has served as an address is not blamed again. */
function forgetAddresses(item: Stmt | Term, state: State): void {
  if (state.size === 0) return;
  for (const address of placesIn(item).map(addressOfStored)) {
    for (const name of effectsOf(address).uses) state.delete(name);
    if (someTerm(address, (term) => isCallOf(term, "undefined"))) state.delete(LEFT_BY_SERVICE);
  }
}

function step(statement: Stmt, state: State, summaries: ReadonlyMap<string, Summary>): void {
  const given = (index: number): Causes => {
    if (statement.kind === "assign") return causesOf(statement.value, state);
    if (statement.kind !== "invoke") return 0;
    return passed(summaries.get(statement.name)?.results[index] ?? 0, statement.args, state);
  };
  const changes = effectsOf(statement).defines.map((name, index) => [name, given(index)] as const);
  forgetAddresses(statement, state);
  if (effectsOf(statement).acts) state.set(LEFT_BY_SERVICE, SERVICE);
  for (const [name, causes] of changes) causes ? state.set(name, causes) : state.delete(name);
}

function summaryOf(
  { nodes, parameters, results }: Routine,
  summaries: ReadonlyMap<string, Summary>,
  lifted: Lifted,
): Summary {
  const before = nodes.map((): State => new Map());
  before[0] = new Map(parameters.map((name, index) => [name, parameterBit(index)])).set(LEFT_BY_SERVICE, SERVICE);
  const atStart = (node: FlowNode): State => before[node.index] as State;
  iterate(nodes, (node) => {
    const state = new Map(atStart(node));
    for (const statement of node.body) step(statement, state, summaries);
    if (node.test) forgetAddresses(node.test, state);
    return node.next.filter((next, index) => !isGuess(node, index, lifted) && joinInto(atStart(next), state));
  });

  const accesses = new Map<Origin, Access>();
  const atReturn: State = new Map();
  const note = (access: Access): void => {
    const known = accesses.get(access.origin);
    if (access.causes) accesses.set(access.origin, known ? { ...known, causes: known.causes | access.causes } : access);
  };
  for (const node of nodes) {
    const state = atStart(node);
    for (const item of itemsOf(node)) {
      const origin = "origin" in item ? item.origin : node.origin;
      const { stores } = effectsOf(item);
      for (const place of placesIn(item))
        note({ origin, stores: stores.includes(place), causes: causesOf(addressOfStored(place), state) });
      if (item.kind === "invoke")
        for (const access of summaries.get(item.name)?.accesses ?? [])
          note({ ...access, causes: passed(access.causes & ~(SERVICE | UNMARKED), item.args, state) });
      if ("origin" in item) step(item, state, summaries);
    }
    if (returns(node)) joinInto(atReturn, state);
  }
  return { results: results.map((name) => atReturn.get(name) ?? 0), accesses: [...accesses.values()] };
}

const callsService = (node: FlowNode, ...names: string[]): boolean =>
  node.body.some((statement) => statement.kind === "service" && names.includes(statement.name));

/**
 * Whether a way out of a node is there only because the analysis could not rule it out: one of the places tried for a
 * register branch, or the freeing half of a service that also obtains storage.
 */
function isGuess(node: FlowNode, way: number, lifted: Lifted): boolean {
  const { test, from } = node;
  if (
    callsService(node, "freemain") &&
    from[0]?.next.some((other) => other !== node && callsService(other, "getmain", "obtain"))
  )
    return true;
  if (test?.kind !== "relation" || test.operator !== (way === 0 ? "=" : "<>")) return false;
  return lifted.offsetOf(test.right) !== undefined;
}

function joinInto(state: State, other: State): boolean {
  let changed = false;
  for (const [name, causes] of other) {
    const old = state.get(name) ?? 0;
    changed ||= (old | causes) !== old;
    state.set(name, old | causes);
  }
  return changed;
}
