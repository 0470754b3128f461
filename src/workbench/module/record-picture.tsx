/** A record byte by byte: its first contents, and under them the fields that name them. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { type Area, type ByteRow, byteRows, ROW_BYTES } from "../model/byte-map.ts";
import { describeType } from "../model/fields.ts";
import { Canvas, Choosable } from "../parts/canvas.tsx";
import { counted, figure } from "../parts/controls.tsx";
import { CHARACTER } from "../parts/graph-layout.ts";
import type { ViewProps } from "./focus.ts";

const BYTE = 40;
const LEFT = 56;
const TOP = 50;
const LANE = 26;
const CONTENTS = 20;
const GAP = 12;
const SKIP = 24;
const MOST_ROWS = 400;
const TYPES = ["text", "zoned", "packed", "binary", "bits", "record", "file"];

const heightOf = ({ skipped, lanes }: ByteRow): number => (skipped > 0 ? SKIP : 0) + CONTENTS + lanes * LANE + GAP;

type Props = ViewProps & Readonly<{ record: Area; isMapped: boolean }>;

export function RecordPicture({ module, focus, point, record, isMapped }: Props): JSX.Element {
  const { rows, size } = useMemo(() => {
    let bottom = TOP;
    const rows = byteRows(record, MOST_ROWS).map((row) => {
      bottom += heightOf(row);
      return { ...row, y: bottom - GAP - row.lanes * LANE - CONTENTS };
    });
    return { rows, size: { width: LEFT + ROW_BYTES * BYTE, height: bottom } };
  }, [record]);
  const image = isMapped ? "" : (module.layout?.image ?? "");
  const x = (column: number): number => LEFT + column * BYTE;
  const caption =
    rows.length === MOST_ROWS
      ? `The first ${figure((rows.at(-1)?.offset ?? 0) + ROW_BYTES)} of ${figure(record.length)} bytes.`
      : `${counted(record.length, "byte")}${isMapped ? ", laid over a pointer" : ", with their contents as assembled"}.`;

  const fieldsIn = ({ pieces }: ByteRow): JSX.Element[] =>
    pieces.map(({ field, column, length, lane, isFirst }, index) => {
      const room = Math.floor((length * BYTE - 8) / CHARACTER.width);
      const name = isFirst ? field.name : `… ${field.name}`;
      const label = `${field.name}: ${describeType(field)}, ${counted(field.length, "byte")}`;
      return (
        <Choosable
          key={index}
          label={label}
          class={`node type-${field.type} ${focus.lines.has(field.line) ? "marked" : ""}`}
          onChoose={() => point([field.line])}
        >
          <title>{label}</title>
          <rect
            class="shape"
            x={x(column) + 1}
            y={CONTENTS + lane * LANE + 2}
            width={length * BYTE - 2}
            height={LANE - 3}
            rx={3}
          />
          <text x={x(column + length / 2)} y={CONTENTS + lane * LANE + 17}>
            {name.length > room ? `${name.slice(0, room - 1)}…` : name}
          </text>
        </Choosable>
      );
    });
  return (
    <Canvas name={`${module.summary.name} ${record.name}`} size={size} caption={caption}>
      {TYPES.map((type, index) => (
        <g key={type} class={`node key type-${type}`} transform={`translate(${LEFT + index * 90} 0)`}>
          <rect class="shape" width={12} height={12} rx={2} />
          <text x={18} y={10}>
            {type}
          </text>
        </g>
      ))}
      {Array.from({ length: ROW_BYTES }, (_, column) => (
        <text key={column} class="figure middle" x={x(column + 0.5)} y={TOP - 8}>
          +{column}
        </text>
      ))}
      {rows.map((row) => (
        <g key={row.offset} transform={`translate(0 ${row.y})`}>
          {row.skipped > 0 && (
            <text class="figure middle" x={x(ROW_BYTES / 2)} y={-13}>
              ⋯ {counted(row.skipped, "more byte")} ⋯
            </text>
          )}
          <text class="figure last" x={LEFT - 10} y={14}>
            {row.offset}
          </text>
          {Array.from({ length: row.length }, (_, column) => (
            <g key={column}>
              <rect class="byte" x={x(column)} width={BYTE} height={CONTENTS} />
              <text class="figure middle" x={x(column + 0.5)} y={14}>
                {image.substr(2 * (record.offset + row.offset + column), 2)}
              </text>
            </g>
          ))}
          {fieldsIn(row)}
        </g>
      ))}
    </Canvas>
  );
}
