/** Sets one level against the original, on all the inputs of a trial. */
import { liftedProgram } from "../machine/system/lifted.ts";
import type { Program } from "../machine/system/program.ts";
import type { Block } from "../wsl/ast.ts";
import { type Difference, differenceOf } from "./difference.ts";
import { programsOf } from "./harness/linkage.ts";
import { executor, type Input, type Outcome, type Subject } from "./input.ts";
import { stepsFor } from "./search.ts";
import { shrink } from "./shrink.ts";
import { type Breach, CHECKED_BY_RUNS } from "./trace/assumptions.ts";
import type { Trial } from "./trial.ts";

export type Job = Readonly<{ input: Input; maxSteps: number }>;

/** A way to run the program. A job that is alone must start from clean storage. */
export type Runner = Readonly<{
  /** It may leave out some jobs, but not the first. */
  run(jobs: readonly Job[]): readonly (Outcome | undefined)[];
  /** How many runs shrinking may take. One that had to be stopped counts as several. */
  patience: number;
}>;

/** A difference is excused if the original's run broke an assumption. */
type Shown = Readonly<{ kind: "different" | "excused"; difference: Difference; breach?: Breach }>;

export type Evidence = Shown & Readonly<{ input: Input }>;

export type Verdict = Readonly<{
  /** The numbers of inputs on which it behaved as the original; that it refused; and that led to what is not modelled. */
  same: number;
  refused: number;
  unmodelled: number;
  /** The number on which it differs and an assumption is broken, and one for each such assumption. */
  excused: number;
  breaches: readonly Evidence[];
  /** The first difference. No input after it is compared. */
  different: Evidence | undefined;
}>;

type Finding = Readonly<{ kind: "same" | "refused" | "unmodelled" }> | Shown;

const NOT_MODELLED = /is not modelled|does not define/;
const COST_OF_A_LOOP = 15;

/** `lifted` gives each module's program at the level. */
export function runnerOf({ linkage, attributes }: Trial, lifted: (subject: Subject) => Program | undefined): Runner {
  const execute = executor(programsOf(linkage, lifted), { attributes });
  return {
    run: (jobs) => jobs.map(({ input, maxSteps }) => execute(input, maxSteps, jobs.length === 1)),
    patience: 200,
  };
}

export const asProgram = ({ name, layout }: Subject, program: Block | undefined): Program | undefined =>
  program && layout && liftedProgram(name, program, layout);

/** Steps are not comparable between levels, so a level gets many more. A specification may take their square. */
const jobFor = (input: Input, { steps }: Outcome, isSpecification = false): Job => ({
  input,
  maxSteps: (isSpecification ? 2000 : 20) * steps + 50_000,
});

export class Checker {
  private readonly trial: Trial;
  private asLifted: Runner | undefined;

  constructor(trial: Trial) {
    this.trial = trial;
  }

  /** With `mayRefuse`, the level is a specification. */
  check(level: Runner, { mayRefuse = false, shrinks = true, shrinksBreaches = true } = {}): Verdict {
    const { runs, given } = this.trial;
    const verdict = { same: 0, refused: 0, unmodelled: 0, excused: 0, breaches: [] as Evidence[] };
    for (let done = 0, size = 2; done < runs.length; done += size, size = Math.min(4 * size, 128)) {
      const batch = runs.slice(done, done + size);
      const outcomes = level.run(batch.map(({ input, expected }) => jobFor(input, expected, mayRefuse)));
      for (const [index, { input, expected }] of batch.entries()) {
        const actual = outcomes[index];
        const first = actual && this.judge(input, expected, actual, mayRefuse);
        const finding = !first || first.kind === "different" ? this.alone(input, level, mayRefuse).finding : first;
        // The user's own input is excused nothing.
        const shown = (it: Shown) => (shrinks ? this.shrunk({ ...it, input }, level, mayRefuse) : { ...it, input });
        if (finding.kind === "different" || (finding.kind === "excused" && input === given))
          return { ...verdict, different: shown(finding) };
        verdict[finding.kind]++;
        if (
          finding.kind === "excused" &&
          !verdict.breaches.some(({ breach }) => breach?.assumption === finding.breach?.assumption)
        )
          verdict.breaches.push(shrinksBreaches ? shown(finding) : { ...finding, input });
      }
    }
    return { ...verdict, different: undefined };
  }

  /** Runs both afresh. */
  alone(input: Input, level: Runner, mayRefuse = false): Readonly<{ finding: Finding; looped: boolean }> {
    const { original, limits } = this.trial;
    const expected = original(input, 2 * stepsFor(input, limits), true);
    const [actual] = expected.ending.kind === "failure" ? [] : level.run([jobFor(input, expected, mayRefuse)]);
    const { ending } = actual ?? expected;
    const finding = actual ? this.judge(input, expected, actual, mayRefuse) : ({ kind: "unmodelled" } as const);
    return { finding, looped: ending.kind === "failure" && ending.outOfSteps };
  }

  private judge(input: Input, expected: Outcome, actual: Outcome, mayRefuse: boolean): Finding {
    const { search, limits } = this.trial;
    const difference = differenceOf(expected, actual, this.trial);
    if (!difference) return { kind: "same" };
    const { ending } = actual;
    if (mayRefuse && ending.kind === "failure" && /precondition/i.test(ending.message)) return { kind: "refused" };
    const stop = ending.kind === "failure" && !ending.outOfSteps ? this.stopAsLifted(input, expected) : undefined;
    if (stop && NOT_MODELLED.test(stop)) return { kind: "unmodelled" };
    const [breach = this.checkedAssumption(stop)] = search.study.of(input, stepsFor(input, limits)).broken;
    return breach ? { kind: "excused", difference, breach } : { kind: "different", difference };
  }

  /** Why the program stops as it was lifted, before any edit, if it does. */
  private stopAsLifted(input: Input, expected: Outcome): string | undefined {
    this.asLifted ??= runnerOf(this.trial, (subject) => asProgram(subject, subject.structured ?? subject.raw));
    const ending = this.asLifted.run([jobFor(input, expected)])[0]?.ending;
    return ending?.kind === "failure" ? ending.message : undefined;
  }

  private checkedAssumption(stop = ""): Breach | undefined {
    return this.trial.linkage.subjects.flatMap(({ file, assumptions }) =>
      assumptions
        .filter(({ code }) => CHECKED_BY_RUNS[code]?.test(stop))
        .map((assumption) => ({ file, assumption, line: 0 })),
    )[0];
  }

  private shrunk(evidence: Evidence, level: Runner, mayRefuse: boolean): Evidence {
    const { mutator } = this.trial.search;
    let best = evidence;
    let { patience } = level;
    const judge = (candidate: Input): Input | undefined => {
      const input = mutator.tamed(candidate);
      const { finding, looped } = this.alone(input, level, mayRefuse);
      patience -= looped ? COST_OF_A_LOOP : 1;
      if (!("difference" in finding) || finding.breach?.assumption !== evidence.breach?.assumption) return undefined;
      best = { ...finding, input };
      return input;
    };
    shrink(evidence.input, judge, () => patience > 0);
    return best;
  }
}
