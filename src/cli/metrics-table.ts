/** The six metrics of one or more programs, side by side. */
import { METRIC_TITLES, type Metrics } from "../wsl/metrics.ts";
import { table } from "./output.ts";

export function metricsTable(title: string, rows: readonly (readonly [label: string, Metrics])[]): string {
  return table([
    [title, ...METRIC_TITLES.map(([, heading]) => heading)],
    ...rows.map(([label, measured]) => [label, ...METRIC_TITLES.map(([key]) => measured[key])]),
  ]);
}
