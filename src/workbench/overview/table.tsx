/** A table that sorts by any column, and shows its rows a batch at a time. */
import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { OverviewRow } from "../contents.ts";
import { Button, Empty, figure, useFirst } from "../parts/controls.tsx";

export type Column<Row> = Readonly<{
  title: string;
  /** Numbers are sorted largest first, and text from A. */
  value: (row: Row) => string | number;
  /** Without it, the value is shown. */
  cell?: (row: Row) => ComponentChildren;
  isNumber?: boolean;
}>;

type Props<Row> = Readonly<{
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  keyOf: (row: Row) => string;
  /** The column that it is sorted by at first. */
  first?: number;
}>;

const collator = new Intl.Collator("en", { numeric: true });
const compare = (a: string | number, b: string | number): number =>
  typeof a === "number" && typeof b === "number" ? a - b : collator.compare(`${a}`, `${b}`);

export function Table<Row>({ rows, columns, keyOf, first = 0 }: Props<Row>): JSX.Element {
  const [order, setOrder] = useState({ by: first, reversed: false });
  const { value } = columns[order.by] as Column<Row>;
  const isFalling = (rows[0] !== undefined && typeof value(rows[0]) === "number") !== order.reversed;
  const sorted = useMemo(
    () => rows.toSorted((a, b) => (isFalling ? -1 : 1) * compare(value(a), value(b))),
    [rows, order],
  );
  const [shown, more] = useFirst(sorted, 100);
  const plain = (shown: string | number): string => (typeof shown === "number" ? (shown ? figure(shown) : "–") : shown);
  return (
    <div class="scroll">
      <table class="grid">
        <thead>
          <tr>
            {columns.map(({ title, isNumber }, by) => (
              <th
                key={title}
                class={isNumber ? "number" : undefined}
                aria-sort={by !== order.by ? undefined : isFalling ? "descending" : "ascending"}
              >
                <button type="button" onClick={() => setOrder({ by, reversed: by === order.by && !order.reversed })}>
                  {title}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((row) => (
            <tr key={keyOf(row)}>
              {columns.map(({ title, value, cell, isNumber }) => (
                <td key={title} class={isNumber ? "number" : undefined}>
                  {cell ? cell(row) : plain(value(row))}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {more}
      {rows.length === 0 && <Empty title="Nothing matches">Loosen the filter to see more.</Empty>}
    </div>
  );
}

export function ModuleLink({ module, view = "" }: Readonly<{ module: OverviewRow; view?: string }>): JSX.Element {
  const { name, page, source } = module;
  return page ? (
    <a class="name" href={`${encodeURIComponent(name)}.html${view}`} title={source}>
      {name}
    </a>
  ) : (
    <span class="name">{name}</span>
  );
}

/** A few items in a line, and the rest on request. */
export function Several<T>({
  items,
  show,
  few = 4,
}: Readonly<{ items: readonly T[]; show: (item: T) => ComponentChildren; few?: number }>): JSX.Element {
  const [limit, setLimit] = useState(few);
  return (
    <span class="several">
      {items.slice(0, limit).map(show)}
      {items.length > limit && (
        <Button look="link" onClick={() => setLimit(limit + 200)}>
          +{figure(items.length - limit)} more
        </Button>
      )}
    </span>
  );
}
