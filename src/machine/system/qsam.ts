/** The queued sequential access method: OPEN, CLOSE, GET and PUT over data sets. */
import type { Span } from "../../wsl/evaluator/environment.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import { InputError } from "../../wsl/note.ts";
import { RDW_LENGTH } from "./data-sets/binary.ts";
import { BLANK, type DataSet, END_OF_DATA, type RecordReader, type RecordWriter } from "./data-sets/data-set.ts";
import {
  DCB,
  DCB_LENGTH,
  declaredLength,
  LONGEST_RECORD,
  MACRF,
  NO_ADDRESS,
  OFLGS,
  RECFM,
  recordFormatBits,
  unmodelledFeature,
} from "./dcb.ts";
import { address24 } from "./memory.ts";
import type { OpenMode } from "./svc.ts";
import type { System } from "./system.ts";

type OpenFile = {
  readonly ddname: string;
  readonly dcb: DataView;
  readonly variable: boolean;
  /** LRECL, which for variable records counts the RDW. */
  readonly length: number;
  readonly locate: boolean;
  readonly reader: RecordReader | undefined;
  readonly writer: RecordWriter | undefined;
  /** What the DCB held before OPEN filled it in; CLOSE puts it back. */
  readonly declared: Readonly<{ recfm: number; lrecl: number }>;
  /** Where a locate-mode record lies. */
  readonly buffer: number;
  /** Whether the program has been given the buffer to fill. */
  pending: boolean;
  ended: boolean;
  /** How many records have been read, and whether the last was all blanks. */
  count: number;
  blank: boolean;
};

export class Qsam {
  private readonly system: System;
  /** By the address of the DCB. */
  private readonly files = new Map<number, OpenFile>();

  constructor(system: System) {
    this.system = system;
  }

  open(address: number, mode: OpenMode): void {
    if (this.files.has(address)) return;
    const { memory, page } = this.system;
    const dcb = memory.view(address, DCB_LENGTH);
    const ddname = page.decode(memory.read(address + DCB.ddname, 8)).trimEnd();
    const input = mode === "INPUT";
    const access = dcb.getUint8(DCB.macrf + (input ? 0 : 1));
    const feature = unmodelledFeature(dcb);
    if (feature) throw new ToolFailure(`OPEN is not modelled for ${feature}`);
    if (!(access & (MACRF.queued | MACRF.basic)))
      throw new Abend("S013", `the MACRF of ${ddname} does not allow ${mode}`);

    const dataSet = this.system.dataSet(ddname, input);
    const declared = { recfm: dcb.getUint8(DCB.recfm), lrecl: dcb.getUint16(DCB.lrecl) };
    const recfm = recordFormatBits(dataSet.recfm ?? "") ?? (declared.recfm || RECFM.F);
    if (recfm & RECFM.F && recfm & RECFM.V) throw new ToolFailure(`${ddname} has RECFM=U, which is not modelled`);
    const variable = (recfm & RECFM.V) !== 0;
    const length = this.lengthFor(address, ddname, dataSet);
    if (length > LONGEST_RECORD || (variable && length <= RDW_LENGTH))
      throw new Abend("S013", `${ddname} has LRECL=${length}`);

    const format = { variable, length: variable ? length - RDW_LENGTH : length, codePage: page.name };
    const locate = (access & MACRF.locate) !== 0;
    const buffer = locate ? this.system.getmain(length) : 0;
    const reader = input ? dataSet.openReader(format) : undefined;
    const writer = input ? undefined : dataSet.openWriter(format, mode === "EXTEND");
    this.files.set(address, {
      ddname,
      dcb,
      variable,
      length,
      locate,
      reader,
      writer,
      declared,
      buffer,
      pending: false,
      ended: false,
      count: 0,
      blank: false,
    });
    dcb.setUint8(DCB.recfm, recfm);
    dcb.setUint16(DCB.lrecl, length);
    dcb.setUint8(DCB.oflgs, OFLGS.closed | OFLGS.open);
  }

  private lengthFor(address: number, ddname: string, dataSet: DataSet): number {
    const given = dataSet.lrecl ?? declaredLength(this.system.memory.view(address, DCB_LENGTH));
    if (given > 0) return given;
    const module = this.system.loader.moduleAt(address);
    const assumed = module?.program.files.find(({ offset }) => module.address + offset === address)?.recordLength;
    if (assumed === undefined)
      throw new InputError(`the record length of ${ddname} is not known; give it as --dd ${ddname}=PATH,lrecl=N`);
    this.system.note(`${ddname} has no LRECL; assumed ${assumed}, the length of its record area`);
    return assumed;
  }

  close(address: number): void {
    const file = this.files.get(address);
    if (!file) return;
    this.writePending(file);
    this.files.delete(address);
    (file.reader ?? file.writer)?.close();
    if (file.locate) this.system.heap.release(file.buffer, file.length);
    file.dcb.setUint8(DCB.recfm, file.declared.recfm);
    file.dcb.setUint16(DCB.lrecl, file.declared.lrecl);
    file.dcb.setUint8(DCB.oflgs, OFLGS.closed);
  }

  /** After a run that failed, a locate-mode buffer may be half filled, and is not written. */
  closeAll(failed: boolean): void {
    for (const [address, file] of this.files) {
      if (failed) file.pending = false;
      this.close(address);
    }
  }

  /** How far each input has been read, which is where to look for the cause of an abend. */
  positions(): string[] {
    return [...this.files.values()]
      .filter(({ count, ended }) => count > 0 && !ended)
      .map(({ ddname, count, blank }) => `${ddname} was at record ${count}${blank ? ", which is blank" : ""}`);
  }

  recordLength(address: number): number {
    return this.files.get(address)?.length ?? 0;
  }

  atEnd(address: number): boolean {
    return this.files.get(address)?.ended ?? false;
  }

  get(address: number, area: Span): void {
    const file = this.use(address, "GET", false);
    if (file.variable ? area.length < file.length : area.length !== file.length) throw wrongArea(file, area.length);
    this.readTo(file, area.address);
  }

  /** Gives the address of the record. */
  getLocate(address: number): number {
    const file = this.use(address, "GET", true);
    this.readTo(file, file.buffer);
    return file.buffer;
  }

  put(address: number, area: string): void {
    this.writeFrom(this.use(address, "PUT", false), area);
  }

  /** Gives the address of a buffer, which the next PUT or the CLOSE writes. */
  putLocate(address: number): number {
    const file = this.use(address, "PUT", true);
    this.writePending(file);
    file.pending = true;
    return file.buffer;
  }

  private use(address: number, macro: "GET" | "PUT", locate: boolean): OpenFile {
    const file = this.files.get(address);
    // A closed DCB holds no address of a routine, so the macro branches into low storage.
    if (!file) throw new Abend("S0C1", `${macro} on a DCB that is not open`);
    if (!(macro === "GET" ? file.reader : file.writer))
      throw new ToolFailure(`${file.ddname} is not open for ${macro}`);
    if (file.locate === locate) return file;
    throw new ToolFailure(
      `${macro} for ${file.ddname} names ${locate ? "no" : "an"} area, but its MACRF is for ${locate ? "move" : "locate"} mode`,
    );
  }

  private readTo(file: OpenFile, address: number): void {
    const { memory } = this.system;
    const start = file.variable ? address + RDW_LENGTH : address;
    const length = file.reader?.read(memory.bytes, start) ?? END_OF_DATA;
    if (length === END_OF_DATA) {
      file.ended = true;
      if (address24(file.dcb.getInt32(DCB.eodad)) > NO_ADDRESS) return;
      throw new Abend("S337", `${file.ddname} came to its end, and its DCB has no EODAD`);
    }
    let blanks = 0;
    while (blanks < length && memory.bytes[start + blanks] === BLANK) blanks++;
    file.blank = blanks === length;
    file.count++;
    if (!file.variable) return;
    memory.view(address, RDW_LENGTH).setUint32(0, (length + RDW_LENGTH) << 16);
    file.dcb.setUint16(DCB.lrecl, length + RDW_LENGTH);
  }

  private writePending(file: OpenFile): void {
    if (!file.pending) return;
    file.pending = false;
    this.writeFrom(file, this.system.memory.read(file.buffer, file.length));
  }

  private writeFrom(file: OpenFile, area: string): void {
    if (!file.variable) {
      if (area.length !== file.length) throw wrongArea(file, area.length);
      file.writer?.write(area);
      return;
    }
    const length = 256 * area.charCodeAt(0) + area.charCodeAt(1);
    if (!(length >= RDW_LENGTH && length <= file.length))
      throw new Abend(
        "S002",
        `a record for ${file.ddname} has the length ${length} in its RDW, and LRECL is ${file.length}`,
      );
    if (length > area.length) throw wrongArea(file, area.length);
    file.writer?.write(area.slice(RDW_LENGTH, length));
  }
}

function wrongArea(file: OpenFile, length: number): ToolFailure {
  return new ToolFailure(
    `${file.ddname} has records of ${file.length} bytes, but the program was lifted for ${length}`,
  );
}
