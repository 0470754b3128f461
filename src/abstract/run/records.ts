/** Records as a specification sees them, and the functions on bytes that its formats and preconditions add to the library. */
import type { CodePage } from "../../wsl/code-page.ts";
import type { ExternalFunction, RecordValue, Value } from "../../wsl/evaluator/environment.ts";
import { fail, small, text } from "../../wsl/evaluator/values.ts";
import { fromHex, hexOf } from "../../wsl/hex.ts";
import { normal } from "../../wsl/library/exact.ts";
import { library } from "../../wsl/library/index.ts";
import type { RecordField, Records } from "../specification.ts";
import { decodeField } from "../terms/hex.ts";

/** No field has a blank in its name. */
export const WHOLE = " bytes";

export function fieldValue({ offset, length, type }: RecordField, record: string): Value {
  const bytes = record.slice(offset, offset + length);
  if (type === "text") return bytes;
  return type === "int" || type === "uint"
    ? (library.get(type)?.run(bytes) as Value)
    : normal(decodeField(type, hexOf(bytes)) ?? 0n);
}

export function decodeRecords(
  { name, fields }: Records["inputs"][number],
  records: readonly string[],
  page: CodePage,
): RecordValue[] {
  const file = page.encode(name);
  return records.map((record, index) => {
    const value = new Map<string, Value>([
      [WHOLE, record],
      ["position", index + 1],
      ["file", file],
    ]);
    for (const field of fields) value.set(field.name, fieldValue(field, record));
    return value;
  });
}

export function byteFunctions(page: CodePage): ReadonlyMap<string, ExternalFunction> {
  const isValid =
    (notation: string): ExternalFunction =>
    (bytes = "") =>
      decodeField(notation, hexOf(text(bytes))) !== undefined;
  return new Map<string, ExternalFunction>([
    ...["zoned", "figures", "packed"].map((notation) => [`valid_${notation}`, isValid(notation)] as const),
    ["hex", (bytes = "") => page.encode(hexOf(text(bytes)))],
    ["unhex", (digits = "") => fromHex(page.decode(text(digits)))],
    [
      "overlay",
      (base = "", offset = 0, piece = "") => {
        const [whole, from, to] = [text(base), small(offset), small(offset) + text(piece).length];
        return from >= 0 && to <= whole.length
          ? whole.slice(0, from) + piece + whole.slice(to)
          : fail("overlay writes outside its text");
      },
    ],
  ]);
}
