/** Text files, a record to a line: padded with blanks on reading, and trimmed of them on writing. */

import { codePage, describeCharacter } from "../../../wsl/code-page.ts";
import { InputError } from "../../../wsl/note.ts";
import { OutputBuffer } from "./buffer.ts";
import {
  BLANK,
  type ByteFile,
  END_OF_DATA,
  type RecordFormat,
  type RecordReader,
  type RecordWriter,
} from "./data-set.ts";
import { lineReader } from "./lines.ts";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** What a decoder puts in place of bytes that it cannot read. */
const UNREADABLE = "\ufffd";

export function textReader(file: ByteFile, format: RecordFormat, encoding: string | undefined): RecordReader {
  const page = codePage(format.codePage);
  const source = file.source();
  const nextLine = lineReader(source, encoding);
  const ascii = Uint8Array.from({ length: 128 }, (_, code) => page.byteOf(String.fromCharCode(code)) ?? 0);
  let number = 0;

  const fault = (message: string): InputError => new InputError(`${file.name}:${number}: ${message}`);

  function copyAscii(line: string, target: Uint8Array, at: number): boolean {
    for (let i = 0; i < line.length; i++) {
      const code = line.charCodeAt(i);
      if (code > 127) return false;
      target[at + i] = ascii[code] ?? 0;
    }
    return true;
  }

  function byteOf(character: string, index: number): number {
    const byte = page.byteOf(character);
    if (byte !== undefined) return byte;
    throw fault(
      character === UNREADABLE
        ? `column ${index + 1} is not valid text; add ",encoding=latin1" to the DD for Latin-1, or ",binary" for EBCDIC`
        : `${describeCharacter(character)} in column ${index + 1} is not in code page ${page.name}`,
    );
  }

  /** Blanks past the end of the record are harmless. */
  function copyAny(line: string, target: Uint8Array, at: number): number {
    const bytes = Array.from(line.normalize(), byteOf);
    const used = bytes.findLastIndex((byte) => byte !== BLANK) + 1;
    if (used > format.length) throw fault(`the line has ${used} characters, and a record holds ${format.length}`);
    target.set(bytes.slice(0, format.length), at);
    return Math.min(bytes.length, format.length);
  }

  function read(target: Uint8Array, at: number): number {
    const line = nextLine();
    if (line === undefined) return END_OF_DATA;
    number++;
    const length =
      line.length <= format.length && copyAscii(line, target, at) ? line.length : copyAny(line, target, at);
    if (format.variable) return length;
    target.fill(BLANK, at + length, at + format.length);
    return format.length;
  }

  return { read, close: source.close };
}

export function textWriter(file: ByteFile, format: RecordFormat, append: boolean): RecordWriter {
  const { toUnicode } = codePage(format.codePage);
  const output = new OutputBuffer(file.sink(append));
  const buffer = output.bytes;
  const encoder = new TextEncoder();
  let number = 0;

  function write(record: string): void {
    number++;
    let length = record.length;
    while (length > 0 && record.charCodeAt(length - 1) === BLANK) length--;
    let end = output.roomFor(3 * length + 1);
    for (let i = 0; i < length; i++) {
      const code = toUnicode[record.charCodeAt(i)] ?? 0;
      if (code === LINE_FEED || code === CARRIAGE_RETURN)
        throw new InputError(
          `${file.name}:${number}: byte ${i + 1} of the record would end the line; write it to a .bin file`,
        );
      if (code < 128) buffer[end++] = code;
      else end += encoder.encodeInto(String.fromCharCode(code), buffer.subarray(end)).written;
    }
    buffer[end] = LINE_FEED;
    output.used = end + 1;
  }

  return { write, close: () => output.close() };
}
