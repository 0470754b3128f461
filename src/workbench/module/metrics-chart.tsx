/** The six metrics, before and after restructuring. */
import type { JSX } from "preact";
import { METRIC_TITLES, metrics } from "../../wsl/metrics.ts";
import { TITLES } from "../model/opened.ts";
import { Canvas } from "../parts/canvas.tsx";
import { figure } from "../parts/controls.tsx";
import type { ViewProps } from "./focus.ts";

const LEFT = 150;
const LONGEST = 380;
const BAR = 18;
const ROW = 62;
const TOP = 44;
const SIZE = { width: LEFT + LONGEST + 110, height: TOP + METRIC_TITLES.length * ROW };

export function MetricsChart({ module }: ViewProps): JSX.Element {
  const levels = module.once("metrics", () =>
    (["raw", "structured"] as const).flatMap((level) => {
      const program = module.program(level);
      return program ? [{ level, measured: metrics(program, { comments: false }) }] : [];
    }),
  );
  return (
    <Canvas
      name={`${module.summary.name} metrics`}
      size={SIZE}
      caption="Comments aside. Each pair of bars has its own scale."
    >
      {levels.map(({ level }, index) => (
        <g key={level} transform={`translate(${LEFT + 110 * index} 0)`}>
          <rect class={`measure ${level}`} width={12} height={12} rx={2} />
          <text class="words" x={18} y={11}>
            {TITLES[level]}
          </text>
        </g>
      ))}
      {METRIC_TITLES.map(([key, title], row) => {
        const values = levels.map(({ measured }) => measured[key]);
        const [before = 0] = values;
        return (
          <g key={key} transform={`translate(0 ${TOP + row * ROW})`}>
            <text class="words last" x={LEFT - 14} y={BAR + 5}>
              {title}
            </text>
            {values.map((value, index) => {
              const width = Math.max(1, (LONGEST * value) / Math.max(1, ...values));
              const change = Math.round((100 * (value - before)) / before);
              return (
                <g key={index} transform={`translate(${LEFT} ${index * (BAR + 3)})`}>
                  <rect class={`measure ${levels[index]?.level}`} width={width} height={BAR} rx={2} />
                  <text class="words" x={width + 8} y={14}>
                    {figure(value)}
                    {index > 0 && before > 0 && `  (${change > 0 ? "+" : "−"}${Math.abs(change)}%)`}
                  </text>
                </g>
              );
            })}
          </g>
        );
      })}
    </Canvas>
  );
}
