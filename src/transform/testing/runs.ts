/** Runs a program before and after a transformation, and says how the two differ. */

import fc from "fast-check";
import { constantOf } from "../../analysis/algebra/linear.ts";
import { effectsOf } from "../../analysis/tree/effects.ts";
import { isVariable } from "../../analysis/tree/locations.ts";
import { Scope } from "../../analysis/tree/scope.ts";
import type { Block, Term } from "../../wsl/ast.ts";
import { codePage } from "../../wsl/code-page.ts";
import { compile } from "../../wsl/evaluator/compile.ts";
import {
  type ExternalFunction,
  type ExternalProcedure,
  RunError,
  type Value,
} from "../../wsl/evaluator/environment.ts";
import { display, equal } from "../../wsl/evaluator/values.ts";
import { fromHex } from "../../wsl/hex.ts";
import type { Field, FieldType, Layout } from "../../wsl/layout.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import { forEachStatement, rewriteStatements, termsOf } from "../../wsl/statements.ts";
import { forEachTerm, rewriteTerm } from "../../wsl/terms.ts";
import type { State } from "../../wsl/testing/behaviour.ts";
import type { Transformation } from "../transformation.ts";

const inModule = (name: string, offset: number, length: number, type: FieldType, fields?: Field[]): Field => ({
  name,
  offset,
  length,
  type,
  fields,
  initialised: true,
  line: 0,
  usedAt: [],
});

/** The module of the fixtures that are "in a module". In some states `rec.amount` or `total` is not a valid number. */
export const TEST_LAYOUT: Layout = {
  version: 1,
  module: "module",
  amode: 24,
  codePage: "037",
  image: "00000003000000020000c1c2001c005c",
  relocations: [],
  entries: [],
  fields: [
    inModule("f", 0, 4, "binary"),
    inModule("g", 4, 4, "binary"),
    inModule("rec", 8, 6, "record", [inModule("key", 0, 4, "text"), inModule("amount", 4, 2, "packed")]),
    inModule("total", 14, 2, "packed"),
  ],
  records: [],
  constants: {},
  statics: {},
  files: [],
};

const LOADED = 1024;

/** `undefined` is a run that does what WSL gives no meaning, such as a subscript out of range. No law speaks of those. */
type Run = Readonly<{
  ending: "normal" | "abort" | "endless" | "undefined" | `abend ${string}`;
  output: string;
  state: State;
  why?: string;
}>;

export type Setting = Readonly<{
  layout?: Layout;
  /** With it, only these are compared, and only in runs that end normally. */
  observe?: readonly string[];
  functions?: ReadonlyMap<string, ExternalFunction>;
  procedures?: ReadonlyMap<string, ExternalProcedure>;
}>;

/** Programs can call `!P show(...)`, `!P read(VAR x)`, `!P stop()` and `!XC more()`. */
function runner(program: Block, setting: Setting): (state: State, steps: number) => Run {
  const { layout } = setting;
  const bytes = new Uint8Array(layout ? 2 * LOADED : 0);
  const image = bytes.subarray(LOADED, LOADED + TEST_LAYOUT.image.length / 2);
  const budget = { steps: 0 };
  let [output, reads] = ["", 0];
  const write = (text: string): void => {
    output += text;
  };
  const procedures = new Map<string, ExternalProcedure>([
    ...(setting.procedures ?? []),
    ["show", (args) => write(`${args.map(display)} ${image}\n`)],
    ["read", (_, [result]) => result?.kind === "cell" && Object.assign(result, { value: ++reads % 5 })],
    [
      "stop",
      () => {
        throw new Abend("U0001");
      },
    ],
  ]);
  const functions = new Map([...(setting.functions ?? []), ["more", () => reads < 3]]);
  const storage = layout && {
    bytes,
    amode: layout.amode,
    encode: codePage().encode,
    module: { layout, address: LOADED },
  };
  const runnable = compile(program, { externals: { functions, procedures }, write, budget, storage });
  return (given, steps) => {
    [output, reads, budget.steps] = ["", 0, steps];
    const seed = [...given.values()].reduce<number>((sum, value) => sum + (typeof value === "number" ? value : 0), 64);
    bytes.fill(0);
    if (layout) {
      image.set(Array.from(fromHex(layout.image), (byte) => byte.charCodeAt(0)));
      image[3] = seed % 4;
      if (seed % 3 === 0) image[seed % 2 === 0 ? 13 : 15] = 0x11;
    }
    try {
      const state = runnable(given);
      for (const { name, offset, length } of layout?.fields ?? [])
        state.set(name, `${image.subarray(offset, offset + length)}`);
      return { ending: "normal", output, state };
    } catch (error) {
      return { ending: endingOf(error), output, state: new Map(), why: (error as Error).message };
    }
  };
}

function endingOf(error: unknown): Run["ending"] {
  if (error instanceof Abend) return error.code === "S0C4" ? "undefined" : `abend ${error.code}`;
  if (error instanceof ToolFailure) return "undefined";
  if (!(error instanceof RunError)) throw error;
  return error.stop === "error" ? "undefined" : error.stop === "step-limit" ? "endless" : "abort";
}

/** The same program, but that it makes the last of the choices open to it, where a run makes the first. */
const choosingLast = (program: Block): Block =>
  rewriteStatements(program, (statement) => {
    if (statement.kind === "guardedIf" || statement.kind === "guardedDo")
      return { ...statement, arms: statement.arms.toReversed() };
    if (statement.kind !== "spec") return statement;
    const test = rewriteTerm(statement.test, (it) => (it.kind === "or" ? { ...it, tests: it.tests.toReversed() } : it));
    return { ...statement, test };
  });

const [FEW_STEPS, MANY_STEPS] = [200, 5000];

function contrast(first: Run, second: Run, { layout, observe }: Setting): string | undefined {
  const stops = ({ ending }: Run): boolean => ending === "abort" || ending === "endless";
  if (stops(first) && stops(second)) return undefined;
  if (first.ending !== second.ending)
    return `the run ends ${first.ending} before, and ${second.ending} after (${second.why ?? first.why})`;
  if (!observe && first.output !== second.output) return `the output was\n${first.output}and is\n${second.output}`;
  const names = observe ?? (layout ? layout.fields.map(({ name }) => name) : [...first.state.keys()]);
  const isSame = (x: Value | undefined, y: Value | undefined): boolean =>
    x === undefined || (y !== undefined && equal(x, y));
  const name = names.find((it) => !isSame(first.state.get(it), second.state.get(it)));
  return (
    name &&
    `${name} ends as ${fc.stringify(first.state.get(name))} before, and ${fc.stringify(second.state.get(name))} after`
  );
}

/** `compared` counts the runs that ended normally, and so could have shown a difference. */
export type Comparison = Readonly<{ compared: number; difference?: string }>;

export type Comparer = (after: Block, relation: Transformation["relation"]) => Comparison;

/** Runs a program once from each state, to set any number of others against it. */
export function comparerOf(before: Block, states: readonly State[], setting: Setting): Comparer {
  const run = runner(before, setting);
  const other = choosingLast(before);
  const runOther = other === before ? undefined : runner(other, setting);
  const runs = states
    .map((state) => ({ state, first: run(state, FEW_STEPS) }))
    .filter(({ first }) => first.ending !== "undefined")
    .filter(({ state, first }) => !runOther || !contrast(first, runOther(state, FEW_STEPS), setting));
  return (after, relation) => {
    const runAfter = runner(after, setting);
    let compared = 0;
    for (const { state, first } of runs) {
      const isBound =
        first.ending === "normal" || (first.ending.startsWith("abend") ? !setting.observe : relation === "equivalence");
      if (!isBound) continue;
      const second = runAfter(state, first.ending === "endless" ? FEW_STEPS : MANY_STEPS);
      const longer = first.ending === "endless" && second.ending !== "endless" ? run(state, MANY_STEPS) : first;
      // Code that aborts may be given no meaning instead, and the other way round.
      const isVoid =
        longer.ending === "undefined" || (second.ending === "undefined" && !/^(normal|abend)/.test(longer.ending));
      const difference = isVoid ? undefined : contrast(longer, second, setting);
      if (difference) return { compared, difference: `${difference}\nfrom ${fc.stringify([...state])}` };
      compared += Number(first.ending === "normal");
    }
    return { compared };
  };
}

const DRAWS = fc.sample(fc.noBias(fc.nat(5039)), { seed: 1, numRuns: 9973 });
const SMALL = [-1, 0, 1, 2, 3, 4];

/** The larger constants that a program tests for, and their neighbours. */
function limitsIn(program: Block): number[] {
  const limits = new Set<number>();
  const note = (term: Term): unknown => term.kind === "relation" && limits.add(constantOf(term.right) ?? 0);
  forEachStatement(program, (statement) => termsOf(statement).map((term) => forEachTerm(term, note)));
  return [...limits].filter((limit) => limit > 4).flatMap((limit) => [limit - 2, limit, limit + 2]);
}

/** States in which every variable of a program has a value: what `given` assigns, or else an integer. */
export function statesFor(program: Block, given: Block, count: number, layout?: Layout): State[] {
  const scope = new Scope(layout);
  const { reads, writes } = effectsOf(program, scope);
  const names = [...new Set([...reads, ...writes])].filter((name) => isVariable(name) && scope.isPlain(name)).sort();
  const [assigning, limits] = [compile(given), limitsIn(program)];
  const drawn = (number: number): number => {
    const draw = DRAWS[number % DRAWS.length] as number;
    return (
      (draw % 7 < 3 ? limits[Math.floor(draw / 7) % limits.length] : undefined) ??
      (SMALL[draw % SMALL.length] as number)
    );
  };
  return Array.from({ length: count }, (_, run) =>
    assigning(new Map(names.map((name, at) => [name, drawn(31 * run + at)]))),
  );
}
