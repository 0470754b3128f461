/**
 * Random WSL programs for property tests. All of them terminate, and none fails: every loop and every backward CALL
 * spends from the variable `fuel`, and a procedure calls only those defined after it.
 */
import fc from "fast-check";
import type { Block } from "../ast.ts";
import { parse } from "../parser.ts";

const FEATURES = ["while", "do", "for", "var", "procedures", "actions", "parallel", "print", "comments"] as const;

export type Feature = (typeof FEATURES)[number];

/** Assignments and IF are always used. `size` is the most statements in a program, roughly. */
export type Shape = Readonly<{ features?: readonly Feature[]; size?: number }>;

const VARIABLES = ["w", "x", "y", "z"];
const MAX_DEPTH = 4;

/** First values for all the variables that the programs use. */
export const states: fc.Arbitrary<ReadonlyMap<string, number>> = fc
  .tuple(fc.nat(12), ...VARIABLES.map(() => fc.integer({ min: -4, max: 9 })))
  .map(
    ([fuel, ...values]) => new Map([["fuel", fuel], ...VARIABLES.map((name, at) => [name, values[at] ?? 0] as const)]),
  );

export function programs(shape: Shape = {}): fc.Arbitrary<Block> {
  return written(shape, (writer) => writer.program());
}

/** Programs that are one regular action system: every path through an action ends in a CALL. */
export function actionSystems(shape: Shape = {}): fc.Arbitrary<Block> {
  return written(shape, (writer) => writer.actions(TOP, true));
}

/** A program is read off a list of choices, in which 0 is always the simplest, so it shrinks as the list does. */
function written({ features = FEATURES, size = 20 }: Shape, write: (writer: Writer) => string): fc.Arbitrary<Block> {
  const choices = fc.array(fc.noBias(fc.nat(5039)), { maxLength: 25 * size, size: "max" });
  return choices.map((list) => parse(write(new Writer(list, features, size))));
}

/** `loops` is how many DO loops an EXIT may leave; `call` writes a CALL, where one may stand. */
type Context = Readonly<{ depth: number; loops: number; procedures: readonly string[]; call?: () => string }>;

const TOP: Context = { depth: 0, loops: 0, procedures: [] };
const SPEND = "fuel := fuel - 1";

class Writer {
  private readonly choices: Iterator<number, undefined>;
  private readonly features: readonly Feature[];
  private room: number;

  constructor(choices: readonly number[], features: readonly Feature[], size: number) {
    this.choices = choices.values();
    this.features = features;
    this.room = size;
  }

  program(): string {
    const names = ["p", "q"].slice(0, this.features.includes("procedures") ? this.below(3) : 0);
    const body = this.block({ ...TOP, procedures: names });
    const definitions = names.map((name, at) => {
      this.room += 3;
      return `PROC ${name}(w VAR x) == ${this.block({ ...TOP, depth: 2, procedures: names.slice(at + 1) })} END`;
    });
    return names.length > 0 ? `BEGIN ${body} WHERE ${definitions.join("\n")} END` : body;
  }

  actions(context: Context, regular: boolean): string {
    const count = 1 + this.below(6);
    const actions = Array.from({ length: count }, (_, at) => {
      const call = (): string => {
        const target = (at + 1 + this.below(count + 1)) % (count + 1);
        if (target === count) return "CALL Z";
        return target > at ? `CALL a${target}` : `IF fuel > 0 THEN ${SPEND}; CALL a${target} ELSE CALL Z FI`;
      };
      const body = this.block({ ...context, depth: context.depth + 2, loops: 0, call: regular ? undefined : call });
      const ending = this.below(2) === 0 ? call() : `IF ${this.condition()} THEN ${call()} ELSE ${call()} FI`;
      return `a${at} == ${body}${regular ? `; ${ending}` : ""} END`;
    });
    return `ACTIONS a0:\n${actions.join("\n")}\nENDACTIONS`;
  }

  private below(count: number): number {
    return (this.choices.next().value ?? 0) % count;
  }

  private pick<T>(options: readonly T[]): T {
    return options[this.below(options.length)] as T;
  }

  private block(context: Context): string {
    const count = 1 + this.below(context.depth === 0 ? 6 : 3);
    return Array.from({ length: count }, () => this.statement({ ...context, depth: context.depth + 1 })).join(";\n");
  }

  private statement(context: Context): string {
    const assign = (): string => `${this.pick(VARIABLES)} := ${this.expr()}`;
    const forms = [assign, assign, ...this.simpleForms(context)];
    if (this.room-- > 0 && context.depth <= MAX_DEPTH) forms.push(...this.compoundForms(context));
    return this.pick(forms)();
  }

  private allowed(forms: Partial<Record<Feature, () => string>>): (() => string)[] {
    return this.features.flatMap((feature) => forms[feature] ?? []);
  }

  private simpleForms({ loops, procedures, call }: Context): (() => string)[] {
    const forms = this.allowed({
      parallel: () => `<${this.pick(["w", "x"])} := ${this.expr()}, ${this.pick(["y", "z"])} := ${this.expr()}>`,
      print: () => `PRINT(${this.expr()})`,
      comments: () => this.pick(["SKIP", 'C:"note"']),
    });
    if (loops > 0) forms.push(() => `EXIT(${1 + this.below(loops)})`);
    if (procedures.length > 0) forms.push(() => `${this.pick(procedures)}(${this.expr()} VAR ${this.pick(VARIABLES)})`);
    return call ? [...forms, call, call] : forms;
  }

  private compoundForms(context: Context): (() => string)[] {
    const closed: Context = { ...context, loops: 0, call: undefined };
    const conditional = (): string => {
      const arms = Array.from(
        { length: this.pick([1, 1, 1, 2]) },
        () => `${this.condition()} THEN ${this.block(context)}`,
      );
      return `IF ${arms.join(" ELSIF ")}${this.below(2) === 0 ? "" : ` ELSE ${this.block(context)}`} FI`;
    };
    const forms = this.allowed({
      while: () => `WHILE fuel > 0 AND ${this.condition()} DO ${SPEND}; ${this.block(closed)} OD`,
      do: () => {
        const inner = { ...context, loops: context.loops + 1 };
        const before = this.below(2) === 0 ? "" : `${this.block(inner)};`;
        return `DO ${before} IF fuel <= 0 THEN EXIT(${1 + this.below(inner.loops)}) FI; ${SPEND}; ${this.block(inner)} OD`;
      },
      for: () => {
        const range = this.pick(["1 TO 3 STEP 1", "0 TO x MOD 4 STEP 1", "4 TO 1 STEP -2"]);
        return `FOR i := ${range} DO ${this.pick(VARIABLES)} := ${this.expr()} + i; ${this.block(closed)} OD`;
      },
      var: () =>
        `VAR <${this.pick(VARIABLES)} := ${this.expr()}>: ${this.block({ ...context, call: undefined })} ENDVAR`,
      actions: () => (context.depth > 2 ? conditional() : this.actions(closed, this.below(3) < 2)),
    });
    return [conditional, conditional, ...forms];
  }

  private atom(): string {
    return this.below(3) === 0 ? String(this.below(6)) : this.pick(VARIABLES);
  }

  private expr(): string {
    return this.pick([
      () => this.atom(),
      () => `${this.atom()} + ${this.atom()}`,
      () => `${this.atom()} - ${this.atom()}`,
      () => `(${this.atom()} * ${this.atom()} + ${this.atom()}) MOD ${this.pick([7, 11])}`,
      () => `${this.atom()} DIV 2`,
    ])();
  }

  private condition(): string {
    const test = (): string => `${this.pick(VARIABLES)} ${this.pick(["<", "=", "<>", "<=", ">", ">="])} ${this.atom()}`;
    return this.pick([
      test,
      test,
      test,
      () => `(${test()} ${this.pick(["AND", "OR"])} ${test()})`,
      () => `NOT (${test()})`,
    ])();
  }
}
