/** Looks for inputs that make the original do something new. Nothing here depends on a lifted level, or on the clock. */
import type { Attributes, RecordFormat } from "../machine/system/data-sets/data-set.ts";
import { Dice } from "../wsl/dice.ts";
import type { Decimal } from "../wsl/library/index.ts";
import { Mutator } from "./generate/mutator.ts";
import { constantsOf } from "./generate/shapes.ts";
import { Values } from "./generate/values.ts";
import { type Linkage, originals, subjectsOf } from "./harness/linkage.ts";
import { type Executor, executor, type Input, type Outcome, recordCount } from "./input.ts";
import { type Lesson, Study } from "./study.ts";
import type { Breach } from "./trace/assumptions.ts";
import { Coverage } from "./trace/coverage.ts";
import { weave } from "./trace/probe.ts";
import { Volume } from "./trace/volume.ts";

export type Limits = Readonly<{ seed: number; runs: number; maxSteps: number }>;

type Kept = Readonly<{ input: Input; steps: number; commonness(): number }>;

/** The search ends early if its runs are longer than this, on average. */
const STEPS_PER_RUN = 1500;
const CHILDREN = 12;
/** One input in so many is compared although it did nothing new. */
const SAMPLED = 30;
/** Studying is slow, and the start of a run teaches most. */
const STUDIED_STEPS = 5000;
const TRIES_PER_CONSTANT = 120;
const STEPS_PER_RECORD = 2000;

/** A user's file may be of any length. */
export const stepsFor = (input: Input, { maxSteps }: Limits): number =>
  Math.max(maxSteps, STEPS_PER_RECORD * recordCount(input));

export class Search {
  readonly study: Study;
  readonly coverage = new Coverage();
  /** Of every file that has been opened. */
  readonly formats = new Map<string, RecordFormat>();
  /** The inputs to compare the levels on. */
  readonly inputs: Input[] = [];
  /** For each assumption that was broken, the first input that broke it. */
  readonly broken = new Map<Breach["assumption"], Readonly<{ breach: Breach; input: Input }>>();
  /** Why the original could not be run to its end, with the number of runs. */
  readonly unfinished = new Map<string, number>();
  readonly mutator: Mutator;
  runs = 0;
  givenFault: string | undefined;
  private steps = 0;
  private readonly parents: Kept[] = [];
  private readonly volume = new Volume();
  private readonly floods: Input[] = [];
  private flooded = 0;
  private readonly dice: Dice;
  private readonly limits: Limits;
  private readonly constants: readonly Decimal[];
  private readonly execute: Executor;

  constructor(
    linkage: Linkage,
    attributes: ReadonlyMap<string, Attributes>,
    limits: Limits,
    constants: readonly Decimal[],
  ) {
    this.limits = limits;
    this.constants = constants;
    this.dice = new Dice(limits.seed);
    this.study = new Study(linkage, attributes);
    const own = linkage.subjects.flatMap(({ module }) => constantsOf(module));
    this.mutator = new Mutator(this.dice, new Values(this.dice, [...own, ...constants]), this.study.shapes);
    const opened = (ddname: string, format: RecordFormat, reads: boolean): void => {
      this.formats.set(ddname, format);
      if (reads) this.study.expect(ddname, format);
    };
    const instrument = weave(subjectsOf(linkage), [this.coverage.probe, this.volume.probe]);
    this.execute = executor(originals(linkage), { attributes, instrument, watcher: { opened } });
  }

  /** Yields each outcome, so that the caller may stop when the program asks for what is not there. */
  *explore(given: Input | undefined): Generator<Outcome> {
    const { dice, mutator, parents, limits, study } = this;
    if (given) yield this.attempt(given, "given");
    if (limits.runs > 0) yield this.attempt(new Map());
    const hasBudget = (): boolean => this.runs < limits.runs && this.steps < limits.runs * STEPS_PER_RUN;
    while (hasBudget() && study.shapes.size > 0) {
      for (let count = this.runs < limits.runs / 20 ? CHILDREN : 1; count > 0; count--)
        yield this.attempt(mutator.fresh());
      for (let flood = this.floods.shift(); flood && hasBudget(); flood = this.floods.shift())
        yield this.attempt(flood);
      if (parents.length === 0) continue;
      const { input, steps } = this.chooseParent();
      const lesson = study.of(input, STUDIED_STEPS);
      this.steps += 4 * Math.min(steps, STUDIED_STEPS);
      const open = lesson.hints.filter(([hint]) => hint && this.coverage.isOpen(hint.address));
      const parent = { ...lesson, hints: [...lesson.hints, ...open, ...open, ...open] };
      for (let count = 0; count < CHILDREN && hasBudget(); count++)
        yield this.attempt(mutator.child(parent, dice.pick(parents).input));
    }
    if (parents.length === 0 || study.shapes.size === 0) return;
    for (let count = Math.min(limits.runs / 5, TRIES_PER_CONSTANT * this.constants.length); count >= 1; count--)
      yield this.attempt(mutator.holding(this.chooseParent().input, dice.pick(this.constants)), "wanted");
  }

  /** Leans to those that go where few runs have. */
  private chooseParent(): Kept {
    const some = this.dice.times(1, 5, () => this.anyParent()).map((parent) => ({ parent, rank: parent.commonness() }));
    return some.reduce((best, it) => (it.rank < best.rank ? it : best)).parent;
  }

  /** Leans to the newer, and away from those that run long. */
  private anyParent(): Kept {
    const { dice, parents } = this;
    for (;;) {
      const parent = dice.pick(parents.slice(-dice.pick([10, parents.length, parents.length])));
      if (dice.chance(STEPS_PER_RUN / 2 / (parent.steps + 1))) return parent;
    }
  }

  /** The comparisons that were made least often point to the records that did what is new. */
  private flood(input: Input, hints: Lesson["hints"]): void {
    const spots = hints
      .toReversed()
      .toSorted((a, b) => a.length - b.length)
      .flatMap((group) => group.at(-1)?.spot ?? []);
    const distinct = new Map(spots.map((spot) => [`${spot.file} ${spot.index}`, spot]));
    for (const spot of [...distinct.values()].slice(0, 3))
      this.floods.push(this.mutator.flooded(input, spot, this.flooded++ % 8 === 1 ? 1010 : 270));
  }

  private attempt(input: Input, kind?: "given" | "wanted"): Outcome {
    const isGiven = kind === "given";
    const { coverage, limits } = this;
    coverage.startRun();
    const maxSteps = isGiven ? stepsFor(input, limits) : limits.maxSteps;
    this.volume.startRun(maxSteps);
    const outcome = this.execute(input, maxSteps);
    const { ending, where, steps } = outcome;
    this.runs++;
    if (!isGiven) this.steps += steps + this.volume.steps;
    if (ending.kind === "failure") {
      const cause = `${ending.message}${where && !ending.outOfSteps ? ` (${where})` : ""}`;
      if (isGiven) this.givenFault = cause;
      else this.unfinished.set(cause, (this.unfinished.get(cause) ?? 0) + 1);
    }
    const worth = coverage.worthOf(ending, where);
    const isNew = worth === "new";
    // A run that went astray may show what the input lacked, so now and then one is studied too.
    if (isNew || isGiven || this.runs <= CHILDREN || (ending.kind !== "return" && this.runs % CHILDREN === 0)) {
      const { broken, foundPointer, hints } = this.study.of(
        input,
        isGiven ? maxSteps : Math.min(maxSteps, STUDIED_STEPS),
      );
      if (!isGiven) this.steps += 4 * Math.min(steps, STUDIED_STEPS);
      if (!isGiven && (foundPointer || ending.kind === "failure")) return outcome;
      if (ending.kind === "return" && steps < STUDIED_STEPS && coverage.breaksGround()) this.flood(input, hints);
      for (const breach of broken)
        if (!this.broken.has(breach.assumption)) this.broken.set(breach.assumption, { breach, input });
    }
    if (ending.kind === "failure" || !(worth || kind || this.runs % SAMPLED === 0)) return outcome;
    coverage.keep(ending, where);
    this.inputs.push(input);
    if (worth)
      this.parents.push({
        commonness: coverage.commonness(),
        input: isGiven ? this.mutator.mended(input) : input,
        steps: Math.min(steps, limits.maxSteps),
      });
    return outcome;
  }
}
