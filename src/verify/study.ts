/** Runs the original under all the slower probes, and keeps what they learn. */
import type { Attributes, RecordFormat } from "../machine/system/data-sets/data-set.ts";
import { address24 } from "../machine/system/memory.ts";
import type { System } from "../machine/system/system.ts";
import { variable } from "../wsl/build.ts";
import type { Parent } from "./generate/mutator.ts";
import { Shape } from "./generate/shapes.ts";
import { isNumeric, numberIn } from "./generate/values.ts";
import { PARAMETERS } from "./harness/driver.ts";
import { type Linkage, originals, subjectsOf } from "./harness/linkage.ts";
import { commonSignature, type Signature, signatureAt } from "./harness/stand-in.ts";
import { type Executor, executor, type Input, PARM } from "./input.ts";
import { Assumptions, type Breach } from "./trace/assumptions.ts";
import { EntryUse, PARM_TEXT } from "./trace/entry.ts";
import { type Probe, weave } from "./trace/probe.ts";
import { type Hint, Taint } from "./trace/taint.ts";
import { Volume } from "./trace/volume.ts";

/** `foundPointer` says that the run followed a word that had not been known for a pointer, and so went astray. */
export type Lesson = Parent & Readonly<{ broken: readonly Breach[]; foundPointer: boolean }>;

const LONGEST_PARM = 100;
const LARGEST_DISPLACEMENT = 4095;

export class Study {
  /** Of the files that are read, and of the PARM. */
  readonly shapes = new Map<string, Shape>();
  readonly signatures = new Map<number, Signature>();
  readonly entry = new EntryUse();
  private readonly volume = new Volume();
  private readonly taint = new Taint();
  private readonly assumptions = new Assumptions();
  private readonly linkage: Linkage;
  private readonly execute: Executor;
  private system: System | undefined;
  /** How many records of each file the present run has read. */
  private readonly reached = new Map<string, number>();

  constructor(linkage: Linkage, attributes: ReadonlyMap<string, Attributes>) {
    this.linkage = linkage;
    const probes = [
      this.volume.probe,
      this.taint.probe,
      this.assumptions.probe,
      this.callProbe,
      ...(linkage.driver ? [] : [this.entry.probe]),
    ];
    const woven = weave(subjectsOf(linkage), probes);
    this.execute = executor(originals(linkage), {
      attributes,
      instrument: (system) => {
        this.system = system;
        return woven(system);
      },
      watcher: {
        opened: (ddname, format, reads) => reads && this.expect(ddname, format),
        received: (...record) => this.receive(...record),
      },
    });
  }

  expect(file: string, format: RecordFormat): void {
    if (!this.shapes.has(file)) this.shapes.set(file, new Shape(format));
  }

  of(input: Input, maxSteps: number): Lesson {
    const { taint, assumptions, entry } = this;
    for (const probe of [taint, assumptions, entry]) probe.startRun();
    this.volume.startRun(maxSteps);
    this.reached.clear();
    taint.receive(PARM, 0, input.get(PARM)?.[0]?.length ?? 0, PARM_TEXT);
    const { ending } = this.execute(input, maxSteps);
    if (entry.readsParm)
      this.expect(PARM, { variable: true, length: LONGEST_PARM, codePage: this.linkage.subjects[0].module.codePage });
    const used = taint.used.filter(({ file }) => this.shapes.has(file));
    for (const spot of used) if (spot.usage !== "text") this.shapes.get(spot.file)?.learn(spot);
    for (const spot of ending.kind === "return" ? taint.selectors : []) {
      const bytes = input.get(spot.file)?.[spot.index]?.substr(spot.offset, spot.length) ?? "";
      this.shapes
        .get(spot.file)
        ?.learn(spot, isNumeric(spot.usage) && spot.length > 1 ? numberIn(bytes, spot.usage) : bytes);
    }
    const hints = new Map<number, Hint[]>();
    for (const hint of taint.hints) {
      const { spot, other, constant, address } = hint;
      this.shapes.get(spot.file)?.learn(spot, constant && spot.usage !== "bits" ? other : undefined);
      if (!hints.get(address)?.push(hint)) hints.set(address, [hint]);
    }
    const broken = [...assumptions.broken.values()];
    // A change to a record that is never read would be wasted.
    const read = new Map([...input].map(([file, records]) => [file, records.slice(0, this.reached.get(file))]));
    return {
      input: read,
      used,
      hints: [...hints.values()],
      abended: ending.kind === "abend",
      broken,
      foundPointer: this.findPointer(input),
    };
  }

  private receive(file: string, index: number, length: number, target: Uint8Array, at: number): void {
    const { system } = this;
    this.reached.set(file, Math.max(index + 1, this.reached.get(file) ?? 0));
    const inStorage = target === system?.memory.bytes;
    this.taint.receive(file, index, length, inStorage ? at : undefined);
    const loaded = inStorage && index === 0 ? system.loader.moduleAt(at) : undefined;
    const layout = system && loaded && subjectsOf(this.linkage)[system.loader.modules.indexOf(loaded)]?.layout;
    if (layout) this.shapes.get(file)?.declare(layout.fields, at - loaded.address);
  }

  /** A word among the parameters from which an address was made gets an area of its own, while any is left. */
  private findPointer(input: Input): boolean {
    const pointers = this.shapes.get(PARAMETERS)?.pointers;
    const area = pointers && this.linkage.driver?.areas[pointers.size];
    if (!pointers || area === undefined) return false;
    for (const { spot, address } of this.taint.addresses) {
      const word = spot.offset + spot.length - 4;
      if (spot.file !== PARAMETERS || spot.length < 3 || spot.length > 4 || word < 0 || pointers.has(word)) continue;
      const value = Number(numberIn(input.get(PARAMETERS)?.[spot.index]?.substr(word, 4) ?? "", "binary"));
      if (address24(address - value) > LARGEST_DISPLACEMENT) continue;
      pointers.set(word, area);
      return true;
    }
    return false;
  }

  private readonly callProbe: Probe = ({ system, address, hook }) => {
    const { loader } = system;
    if (!this.linkage.absent.some((name) => loader.entryAddress(name) === address)) return {};
    const called = (r1: number): void => {
      const caller = { system, subjects: subjectsOf(this.linkage), linkageWords: this.assumptions.linkageWords.keys() };
      const signature = signatureAt(address24(r1), caller);
      this.signatures.set(address24(r1), commonSignature(this.signatures.get(address24(r1)) ?? signature, signature));
    };
    return { start: [hook(called, variable("r1"))] };
  };
}
