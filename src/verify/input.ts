/** What a program is given in one run, and what comes of it. */
import {
  type Attributes,
  type DataSet,
  END_OF_DATA,
  type RecordFormat,
  recordDataSet,
} from "../machine/system/data-sets/data-set.ts";
import type { Program } from "../machine/system/program.ts";
import { type Behaviour, runner } from "../machine/system/run.ts";
import type { RunOptions } from "../machine/system/system.ts";
import type { Lifted } from "../pipeline.ts";
import { codePage } from "../wsl/code-page.ts";

/** Records, as byte strings, by DD name. A DD that is absent is empty. */
export type Input = ReadonlyMap<string, readonly string[]>;

/** The PARM is a file of at most one record, under a name that no DD can have. */
export const PARM = "parm";

export const parmOf = (input: Input, page: string): string => codePage(page).decode(input.get(PARM)?.[0] ?? "");

/** `records` is what every DD holds when the run is over. */
export type Outcome = Pick<Behaviour, "ending" | "where" | "console" | "steps"> & Readonly<{ records: Input }>;

/** A module under verification, with what was said of it when it was lifted. */
export type Subject = Pick<
  Lifted,
  "name" | "module" | "layout" | "raw" | "structured" | "findings" | "assumptions" | "files"
> &
  Readonly<{ file: string }>;

/** What TIME gives in every run. */
export const CLOCK = "2024-02-29T13:05:07";

export type Watcher = Readonly<{
  /** Told before the DD's records are looked up, so that it may still supply them. */
  opened?(ddname: string, format: RecordFormat, reads: boolean): void;
  received?(ddname: string, index: number, length: number, target: Uint8Array, at: number): void;
}>;

export type Setting = Readonly<{
  attributes: ReadonlyMap<string, Attributes>;
  instrument?: RunOptions["instrument"];
  watcher?: Watcher;
}>;

/** See `runner` for `thorough`. */
export type Executor = (input: Input, maxSteps: number, thorough?: boolean) => Outcome;

export function executor(programs: readonly Program[], setting: Setting): Executor {
  const run = runner(programs);
  const clock = new Date(`${CLOCK}Z`);
  const page = codePage(programs[0]?.codePage).name;
  return (input, maxSteps, thorough) => {
    const dataSets = new EveryDataSet(input, setting);
    const options = { dataSets, parm: parmOf(input, page), clock, maxSteps, instrument: setting.instrument };
    const { ending, where, console, steps } = run(options, thorough);
    const records = new Map([...input, ...dataSets.written]);
    records.delete(PARM);
    return { ending, where, console, steps, records };
  };
}

/** Has a data set for whatever DD is asked for. */
class EveryDataSet extends Map<string, DataSet> {
  readonly written = new Map<string, string[]>();
  private readonly input: Input;
  private readonly setting: Setting;

  constructor(input: Input, setting: Setting) {
    super();
    this.input = input;
    this.setting = setting;
  }

  override get(ddname: string): DataSet {
    const { input, written } = this;
    const { attributes, watcher } = this.setting;
    return {
      ...attributes.get(ddname),
      openReader(format) {
        const own = written.get(ddname);
        if (own) return recordDataSet(own).openReader(format);
        watcher?.opened?.(ddname, format, true);
        const reader = recordDataSet([...(input.get(ddname) ?? [])]).openReader(format);
        let index = 0;
        function read(target: Uint8Array, at: number): number {
          const length = reader.read(target, at);
          if (length !== END_OF_DATA) watcher?.received?.(ddname, index++, length, target, at);
          return length;
        }
        return { read, close: reader.close };
      },
      openWriter(format, append) {
        watcher?.opened?.(ddname, format, false);
        const records = written.get(ddname) ?? [...(input.get(ddname) ?? [])];
        written.set(ddname, records);
        return recordDataSet(records).openWriter(format, append);
      },
    };
  }
}

export const recordCount = (input: Input): number =>
  [...input].reduce((count, [name, records]) => count + (name === PARM ? 0 : records.length), 0);

export const withRecords = (input: Input, name: string, records: readonly string[]): Input =>
  new Map(input).set(name, records);

/** The record keeps its length: bytes that would lie beyond it are left out. */
export const overlaid = (record: string, offset: number, bytes: string): string =>
  (record.slice(0, offset) + bytes + record.slice(offset + bytes.length)).slice(0, record.length);
