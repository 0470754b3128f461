/** Files of raw EBCDIC records. A variable record keeps its 4-byte descriptor word (RDW); there are no block words. */
import { InputError } from "../../../wsl/note.ts";
import { OutputBuffer } from "./buffer.ts";
import { type ByteFile, END_OF_DATA, type RecordFormat, type RecordReader, type RecordWriter } from "./data-set.ts";

export const RDW_LENGTH = 4;

export function binaryReader(file: ByteFile, format: RecordFormat): RecordReader {
  const source = file.source();
  const descriptor = new Uint8Array(RDW_LENGTH);
  const descriptorView = new DataView(descriptor.buffer);
  let piece: Uint8Array = new Uint8Array(0);
  let used = 0;
  let count = 0;

  function hasMore(): boolean {
    if (used === piece.length) [piece, used] = [source.read(), 0];
    return piece.length > 0;
  }

  function take(target: Uint8Array, at: number, length: number): void {
    for (let done = 0; done < length; ) {
      if (!hasMore())
        throw new InputError(
          `${file.name}: the file ends in record ${count}, after ${done} of ${length} bytes; check LRECL and RECFM`,
        );
      const size = Math.min(length - done, piece.length - used);
      target.set(piece.subarray(used, used + size), at + done);
      used += size;
      done += size;
    }
  }

  function nextLength(): number {
    if (!format.variable) return format.length;
    take(descriptor, 0, RDW_LENGTH);
    const length = descriptorView.getUint16(0) - RDW_LENGTH;
    if (length >= 0 && length <= format.length && descriptorView.getUint16(2) === 0) return length;
    throw new InputError(
      `${file.name}: record ${count} does not begin with a descriptor word for 4 to ${format.length + RDW_LENGTH} bytes`,
    );
  }

  function read(target: Uint8Array, at: number): number {
    if (!hasMore()) return END_OF_DATA;
    count++;
    const length = nextLength();
    take(target, at, length);
    return length;
  }

  return { read, close: source.close };
}

export function binaryWriter(file: ByteFile, format: RecordFormat, append: boolean): RecordWriter {
  const output = new OutputBuffer(file.sink(append));
  const { bytes } = output;
  const view = new DataView(bytes.buffer);

  function write(record: string): void {
    const at = output.roomFor(RDW_LENGTH + record.length);
    if (format.variable) view.setUint32(at, (record.length + RDW_LENGTH) << 16);
    const start = format.variable ? at + RDW_LENGTH : at;
    for (let i = 0; i < record.length; i++) bytes[start + i] = record.charCodeAt(i);
    output.used = start + record.length;
  }

  return { write, close: () => output.close() };
}
