/**
 * A derivation in the making. It is a line of programs, numbered from 0: the raw WSL, the result of each of the first
 * `base` automatic steps, and then that of each of the user's own.
 */
import { parseDerivation, printDerivation, type WrittenStep } from "../../transform/derivation/file.ts";
import { type Applied, applyStep, replay } from "../../transform/derivation/replay.ts";
import type { CheckedStep, Step } from "../../transform/step.ts";
import type { Block } from "../../wsl/ast.ts";
import { InputError } from "../../wsl/note.ts";
import { listOrigins } from "../../wsl/origins.ts";
import type { Opened } from "./opened.ts";

type Work = Readonly<{ base: number; own: readonly Applied[] }>;

const sameStep = (a: Step, b: Step | undefined): boolean =>
  a.name === b?.name && a.data === b.data && `${a.position}` === `${b.position}`;

export class Workshop {
  readonly automatic: readonly CheckedStep[];
  readonly #module: Opened;
  /** The programs of the automatic derivation, as far as they have been asked for. */
  readonly #stages: Block[] = [];
  #past: readonly Work[] = [];
  #future: readonly Work[] = [];
  #work: Work;

  constructor(module: Opened) {
    this.#module = module;
    this.automatic = module.contents.derivation;
    this.#work = { base: this.automatic.length, own: [] };
  }

  get base(): number {
    return this.#work.base;
  }

  get own(): readonly Applied[] {
    return this.#work.own;
  }

  get steps(): CheckedStep[] {
    return [...this.automatic.slice(0, this.base), ...this.own.map(({ step }) => step)];
  }

  get result(): Block {
    return this.programAt(this.steps.length);
  }

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  /** Whether `programAt` would have to apply automatic steps again, which takes a while in a large module. */
  isAtHand(number: number): boolean {
    return number <= 0 || number > this.base || number === this.automatic.length || number < this.#stages.length;
  }

  programAt(number: number): Block {
    return this.own[number - this.base - 1]?.program ?? this.#stage(number);
  }

  #stage(number: number): Block {
    const module = this.#module;
    if (number === this.automatic.length) return module.program(module.best ?? "raw") ?? [];
    this.#stages[0] ??= module.program("raw") ?? [];
    for (let done = this.#stages.length - 1; done < number; done++) {
      const result = applyStep(this.#stages[done] as Block, this.automatic[done] as Step, { layout: module.layout });
      if (result.kind === "refused") throw new Error(`step ${done + 1} does not apply in the page: ${result.reason}`);
      this.#stages.push(result.program);
    }
    return this.#stages[number] as Block;
  }

  /** Puts a step after the program with that number, in place of all the steps that followed it. */
  add(number: number, applied: Applied): void {
    this.#change({
      base: Math.min(number, this.base),
      own: [...this.own.slice(0, Math.max(0, number - this.base)), applied],
    });
  }

  #change(work: Work): void {
    [this.#past, this.#work, this.#future] = [[...this.#past, this.#work], work, []];
  }

  undo(): void {
    const last = this.#past.at(-1);
    if (last) [this.#past, this.#work, this.#future] = [this.#past.slice(0, -1), last, [this.#work, ...this.#future]];
  }

  redo(): void {
    const [next, ...rest] = this.#future;
    if (next) [this.#past, this.#work, this.#future] = [[...this.#past, this.#work], next, rest];
  }

  /** The derivation file. It starts from the structured WSL, unless the user's steps branch off before that. */
  print({ origins }: Readonly<{ origins: boolean }>): string {
    const skipped = this.base === this.automatic.length && this.own.length > 0 ? this.base : 0;
    return printDerivation({
      start: this.#module.fileOf(skipped > 0 ? "structured" : "raw"),
      layout: this.#module.layoutFile,
      steps: this.steps.slice(skipped),
      origins: origins ? listOrigins(this.programAt(skipped)) : undefined,
    });
  }

  /** Takes the steps of a derivation file for as long as they hold, and gives the reason if one does not. */
  load(text: string, file: string): string | undefined {
    const { start, steps } = parseDerivation(text, file);
    const [base, written] = this.#branchOf(start.split(/[\\/]/).at(-1), steps, file);
    const own: Applied[] = [];
    function observe(applied: Applied): void {
      // The page has no prover, so it keeps what `replay --record` found. `replay` checks that again.
      const isRecorded = applied.step.evidence === "unproved" && written[own.length]?.evidence === "proved";
      own.push(isRecorded ? { ...applied, step: { ...applied.step, evidence: "proved" } } : applied);
    }
    const { stopped } = replay(this.#stage(base), written, { layout: this.#module.layout, observe });
    // Step by step, so that each can be undone.
    if (own.length === 0 && !stopped) this.#change({ base: this.automatic.length, own });
    for (const count of own.keys()) this.#change({ base, own: own.slice(0, count + 1) });
    const number = steps.length - written.length + own.length + 1;
    return stopped && `${file}: step ${number}, ${written[own.length]?.name}, does not hold: ${stopped.reason}`;
  }

  #branchOf(
    start: string | undefined,
    steps: readonly WrittenStep[],
    file: string,
  ): readonly [number, readonly WrittenStep[]] {
    const [raw, structured] = [this.#module.fileOf("raw"), this.#module.fileOf("structured")];
    if (start === structured && this.#module.has("structured")) return [this.automatic.length, steps];
    if (start !== raw) throw new InputError(`${file} starts from ${start}, which is not a level of this module`);
    const differs = steps.findIndex((step, index) => !sameStep(step, this.automatic[index]));
    const base = differs < 0 ? steps.length : differs;
    return [base, steps.slice(base)];
  }
}
