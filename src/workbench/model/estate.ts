/** The ties between the modules of a folder: calls, shared DD names, and wanted macros. */
import type { OverviewRow } from "../contents.ts";
import type { Diagram, DiagramEdge, DiagramNode } from "./diagram.ts";

export type DataSetRow = Readonly<{ ddname: string; readers: readonly OverviewRow[]; writers: readonly OverviewRow[] }>;

/** The modules that have each key. */
function indexBy(
  modules: readonly OverviewRow[],
  keysOf: (module: OverviewRow) => readonly string[],
): Map<string, OverviewRow[]> {
  const index = new Map<string, OverviewRow[]>();
  for (const module of modules)
    for (const key of keysOf(module)) index.get(key)?.push(module) ?? index.set(key, [module]);
  return index;
}

export const ddnamesOf = ({ dataSets }: OverviewRow, wanted: "read" | "write"): string[] =>
  dataSets.flatMap(({ ddname, access }) => (access.includes(wanted) ? [ddname] : []));

/** No module's name has a blank. */
const absentId = (name: string): string => `absent ${name}`;

export class Estate {
  readonly modules: readonly OverviewRow[];
  readonly named: ReadonlyMap<string, OverviewRow>;
  /** By missing macro or COPY member. */
  readonly wanting: ReadonlyMap<string, readonly OverviewRow[]>;
  readonly dataSets: readonly DataSetRow[];
  /** The modules that call or are called, and the names that are called and that no module defines. */
  readonly calls: Diagram;

  constructor(modules: readonly OverviewRow[]) {
    this.modules = modules;
    this.named = new Map(modules.map((module) => [module.name, module]));
    this.wanting = indexBy(modules, ({ missing }) => missing.map(({ member }) => member));
    const readers = indexBy(modules, (module) => ddnamesOf(module, "read"));
    const writers = indexBy(modules, (module) => ddnamesOf(module, "write"));
    this.dataSets = Array.from(new Set([...readers.keys(), ...writers.keys()]), (ddname) => ({
      ...{ ddname, readers: readers.get(ddname) ?? [], writers: writers.get(ddname) ?? [] },
    }));
    this.calls = callsBetween(modules);
  }
}

function callsBetween(modules: readonly OverviewRow[]): Diagram {
  const defining = indexBy(modules, ({ entries }) => entries);
  const nodes = new Map<string, DiagramNode>();
  const edges: DiagramEdge[] = [];
  const add = (id: string, name: string): unknown =>
    nodes.set(id, { id, text: [name], shape: id === name ? "block" : "outside", origin: [] });
  for (const { name, calls } of modules) {
    // Where several modules define a name, only the link step knows which is meant, so the call leads to each.
    const targets = calls.flatMap(
      (called) =>
        defining.get(called)?.map(({ name }) => [name, name] as const) ?? [[absentId(called), called] as const],
    );
    if (targets.length > 0) add(name, name);
    for (const [to, title] of new Map(targets)) {
      add(to, title);
      edges.push({ from: name, to });
    }
  }
  return { nodes: [...nodes.values()], edges };
}
