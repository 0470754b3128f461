/** What the operands of DC and DS say that storage holds. */
import type { DataItem } from "../../hlasm/module.ts";
import type { FieldType } from "../../wsl/layout.ts";
import type { Shape } from "./extent.ts";

export function fieldType(type: string, length: number): FieldType {
  const letter = type.charAt(0);
  if ("FHAYV".includes(letter)) return length === 2 || length === 4 || length === 8 ? "binary" : "bits";
  if (letter === "P") return "packed";
  if (letter === "Z") return "zoned";
  return letter === "C" ? "text" : "bits";
}

export const itemEnd = (item: DataItem): number => item.offset + item.length * item.count;

const alike = (a: DataItem, b: DataItem): boolean =>
  a.length === b.length && fieldType(a.type, a.length) === fieldType(b.type, b.length);

/** The shape of one field that holds all of `items`, which ascend and are not empty. */
export function shapeOf(items: readonly [DataItem, ...DataItem[]]): Shape {
  const [first] = items;
  const size = itemEnd(items.at(-1) ?? first) - first.offset;
  const type = fieldType(first.type, first.length);
  if (items.every((item) => alike(item, first)) && size % first.length === 0) {
    const count = size / first.length;
    // 80C' ' and 256X'00' are written for one long string.
    if (first.length === 1 && "CXB".includes(first.type.charAt(0))) return { type, length: size };
    return { type, length: first.length, ...(count > 1 && { count }), ...(first.scale && { scale: first.scale }) };
  }
  const row = rowLength(items, size);
  if (row !== undefined) return { type: "record", length: row, count: size / row };
  return { type: items.every((item) => item.type.startsWith("C")) ? "text" : "record", length: size };
}

const WIDEST_ROW = 16;

/** The length of the rows of a table whose items repeat in a pattern. */
function rowLength(items: readonly [DataItem, ...DataItem[]], size: number): number | undefined {
  for (let width = 2; width <= Math.min(WIDEST_ROW, items.length / 2); width++) {
    const row = (items[width] as DataItem).offset - items[0].offset;
    const repeats = (item: DataItem, index: number): boolean => {
      const above = items[index - width];
      return !above || (alike(item, above) && item.count === above.count && item.offset === above.offset + row);
    };
    if (items.length % width === 0 && size === (row * items.length) / width && items.every(repeats)) return row;
  }
  return undefined;
}
