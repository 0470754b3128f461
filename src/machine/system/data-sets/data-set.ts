/** A data set is a stream of records, wherever they are kept. */
import { InputError } from "../../../wsl/note.ts";

/** What OPEN has settled. The `length` of a variable format is the most data that a record holds, without its RDW. */
export type RecordFormat = Readonly<{ variable: boolean; length: number; codePage: string }>;

export type RecordReader = Readonly<{
  /** Copies the next record's data to `target` at `at`, and gives its length; or END_OF_DATA. */
  read(target: Uint8Array, at: number): number;
  close(): void;
}>;

export const END_OF_DATA = -1;

/** A record is a byte string, without any RDW. */
export type RecordWriter = Readonly<{ write(record: string): void; close(): void }>;

/** What a DD statement would say. These override the DCB. */
export type Attributes = Readonly<{ recfm?: string | undefined; lrecl?: number | undefined }>;

export type DataSet = Attributes &
  Readonly<{
    openReader(format: RecordFormat): RecordReader;
    openWriter(format: RecordFormat, append: boolean): RecordWriter;
  }>;

/** The bytes of a file, a piece at a time. `read` gives an empty piece at the end, and may reuse its buffer. */
export type ByteSource = Readonly<{ read(): Uint8Array; close(): void }>;

/** `write` must be done with the bytes when it returns. */
export type ByteSink = Readonly<{ write(bytes: Uint8Array): void; close(): void }>;

export type ByteFile = Readonly<{ name: string; source(): ByteSource; sink(append: boolean): ByteSink }>;

/** Large enough for the longest record, however it is encoded. */
export const BUFFER_SIZE = 1 << 17;

export const BLANK = 0x40;

/** A data set that is a list of byte strings. Writing changes the list. */
export function recordDataSet(records: string[], attributes: Attributes = {}): DataSet {
  return {
    ...attributes,
    openReader({ variable, length }) {
      let next = 0;
      function read(target: Uint8Array, at: number): number {
        const record = records[next++];
        if (record === undefined) return END_OF_DATA;
        if (variable ? record.length > length : record.length !== length)
          throw new InputError(`record ${next} has ${record.length} bytes, and the record length is ${length}`);
        for (let i = 0; i < record.length; i++) target[at + i] = record.charCodeAt(i);
        return record.length;
      }
      return { read, close() {} };
    },
    openWriter(_format, append) {
      if (!append) records.length = 0;
      return { write: (record) => void records.push(record), close() {} };
    },
  };
}

export type MemoryFile = ByteFile & Readonly<{ contents(): Uint8Array }>;

/** A file held in memory, for tests and the browser. */
export function memoryFile(name: string, initial: Uint8Array = new Uint8Array(0)): MemoryFile {
  let pieces = [initial];
  function contents(): Uint8Array {
    const whole = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
    let at = 0;
    for (const piece of pieces) {
      whole.set(piece, at);
      at += piece.length;
    }
    return whole;
  }
  return {
    name,
    contents,
    source() {
      const unread = [contents()];
      return { read: () => unread.pop() ?? new Uint8Array(0), close() {} };
    },
    sink(append) {
      if (!append) pieces = [];
      return { write: (bytes) => void pieces.push(bytes.slice()), close() {} };
    },
  };
}
