/** Looks for an input on which a claim really fails, by running the program. */
import type { Block, Integer } from "../../wsl/ast.ts";
import { compile } from "../../wsl/evaluator/compile.ts";
import { RunError, type Value } from "../../wsl/evaluator/environment.ts";
import { display, equal } from "../../wsl/evaluator/values.ts";
import { Abend } from "../../wsl/library/errors.ts";
import { normal } from "../../wsl/library/exact.ts";
import { forEachStatement, rewriteStatements, termsOf } from "../../wsl/statements.ts";
import { forEachTerm } from "../../wsl/terms.ts";
import { claimIn, SAME } from "./claims.ts";
import type { Class, Kinds } from "./kinds.ts";

type Input = ReadonlyMap<string, Value>;
type Run = Readonly<{ output: string; state?: Input; failure?: string; isEndless?: boolean }>;

const TRIALS = 300;
const STEPS_A_RUN = 100_000;
const STEPS_IN_ALL = 3_000_000;

const shown = (value: Value | undefined): string =>
  value === undefined ? "not set" : typeof value === "string" ? JSON.stringify(value) : display(value);

export const listValues = (values: Iterable<readonly [string, Value]>): string =>
  Array.from(values, ([name, value]) => `${name} = ${shown(value)}`).join(", ");

/** `suggestions` are values for some of the inputs, to be tried in place of drawn ones. Gives the input and what goes wrong, in words. */
export function counterexample(
  original: Block,
  claimed: Block,
  inputs: readonly string[],
  kinds: Kinds,
  suggestions: readonly Input[],
): string | undefined {
  const effort = { steps: 0 };
  const before = runner(original, effort);
  const after = runner(
    rewriteStatements(claimed, (it) => (it.kind === "join" ? it.right : it)),
    effort,
  );
  const draw = drawer(claimed);
  const trials = inputs.length === 0 ? 1 : suggestions.length || TRIALS;
  for (let trial = 0; trial < trials && effort.steps < STEPS_IN_ALL; trial++) {
    const size = 1 + Math.floor(trial / 25);
    const input = new Map(
      inputs.map((name) => [name, suggestions[trial]?.get(name) ?? draw(kinds.variable(name), size)]),
    );
    const fault = difference(before(input), after(input));
    if (fault) return input.size > 0 ? `starting with ${listValues(input)}, ${fault}` : fault;
  }
  return undefined;
}

/** A run that goes on too long has not failed yet, so a failure within the same number of steps is a new one. */
function difference(old: Run, fresh: Run): string | undefined {
  if (old.failure !== undefined) return undefined;
  if (fresh.failure !== undefined) return fresh.failure;
  if (old.isEndless || fresh.isEndless) return undefined;
  if (old.output !== fresh.output) return `it prints ${shown(fresh.output)}, not ${shown(old.output)}`;
  for (const [name, value] of old.state ?? []) {
    const other = fresh.state?.get(name);
    if (other === undefined || !equal(value, other)) return `${name} ends as ${shown(other)}, not ${shown(value)}`;
  }
  return undefined;
}

function sameValue(old: Value, fresh: Value, text: Value): Value {
  if (equal(old, fresh)) return old;
  throw new RunError(`it is not so that ${text}: one is ${shown(old)}, and the other ${shown(fresh)}`);
}

function runner(program: Block, effort: { steps: number }): (input: Input) => Run {
  let output = "";
  const budget = { steps: 0 };
  const write = (text: string): void => {
    output += text;
  };
  const run = compile(program, { budget, write, externals: { functions: new Map([[SAME, sameValue]]) } });
  return (input) => {
    output = "";
    budget.steps = STEPS_A_RUN;
    try {
      const state = run(input);
      return { output, state };
    } catch (error) {
      if (!(error instanceof RunError || error instanceof Abend)) throw error;
      const isEndless = error instanceof RunError && error.stop === "step-limit";
      return isEndless ? { output, isEndless } : { output, failure: error.message };
    } finally {
      effort.steps += STEPS_A_RUN - budget.steps;
    }
  };
}

/** Draws small values, and those at and beside the program's own constants, the same way each time. */
function drawer(program: Block): (of: Class, size: number) => Value {
  const integers: Integer[] = [0];
  const strings = ["A", "B"];
  const captions = new Set<string | undefined>();
  forEachStatement(program, (statement) => {
    for (const whole of termsOf(statement))
      forEachTerm(whole, (term) => {
        if (term.kind === "number") integers.push(term.value);
        if (term.kind === "string" && !captions.has(term.value)) strings.push(term.value);
        captions.add(claimIn(term)?.text);
      });
  });
  let seed = 1;
  const below = (count: number): number => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % count;
  };
  const pick = <T>(items: readonly T[]): T => items[below(items.length)] as T;
  return function draw(of: Class, size: number, depth = 0): Value {
    const part = (name: string): Value => (depth < 4 ? draw(of.part(name), size, depth + 1) : 0);
    if (of.kind === "string") return pick(below(2) === 0 ? strings : strings.slice(0, 2));
    if (of.kind === "list") return Array.from({ length: below(1 + Math.min(size, 6)) }, () => part(""));
    if (of.kind === "record") return new Map([...of.parts.keys()].map((name) => [name, part(name)]));
    if (size > 2 && below(3) === 0) return normal(BigInt(pick(integers)) + BigInt(below(3) - 1));
    return below(2 * size + 1) - Math.floor(size / 2);
  };
}
