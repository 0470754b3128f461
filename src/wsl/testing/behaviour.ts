/** Runs programs and compares what they do, for tests. */
import fc from "fast-check";
import type { Block } from "../ast.ts";
import { compile } from "../evaluator/compile.ts";
import { type Externals, RunError, type Stop, type Value } from "../evaluator/environment.ts";
import { equal } from "../evaluator/values.ts";
import { print } from "../printer.ts";
import { states } from "./programs.ts";

export type State = ReadonlyMap<string, Value>;

/** What a run printed; and either its last state, or why it stopped. */
export type Behaviour = Readonly<{ output: string; state: State; stop?: Stop; reason?: string }>;

/** `observe` names the variables to compare. By default they are all that the first program ends with. */
export type Options = Readonly<{ observe?: readonly string[]; externals?: Externals; steps?: number }>;

export function behaviour(
  program: Block,
  state: State = new Map(),
  { externals, steps = 1_000_000 }: Options = {},
): Behaviour {
  let output = "";
  const write = (text: string): void => {
    output += text;
  };
  try {
    const last = compile(program, { externals, write, budget: { steps } })(state);
    return { output, state: last };
  } catch (error) {
    if (!(error instanceof RunError)) throw error;
    return { output, state: new Map(), stop: error.stop, reason: error.message };
  }
}

/** How two programs differ when run from a state, in words; or nothing, if they do not. */
export function difference(before: Block, after: Block, state: State, options: Options = {}): string | undefined {
  const [first, second] = [behaviour(before, state, options), behaviour(after, state, options)];
  const contrast = (what: string, x: unknown, y: unknown): string =>
    `${what}: ${fc.stringify(x)} before, ${fc.stringify(y)} after`;
  if (first.stop !== second.stop) return contrast("the reason for stopping", first.reason, second.reason);
  if (first.output !== second.output) return contrast("the output", first.output, second.output);
  for (const name of options.observe ?? first.state.keys()) {
    const [x, y] = [first.state.get(name), second.state.get(name)];
    if (x === undefined || y === undefined ? x !== y : !equal(x, y)) return contrast(name, x, y);
  }
  return undefined;
}

const SAMPLE_STATES = fc.sample(states, { seed: 1, numRuns: 6 });

/** Throws, showing both programs, if they differ from any of the states. The default states suit `programs()`. */
export function assertEquivalent(
  before: Block,
  after: Block,
  from: readonly State[] = SAMPLE_STATES,
  options: Options = {},
): void {
  for (const state of from) {
    const found = difference(before, after, state, options);
    if (found)
      throw new Error(
        `${found}\nfrom ${fc.stringify([...state])}\n--- before\n${print(before)}\n--- after\n${print(after)}`,
      );
  }
}
