/** Gives each live range a variable of its own, and then joins the ranges that a copy connects. */
import { effectsOf } from "../../../analysis/flow/effects.ts";
import type { FlowNode } from "../../../analysis/flow/graph.ts";
import { Liveness, readsAndWrites } from "../../../analysis/flow/liveness.ts";
import type { Routine } from "../../../analysis/flow/routines.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import type { Stmt } from "../../../wsl/ast.ts";
import { renameAll, renameIn, renameReads, renameWrites } from "./rename.ts";

/** A split variable is called by its old name, this mark and a number, until it is given a proper one. */
export const MARK = "'";

/** These mean the same wherever they are set, so numbering them would tell nothing. */
const STAYS_WHOLE = new Set(["outcome", "overflow"]);

class Groups {
  readonly #parent = new Map<string, string>();

  find(name: string): string {
    let root = name;
    for (let parent = this.#parent.get(root); parent; parent = this.#parent.get(root)) root = parent;
    for (let at = name; at !== root; ) {
      const next = this.#parent.get(at) as string;
      this.#parent.set(at, root);
      at = next;
    }
    return root;
  }

  /** A name that was never split, such as a parameter's, stays the name of its group. */
  join(first: string, second: string): void {
    const [a, b] = [this.find(first), this.find(second)];
    if (a !== b) this.#parent.set(b.includes(MARK) ? b : a, b.includes(MARK) ? a : b);
  }
}

export function splitByLiveRange(routine: Routine, lifted: Lifted): void {
  const { nodes, results } = routine;
  const liveness = new Liveness(nodes, results);
  const isOurs = (name: string): boolean => !lifted.names.has(name) && !results.includes(name);
  const groups = new Groups();
  let count = 0;
  const fresh = (name: string): string => `${name}${MARK}${STAYS_WHOLE.has(name) ? "" : count++}`;
  const atStart = nodes.map(
    (node) =>
      new Map([...liveness.atStart(node)].filter(isOurs).map((name) => [name, node.index === 0 ? name : fresh(name)])),
  );

  for (const node of nodes) {
    const current = new Map(atStart[node.index]);
    const rename = (name: string): string => current.get(name) ?? name;
    node.body = node.body.map((statement) => {
      const { defines, uses } = effectsOf(statement);
      const read = renameReads(statement, rename);
      for (const name of defines.filter(isOurs)) {
        const next = fresh(name);
        // A value that is stepped on is still the same thing.
        if (uses.includes(name) && continuesValue(statement, name)) groups.join(rename(name), next);
        current.set(name, next);
      }
      return renameWrites(read, rename);
    });
    node.test = node.test && renameIn(node.test, rename);
    for (const next of node.next)
      for (const [name, range] of atStart[next.index] ?? []) groups.join(range, rename(name));
  }
  renameAll(routine, (name) => groups.find(name));
}

const continuesValue = (statement: Stmt, name: string): boolean =>
  statement.kind !== "assign" || !effectsOf(statement).loads.some((place) => effectsOf(place).uses.includes(name));

/** `x := y` needs no statement if neither variable is ever set while the other is live. */
export function joinCopies(routine: Routine, lifted: Lifted): void {
  const { nodes, parameters, results } = routine;
  const copyOf = (statement: Stmt): [string, string] | undefined =>
    statement.kind === "assign" && statement.target.kind === "variable" && statement.value.kind === "variable"
      ? [statement.target.name, statement.value.name]
      : undefined;
  const copies = nodes
    .flatMap(({ body }) => body.flatMap((statement) => [copyOf(statement) ?? []]))
    .filter((pair) => pair.length > 0 && !pair.some((name) => lifted.names.has(name))) as [string, string][];
  if (copies.length === 0) return;

  const clashes = new Map(copies.flat().map((name) => [name, new Set<string>()]));
  const clash = (a: string, b: string): void =>
    void (a !== b && clashes.has(a) && clashes.has(b) && clashes.get(a)?.add(b) && clashes.get(b)?.add(a));
  const liveness = new Liveness(nodes, results);
  for (const node of nodes) {
    const live = liveness.beforeTest(node);
    for (const statement of node.body.toReversed()) {
      const { defines } = effectsOf(statement);
      const source = copyOf(statement)?.[1];
      for (const name of defines)
        if (clashes.has(name)) for (const other of [...live, ...defines]) if (other !== source) clash(name, other);
      readsAndWrites(statement, live);
    }
  }

  const groups = new Groups();
  const isFixed = (name: string): boolean => !name.includes(MARK);
  const inputs = new Set([...parameters, ...liveness.atStart(nodes[0] as FlowNode)]);
  for (const [target, source] of copies) {
    const [a, b] = [groups.find(target), groups.find(source)];
    const isModuleResult = routine.name === "" && (inputs.has(b) || (results.includes(a) && a !== "return_code"));
    if (
      a === b ||
      (isFixed(a) && isFixed(b)) ||
      isModuleResult ||
      [...(clashes.get(a) ?? [])].some((other) => groups.find(other) === b)
    )
      continue;
    groups.join(a, b);
    clashes.set(groups.find(a), new Set([...(clashes.get(a) ?? []), ...(clashes.get(b) ?? [])]));
  }
  renameAll(routine, (name) => groups.find(name));
}
