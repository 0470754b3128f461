/** The card reader and printer of ASSIST, the teaching system, which need no DCB and no OPEN. */
import type { Span } from "../../wsl/evaluator/environment.ts";
import { BLANK, END_OF_DATA, type RecordReader, type RecordWriter } from "./data-sets/data-set.ts";
import type { System } from "./system.ts";

const CARD_LENGTH = 80;
const PRINT_LINE_LENGTH = 133;

export class Assist {
  private readonly system: System;
  private reader: RecordReader | undefined;
  private printer: RecordWriter | undefined;
  private card = new Uint8Array(0);

  constructor(system: System) {
    this.system = system;
  }

  /** Reads a card from DD XREAD into the area. False at the end of the file. */
  read(area: Span): boolean {
    if (!this.reader) {
      const dataSet = this.system.dataSet("XREAD", true);
      this.card = new Uint8Array(dataSet.lrecl ?? CARD_LENGTH);
      this.reader = dataSet.openReader({ variable: false, length: this.card.length, codePage: this.system.page.name });
    }
    if (this.reader.read(this.card, 0) === END_OF_DATA) return false;
    const { bytes } = this.system.memory;
    bytes.fill(BLANK, area.address, area.address + area.length);
    bytes.set(this.card.subarray(0, area.length), area.address);
    return true;
  }

  /** Writes a line, with its carriage control, to DD XPRNT; or to the console if there is none. */
  print(line: string): void {
    if (!this.system.hasDataSet("XPRNT")) {
      this.system.writeToConsole(line);
      return;
    }
    const format = { variable: false, length: PRINT_LINE_LENGTH, codePage: this.system.page.name };
    this.printer ??= this.system.dataSet("XPRNT", false).openWriter(format, false);
    this.printer.write(line.slice(0, format.length).padEnd(format.length, String.fromCharCode(BLANK)));
  }

  close(): void {
    const streams = [this.reader, this.printer];
    this.reader = this.printer = undefined;
    for (const stream of streams) stream?.close();
  }
}

const [PLUS, MINUS, ZERO] = [0x4e, 0x60, 0xf0];
const MOST_DIGITS = 9;

/** XDECI: skips blanks, then reads a sign and one to nine digits. `end` is the address at which the scan stopped. */
export function scanDecimal(bytes: Uint8Array, start: number): Readonly<{ value: number | undefined; end: number }> {
  let end = start;
  while (bytes[end] === BLANK) end++;
  const negative = bytes[end] === MINUS;
  if (negative || bytes[end] === PLUS) end++;
  const first = end;
  let value = 0;
  for (let digit = (bytes[end] ?? 0) - ZERO; digit >= 0 && digit <= 9; digit = (bytes[++end] ?? 0) - ZERO)
    value = 10 * value + digit;
  return { value: end === first || end - first > MOST_DIGITS ? undefined : negative ? 0 - value : value, end };
}
