/** The state of one run: its storage, modules and files, and the passing of control between modules. */

import { type CodePage, codePage } from "../../wsl/code-page.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import { InputError } from "../../wsl/note.ts";
import type { Instrument } from "../stretch.ts";
import { Assist } from "./assist.ts";
import { type DataSet, recordDataSet } from "./data-sets/data-set.ts";
import { externalsFor } from "./externals.ts";
import { type Loaded, Loader } from "./loader.ts";
import { AREA, Heap, Memory, STORAGE_SIZE } from "./memory.ts";
import type { Program, Results } from "./program.ts";
import { Qsam } from "./qsam.ts";

export type RunOptions = Readonly<{
  /** By DD name, in capitals. */
  dataSets?: ReadonlyMap<string, DataSet> | undefined;
  parm?: string | undefined;
  /** Keeps what is written to a DD that has no data set, instead of failing. */
  keepOutput?: boolean | undefined;
  /** Takes each console line as it is written. Without it, the lines are kept. */
  console?: ((line: string) => void) | undefined;
  /** Fixes what TIME gives, by this Date's UTC fields. */
  clock?: Date | undefined;
  /** Stops a run that takes more steps. Steps are not comparable between levels. */
  maxSteps?: number | undefined;
  /** Told of each machine instruction that runs, and of whether a conditional branch was taken. */
  coverage?: ((address: number, taken?: boolean) => void) | undefined;
  /** Rewrites the meaning of each machine instruction as it is compiled, so as to watch it run. */
  instrument?: ((system: System) => Instrument) | undefined;
}>;

export type BoundedOptions = RunOptions & Readonly<{ maxSteps: number }>;

const SAVE_AREA_SIZE = 144;
const DEEPEST_CALL = 400;
const LONGEST_PARM = 32760;
/** How far past its storage a program that overruns a table is likely to have stored. */
const OVERRUN = 1 << 16;

export const hexAddress = (address: number): string => `X'${(address >>> 0).toString(16).toUpperCase()}'`;

export class System {
  readonly memory = new Memory();
  readonly qsam = new Qsam(this);
  readonly assist = new Assist(this);
  readonly loader: Loader;
  heap: Heap;
  readonly page: CodePage;
  options: RunOptions;
  records = new Map<string, string[]>();
  console: string[] = [];
  readonly notes = new Set<string>();
  /** The DD names that the run has asked for. */
  readonly opened = new Set<string>();
  /** For each name, the LOADs that no DELETE has matched. */
  readonly loads = new Map<string, number>();
  /** The file, and the line if it is known, of the innermost module that was running when the run failed. */
  faultAt: string | undefined;
  private readonly budget: { steps: number } | undefined;
  private depth = 0;

  constructor(programs: readonly Program[], options: RunOptions) {
    this.options = options;
    this.page = codePage(programs[0]?.codePage);
    this.loader = new Loader(this.memory, programs);
    this.heap = new Heap(this.memory, this.loader.end);
    this.budget = options.maxSteps === undefined ? undefined : { steps: options.maxSteps };
  }

  /** Makes all as it was before the first run, but keeps what has been compiled. */
  restart(options: BoundedOptions, thorough: boolean): void {
    this.memory.bytes.fill(0, 0, thorough ? STORAGE_SIZE : this.heap.highest + OVERRUN);
    this.loader.load();
    this.heap = new Heap(this.memory, this.loader.end);
    [this.options, this.records, this.console, this.faultAt, this.depth] = [options, new Map(), [], undefined, 0];
    for (const kept of [this.notes, this.opened, this.loads]) kept.clear();
    if (this.budget) this.budget.steps = options.maxSteps;
  }

  get stepsTaken(): number {
    return (this.options.maxSteps ?? 0) - (this.budget?.steps ?? 0);
  }

  /** Runs the first module as a job step does: R1 points to a word that points to the PARM, after its halfword length. */
  runStep(): Results {
    const [main] = this.loader.modules;
    if (!main) throw new InputError("there is no program to run");
    const parm = this.page.encode((this.options.parm ?? "").normalize());
    if (parm.length > LONGEST_PARM) throw new InputError(`the PARM is longer than ${LONGEST_PARM} characters`);
    const list = this.memory.view(AREA.parm, 8);
    list.setUint32(0, 0x8000_0000 + AREA.parm + 6);
    list.setUint16(6, parm.length);
    this.memory.write(AREA.parm + 8, parm);
    return this.call(main.address + (main.program.entries[0]?.offset ?? 0), 0, AREA.parm);
  }

  /** Calls by the linkage convention, with a save area and a return address of the system's. */
  call(address: number, r0: number, r1: number): Results {
    const registers = new Int32Array(16);
    registers.set([r0, r1]);
    registers.set([AREA.saveAreas + SAVE_AREA_SIZE * this.depth, AREA.returnAddress, address], 13);
    return this.enter(address, registers);
  }

  enter(address: number, registers: Int32Array): Results {
    const module = this.moduleToRun(address);
    if (this.depth >= DEEPEST_CALL) throw new ToolFailure(`calls between modules are nested over ${DEEPEST_CALL} deep`);
    module.context ??= {
      system: this,
      address: module.address,
      externals: externalsFor(this, module),
      budget: this.budget,
    };
    module.routine ??= module.program.start(module.context);
    this.depth++;
    const results = module.routine(address, registers);
    this.depth--;
    return results;
  }

  moduleToRun(address: number): Loaded {
    const module = this.loader.moduleAt(address);
    if (module) return module;
    const name = this.loader.missingNameAt(address);
    if (name !== undefined) throw new ToolFailure(`${name} is needed, and is not among the programs given`);
    throw new ToolFailure(`control passes to ${hexAddress(address)}, which is in no module`);
  }

  /** For LOAD and LINK. A module that nothing was keeping in storage is fetched afresh. */
  acquire(name: string): Readonly<{ module: Loaded; address: number }> {
    const address = this.loader.entryAddress(name);
    const module = this.moduleToRun(address);
    if (module.uses++ === 0) this.loader.place(module);
    return { module, address };
  }

  getmain(length: number, boundary?: number): number {
    if (length < 0) throw new Abend("S804", `GETMAIN of ${length} bytes`);
    const address = this.heap.obtain(length, boundary);
    if (address !== undefined) return address;
    throw new ToolFailure(`there is no room for ${length} more bytes in ${STORAGE_SIZE >> 20} MiB of storage`);
  }

  freemain(address: number, length: number): void {
    if (!this.heap.release(address, length))
      throw new Abend("SA0A", `FREEMAIN of ${length} bytes at ${hexAddress(address)}, which were not obtained`);
  }

  hasDataSet(ddname: string): boolean {
    return this.options.dataSets?.has(ddname) ?? false;
  }

  dataSet(ddname: string, input: boolean): DataSet {
    this.opened.add(ddname);
    const given = this.options.dataSets?.get(ddname);
    if (given) return given;
    if (!input && this.options.keepOutput && !this.records.has(ddname)) this.records.set(ddname, []);
    const kept = this.records.get(ddname);
    if (kept) return recordDataSet(kept);
    throw new InputError(
      `the program ${input ? "reads" : "writes"} DD ${ddname}, which was not given; add --dd ${ddname}=PATH`,
    );
  }

  /** Takes a byte string. */
  writeToConsole(line: string): void {
    const text = this.page.decode(line);
    if (this.options.console) this.options.console(text);
    else this.console.push(text);
  }

  /** Records something that the run took on trust. */
  note(message: string): void {
    this.notes.add(message);
  }

  closeFiles(failed: boolean): void {
    this.qsam.closeAll(failed);
    this.assist.close();
  }
}
