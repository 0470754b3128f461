/** Reads and writes NAME.layout.json. A file may have been edited, so all of it is checked. */
import * as v from "valibot";
import type { Field, Layout } from "./layout.ts";
import { InputError } from "./note.ts";

const integer = v.pipe(v.number(), v.safeInteger());
const size = v.pipe(integer, v.minValue(0));
const flag = v.optional(v.boolean());

/** Not `v.record`, which drops keys such as "constructor". */
const integersByName = v.custom<Record<string, number>>(
  (value) => typeof value === "object" && value !== null && Object.values(value).every(Number.isSafeInteger),
  "Expected names with integers",
);

const field: v.GenericSchema<Field> = v.looseObject({
  name: v.string(),
  offset: size,
  length: size,
  type: v.picklist(["text", "packed", "zoned", "bits", "binary", "record", "file"]),
  count: v.optional(size),
  scale: v.optional(integer),
  initialised: v.boolean(),
  fields: v.optional(v.array(v.lazy(() => field))),
  line: size,
  remark: v.optional(v.string()),
  usedAt: v.array(size),
});

const layout: v.GenericSchema<Layout> = v.looseObject({
  version: v.literal(1, "This version of Unspool reads only version 1"),
  module: v.string(),
  amode: v.picklist([24, 31]),
  codePage: v.string(),
  image: v.pipe(
    v.string(),
    v.check((hex) => hex.length % 2 === 0 && !/[^0-9a-f]/i.test(hex), "Expected pairs of hexadecimal digits"),
  ),
  relocations: v.array(
    v.looseObject({
      offset: size,
      length: size,
      sign: v.picklist([1, -1]),
      external: v.optional(v.string()),
      weak: flag,
    }),
  ),
  entries: v.array(v.looseObject({ name: v.string(), offset: size, data: flag })),
  distances: v.optional(v.array(v.looseObject({ from: size, to: size }))),
  fields: v.array(field),
  records: v.array(field),
  constants: integersByName,
  statics: integersByName,
  files: v.array(
    v.looseObject({
      offset: size,
      ddname: v.string(),
      recordLength: v.optional(size),
      lengthAssumed: flag,
      variable: v.boolean(),
    }),
  ),
});

export function parseLayout(text: string, file: string): Layout {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), layout), text, { abortEarly: true });
  if (!result.success) {
    const [issue] = result.issues;
    throw new InputError(`${file}: ${v.getDotPath(issue) ?? "not a layout"}: ${issue.message}`);
  }
  const { image, relocations } = result.output;
  const stray = relocations.find(({ offset, length }) => 2 * (offset + length) > image.length);
  if (stray) throw new InputError(`${file}: the relocation at offset ${stray.offset} lies outside the image`);
  return result.output;
}

/** One line for each field, entry or relocation, so that the file can be read and compared. */
export function printLayout(layout: Layout): string {
  const members = Object.entries(layout).map(([key, value]) => {
    const items = Array.isArray(value) ? value.map((item) => `    ${JSON.stringify(item)}`) : [];
    return `  ${JSON.stringify(key)}: ${items.length > 0 ? `[\n${items.join(",\n")}\n  ]` : JSON.stringify(value)}`;
  });
  return `{\n${members.join(",\n")}\n}\n`;
}
