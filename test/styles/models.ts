/** What each job must do, written with no thought of assembler. */

export type Row = Readonly<{ key: string; sub: string; type: string; amount: number; name: string }>;
export type Result = Readonly<{ lines: readonly string[]; console?: readonly string[]; rc?: number }>;

type Columns = Partial<Record<"key" | "sub" | "text" | "first" | "second", string>>;

const line = ({ key = "", sub = "", text = "", first = "", second = "" }: Columns): string =>
  `${key.padEnd(4)}${sub.padEnd(3)}${text.padEnd(11)}${first.padEnd(11)}${second}`.trimEnd();
const digits = (n: number): string => String(n).padStart(9, "0");
const edited = (n: number): string => String(Math.abs(n)).padStart(10) + (n < 0 ? "-" : "");
const echo = ({ key, name }: Row, rest: Columns = {}): string => line({ key, text: name, ...rest });
const sum = (rows: readonly Row[]): number => rows.reduce((total, { amount }) => total + amount, 0);

function runsOf(rows: readonly Row[], field: "key" | "sub"): [Row, ...Row[]][] {
  const runs: [Row, ...Row[]][] = [];
  for (const row of rows) {
    const last = runs.at(-1);
    if (last?.[0][field] === row[field]) last.push(row);
    else runs.push([row]);
  }
  return runs;
}

/** Each takes the main input, and the second file of a job that has one. */
export const models = {
  filter(rows) {
    const kept = rows.filter(({ type, amount }) => type === "A" && amount >= 500);
    const console = [`READ ${digits(rows.length)} KEPT${digits(kept.length)}`];
    return { lines: kept.map((row) => echo(row)), console, rc: kept.length > 0 ? 0 : 4 };
  },
  break: (rows) => ({
    lines: runsOf(rows, "key").map((run) =>
      line({ key: run[0].key, first: edited(sum(run)), second: digits(run.length) }),
    ),
  }),
  levels(rows) {
    const groups = runsOf(rows, "key").flatMap((major) => [
      ...runsOf(major, "sub").map((minor) => line({ key: minor[0].key, sub: minor[0].sub, first: edited(sum(minor)) })),
      line({ key: major[0].key, first: edited(sum(major)) }),
    ]);
    return { lines: [...groups, line({ text: "ALL", first: edited(sum(rows)) })] };
  },
  firsts: (rows) => ({ lines: runsOf(rows, "key").map(([first]) => echo(first)) }),
  extremes(rows) {
    const amounts = rows.map(({ amount }) => amount);
    if (rows.length === 0) return { lines: [] };
    return { lines: [line({ first: digits(Math.min(...amounts)), second: digits(Math.max(...amounts)) })] };
  },
  running(rows) {
    const signed = rows.map((row) => ({ ...row, amount: row.type === "D" ? -row.amount : row.amount }));
    return { lines: rows.map((row, index) => echo(row, { first: edited(sum(signed.slice(0, index + 1))) })) };
  },
  find(rows) {
    const index = rows.findIndex(({ amount }) => amount > 90_000);
    const found = rows[index];
    return found ? { lines: [echo(found, { first: digits(index + 1) })] } : { lines: [line({ text: "NONE" })], rc: 4 };
  },
  lookup: (rows, table) => ({
    lines: rows.map(({ key }) => line({ key, text: table.find((entry) => entry.key === key)?.name ?? "UNKNOWN" })),
  }),
  merge: (rows, others) => ({
    lines: [...rows, ...others].sort((x, y) => x.key.localeCompare(y.key)).map((row) => echo(row)),
  }),
} satisfies Record<string, (rows: readonly Row[], second: readonly Row[]) => Result>;

export type JobName = keyof typeof models;
