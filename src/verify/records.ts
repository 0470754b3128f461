/** Between whole files and lists of records. */

import { RDW_LENGTH } from "../machine/system/data-sets/binary.ts";
import { type DataSet, END_OF_DATA, type RecordFormat } from "../machine/system/data-sets/data-set.ts";
import { LONGEST_RECORD } from "../machine/system/dcb.ts";

const buffer = new Uint8Array(LONGEST_RECORD);

export function recordsOf(dataSet: DataSet, format: RecordFormat): string[] {
  const reader = dataSet.openReader(format);
  const records: string[] = [];
  try {
    for (let length = reader.read(buffer, 0); length !== END_OF_DATA; length = reader.read(buffer, 0))
      records.push(Reflect.apply(String.fromCharCode, null, buffer.subarray(0, length)));
  } finally {
    reader.close();
  }
  return records;
}

const descriptorOf = ({ length }: string): string =>
  String.fromCharCode((length + RDW_LENGTH) >> 8, (length + RDW_LENGTH) & 255, 0, 0);

/** The contents of a .bin file. */
export function bytesOfRecords(records: readonly string[], { variable }: RecordFormat): Uint8Array {
  const text = records.map((record) => (variable ? descriptorOf(record) + record : record)).join("");
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}
