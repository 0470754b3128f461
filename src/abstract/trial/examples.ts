/** Says in a few words which input breaks a precondition. */
import type { CodePage } from "../../wsl/code-page.ts";
import { fieldValue } from "../run/records.ts";
import type { Input, RecordField, Records } from "../specification.ts";
import { showBytes } from "../terms/hex.ts";
import { partsOf, type Term } from "../terms/term.ts";
import type { Names } from "../write/names.ts";

const MOST_RECORDS_SHOWN = 3;

/** Shows the fields on which the breach depends. */
export function describeExample(input: Input, breach: Term, names: Names, { inputs }: Records, page: CodePage): string {
  const places = partsOf([breach], (part) => part.op !== "read" || !names.placeOf(part)).flatMap((part) =>
    part.op === "slice" || part.op === "read" ? (names.placeOf(part) ?? []) : [],
  );
  const files = partsOf([breach])
    .filter(({ op }) => op === "file")
    .map(({ name }) => names.variable(name));

  function show(field: RecordField, record: string): string {
    const value = fieldValue(field, record);
    return `${field.name} ${typeof value === "string" ? showBytes(value, page) : value}`;
  }

  const described = inputs
    .filter(({ name }) => files.includes(name))
    .map(({ ddname, fields }) => {
      const records = input[ddname] ?? [];
      const used = fields.filter((field) =>
        places.some(
          ({ file, offset, length, type }) =>
            file.ddname === ddname && offset === field.offset && length === field.length && type === field.type,
        ),
      );
      if (records.length === 0) return `an empty ${ddname}`;
      if (records.length > MOST_RECORDS_SHOWN || used.length === 0)
        return `a ${ddname} of ${records.length} record${records.length > 1 ? "s" : ""}`;
      return `${ddname} = ${records.map((record) => `(${used.map((field) => show(field, record)).join(", ")})`).join(" ")}`;
    });
  return described.join(" with ");
}
