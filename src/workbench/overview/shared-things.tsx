/** What several modules have in common: data sets, and macros that were not found. */
import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { OverviewContents, OverviewRow } from "../contents.ts";
import type { DataSetRow, Estate } from "../model/estate.ts";
import { Empty, Filter, matches } from "../parts/controls.tsx";
import { type Column, ModuleLink, Several, Table } from "./table.tsx";

const links = (modules: readonly OverviewRow[], view?: string): JSX.Element => (
  <Several items={modules} show={(module) => <ModuleLink key={module.name} module={module} view={view} />} />
);

type ListProps<Row> = Readonly<{
  label: string;
  about: ComponentChildren;
  rows: readonly Row[];
  nameOf: (row: Row) => string;
  columns: readonly Column<Row>[];
}>;

/** A column of names, and then the others. The first of those sorts it. */
function NamedList<Row>({ label, about, rows, nameOf, columns }: ListProps<Row>): JSX.Element {
  const [filter, setFilter] = useState("");
  const shown = useMemo(() => rows.filter((row) => matches(filter, nameOf(row))), [rows, filter]);
  const name: Column<Row> = { title: label, value: nameOf, cell: (row) => <code>{nameOf(row)}</code> };
  return (
    <section class="pane names-first" aria-label={label}>
      <header class="bar">
        <Filter label="Filter by name" value={filter} onChange={setFilter} />
        <span class="hint end">{about}</span>
      </header>
      <Table rows={shown} columns={[name, ...columns]} keyOf={nameOf} first={1} />
    </section>
  );
}

const DATA_SET_COLUMNS: readonly Column<DataSetRow>[] = [
  { title: "Modules", isNumber: true, value: ({ readers, writers }) => new Set([...readers, ...writers]).size },
  { title: "Written by", value: ({ writers }) => writers.length, cell: ({ writers }) => links(writers) },
  { title: "Read by", value: ({ readers }) => readers.length, cell: ({ readers }) => links(readers) },
];

export function DataSetsView({ estate: { dataSets } }: Readonly<{ estate: Estate }>): JSX.Element {
  if (dataSets.length === 0)
    return <Empty title="No module declares a data set">Sequential data sets are known by their DCBs.</Empty>;
  const about = "By DD name. The JCL says which data set a name stands for in each job.";
  return (
    <NamedList
      label="DD name"
      about={about}
      rows={dataSets}
      nameOf={({ ddname }) => ddname}
      columns={DATA_SET_COLUMNS}
    />
  );
}

type Missing = OverviewContents["missing"];

export function MissingView({ estate, missing }: Readonly<{ estate: Estate; missing: Missing }>): JSX.Element {
  if (missing.length === 0) return <Empty title="Nothing is missing">Every macro and COPY member was found.</Empty>;
  const columns: Column<Missing[number]>[] = [
    { title: "Modules", isNumber: true, value: ({ modules }) => modules },
    { title: "Uses", isNumber: true, value: ({ uses }) => uses },
    {
      title: "Wanted by",
      value: ({ modules }) => modules,
      cell: ({ member }) => links(estate.wanting.get(member) ?? [], "#findings"),
    },
  ];
  const about = (
    <>
      Give their folders to <code>lift</code> with <code>--maclib</code>.
    </>
  );
  return (
    <NamedList
      label="Macro or COPY member"
      about={about}
      rows={missing}
      nameOf={({ member }) => member}
      columns={columns}
    />
  );
}
