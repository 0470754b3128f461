/** The two output streams, and the exit statuses. */

export const EXIT = { ok: 0, badInput: 1, toolFailure: 125, abend: 255 } as const;

export const say = (text: string): void => void process.stdout.write(`${text}\n`);
export const warn = (text: string): void => void process.stderr.write(`${text}\n`);

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The first column is aligned on the left, and the others on the right. */
export function table(rows: readonly (readonly (string | number)[])[]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => `${row[column] ?? ""}`.length));
  const cell = (value: string | number, column: number): string =>
    column === 0 ? `${value}`.padEnd(width(0)) : `${value}`.padStart(width(column));
  return rows.map((row) => row.map(cell).join("  ")).join("\n");
}
