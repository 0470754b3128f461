/** The calls between modules: a list to pick from, and the graph around the one that is picked. */
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { DiagramNode } from "../model/diagram.ts";
import type { Estate } from "../model/estate.ts";
import { Empty, Filter, matches } from "../parts/controls.tsx";
import { Graph } from "../parts/graph.tsx";
import { type Column, ModuleLink, Table } from "./table.tsx";

export function CallsView({ estate }: Readonly<{ estate: Estate }>): JSX.Element {
  const { calls, named } = estate;
  const [filter, setFilter] = useState("");
  const [chosen, setChosen] = useState<DiagramNode>();
  const counts = useMemo(() => {
    const tally = (end: "from" | "to"): Map<string, number> =>
      calls.edges.reduce(
        (sums, edge) => sums.set(edge[end], 1 + (sums.get(edge[end]) ?? 0)),
        new Map<string, number>(),
      );
    return { from: tally("from"), to: tally("to") };
  }, [calls]);
  const rows = useMemo(() => calls.nodes.filter(({ text }) => matches(filter, ...text)), [calls, filter]);
  if (calls.edges.length === 0)
    return (
      <Empty title="No module calls another">
        A call is known by an external address constant, or by a name given to LINK or LOAD.
      </Empty>
    );

  const columns: Column<DiagramNode>[] = [
    {
      title: "Module",
      value: ({ text }) => text.join(),
      cell: (node) => (
        <>
          <button type="button" class="name" aria-pressed={node === chosen} onClick={() => setChosen(node)}>
            {node.text}
          </button>
          {node.shape === "outside" && <span class="hint"> absent</span>}
        </>
      ),
    },
    { title: "Calls", isNumber: true, value: ({ id }) => counts.from.get(id) ?? 0 },
    { title: "Callers", isNumber: true, value: ({ id }) => counts.to.get(id) ?? 0 },
  ];
  const module = chosen && named.get(chosen.id);
  return (
    <div class="split narrow-left">
      <section class="pane" aria-label="Callers and called">
        <header class="bar">
          <Filter label="Filter by name" value={filter} onChange={setFilter} />
        </header>
        <Table rows={rows} columns={columns} keyOf={({ id }) => id} first={2} />
      </section>
      <section class="pane" aria-label="Call graph">
        <header class="bar">
          {module ? (
            <span>
              Open <ModuleLink module={module} />
            </span>
          ) : (
            <span class="hint">
              {chosen
                ? `No module in this folder defines ${chosen.text}.`
                : "Choose a module, in the list or in the graph."}
            </span>
          )}
        </header>
        <Graph
          name="calls between modules"
          diagram={calls}
          direction="LR"
          caption="Modules that are absent are dashed."
          isMarked={({ id }) => id === chosen?.id}
          onChoose={({ id }) => setChosen(calls.nodes.find((node) => node.id === id))}
        />
      </section>
    </div>
  );
}
