/** The table of modules, with its filters. */
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { OverviewRow } from "../contents.ts";
import { ddnamesOf, type Estate } from "../model/estate.ts";
import { Badge, counted, Filter, figure, matches, Select, STATUS_TONES } from "../parts/controls.tsx";
import { type Column, ModuleLink, Several, Table } from "./table.tsx";

const names = (items: readonly string[]): JSX.Element => (
  <Several items={items} few={2} show={(name) => <code key={name}>{name}</code>} />
);
const listing = (title: string, itemsOf: (row: OverviewRow) => readonly string[]): Column<OverviewRow> => ({
  title,
  value: (row) => itemsOf(row).length,
  cell: (row) => names(itemsOf(row)),
});

const COLUMNS: readonly Column<OverviewRow>[] = [
  { title: "Module", value: ({ name }) => name, cell: (module) => <ModuleLink module={module} /> },
  {
    title: "Status",
    value: ({ status }) => Object.keys(STATUS_TONES).indexOf(status),
    cell: ({ status, reason }) => (
      <>
        <Badge tone={STATUS_TONES[status]}>{status}</Badge>
        {reason && <div class="hint reason">{reason}</div>}
      </>
    ),
  },
  { title: "Structured", value: ({ structured, status }) => (status === "failed" ? "–" : structured ? "yes" : "no") },
  {
    title: "Specification",
    value: ({ spec }) => Object.keys({ none: 0, fold: 0, closed: 0 }).indexOf(spec),
    cell: ({ spec }) => (spec === "none" ? "–" : spec),
  },
  { title: "Lines", isNumber: true, value: ({ lines }) => lines },
  { title: "McCabe", isNumber: true, value: ({ mccabe }) => mccabe },
  {
    title: "Findings",
    isNumber: true,
    value: ({ findings }) => findings,
    cell: ({ name, page, findings, codes }) =>
      findings > 0 && page ? (
        <a href={`${encodeURIComponent(name)}.html#findings`} title={codes.join(", ")}>
          {figure(findings)}
        </a>
      ) : (
        findings || "–"
      ),
  },
  listing("Reads", (row) => ddnamesOf(row, "read")),
  listing("Writes", (row) => ddnamesOf(row, "write")),
  listing("Calls", ({ calls }) => calls),
];

type Test = readonly [title: string, passes: (row: OverviewRow) => boolean];

const any = (title: string): Test => [title, () => true];

/** Each list is a menu, whose first test lets every module through. */
function menusFor(modules: readonly OverviewRow[]): Readonly<Record<string, readonly Test[]>> {
  const bands = (
    unit: string,
    measure: (row: OverviewRow) => number,
    [small, large]: readonly [number, number],
  ): Test[] => [
    [`${unit} up to ${figure(small)}`, (row) => measure(row) <= small],
    [`${unit} ${figure(small + 1)} to ${figure(large)}`, (row) => measure(row) > small && measure(row) <= large],
    [`${unit} over ${figure(large)}`, (row) => measure(row) > large],
  ];
  const codes = [...new Set(modules.flatMap(({ codes }) => codes))].sort();
  return {
    Status: [
      any("Any status"),
      ...Object.keys(STATUS_TONES).map((status): Test => [status, (row) => row.status === status]),
      ["not structured", ({ structured }) => !structured],
      ["with a specification", ({ spec }) => spec !== "none"],
    ],
    Size: [any("Any size"), ...bands("Lines", ({ lines }) => lines, [500, 2000])],
    Complexity: [any("Any complexity"), ...bands("McCabe", ({ mccabe }) => mccabe, [20, 100])],
    Findings: [
      any("Any findings"),
      ["No findings", ({ findings }) => findings === 0],
      ["Some findings", ({ findings }) => findings > 0],
      ...codes.map((code): Test => [code, (row) => row.codes.includes(code)]),
    ],
  };
}

export function ModuleTable({ estate: { modules } }: Readonly<{ estate: Estate }>): JSX.Element {
  const menus = useMemo(() => Object.entries(menusFor(modules)), [modules]);
  const [filter, setFilter] = useState("");
  const [picked, setPicked] = useState<readonly string[]>(menus.map(() => "0"));
  const rows = useMemo(() => {
    const tests = menus.map(([, tests], index) => (tests[Number(picked[index])] as Test)[1]);
    const wordsOf = ({ name, source, calls, dataSets }: OverviewRow): string[] => [
      name,
      source,
      ...calls,
      ...dataSets.map(({ ddname }) => ddname),
    ];
    return modules.filter((row) => tests.every((passes) => passes(row)) && matches(filter, ...wordsOf(row)));
  }, [modules, menus, filter, picked]);
  return (
    <section class="pane" aria-label="Modules">
      <header class="bar">
        <Filter label="Filter by name, path, DD or call" value={filter} onChange={setFilter} />
        {menus.map(([label, tests], index) => (
          <Select
            key={label}
            label={label}
            options={tests.map(([title], value) => ({ title, value: `${value}` }))}
            value={picked[index] ?? "0"}
            onChange={(value) => setPicked(picked.with(index, value))}
          />
        ))}
        <span class="hint end" role="status">
          {rows.length < modules.length && `${figure(rows.length)} of `}
          {counted(modules.length, "module")}
        </span>
      </header>
      <Table rows={rows} columns={COLUMNS} keyOf={({ name }) => name} />
    </section>
  );
}
