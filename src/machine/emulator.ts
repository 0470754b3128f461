/**
 * Runs machine code. It fetches and decodes real bytes, and has the WSL evaluator compile their meanings, a stretch
 * of instructions at a time.
 *
 * Compiled code checks each instruction's bytes just before running it, so a program may change any of them, even
 * the next. An instruction that has once changed is then compiled alone, once for each form that it takes.
 */
import type { Block } from "../wsl/ast.ts";
import { external } from "../wsl/build.ts";
import { compileFragment } from "../wsl/evaluator/compile.ts";
import { type Environment, type ExternalFunction, type Externals, RunError } from "../wsl/evaluator/environment.ts";
import { Abend, ToolFailure } from "../wsl/library/index.ts";
import { instructionLength } from "./instructions/index.ts";
import {
  CHANGED,
  type Code,
  executedMeaning,
  type Hook,
  type Instrument,
  readStretch,
  STATE,
  type Step,
} from "./stretch.ts";

export { STATE };

export type EmulatorOptions = Readonly<{
  bytes: Uint8Array;
  encode: (text: string) => string;
  externals?: Externals;
  /** Counted down by one for each instruction. */
  budget?: { steps: number };
  /** The meaning of an SVC. */
  service?: (svc: number) => Block | undefined;
  /** Why the bytes at an address must not be run, if they stand for something that could not be assembled. */
  stops?: (address: number) => string | undefined;
  /** Told of each instruction that has run; and, if it is a conditional branch, of whether it was taken. */
  coverage?: (address: number, taken?: boolean) => void;
  instrument?: Instrument | undefined;
}>;

export type Run = Readonly<{
  address: number;
  amode: 24 | 31;
  /** The first values of the variables in `STATE`, which begins with r0 to r15. Those not given are 0. */
  registers: ArrayLike<number>;
  stays: Readonly<{ start: number; end: number }>;
  /** Called when control goes outside `stays`. It may change the registers. Gives where to go on, or nothing to end. */
  leave: (address: number, registers: Int32Array) => number | undefined;
}>;

/** Gives 1 if it left by a branch, and 0 if it ran to its end. */
type Fragment = () => number;
type Compiled = Readonly<{ run: Fragment; steps: readonly Step[] }>;

const DESTINATION = STATE.indexOf("destination");
const STEP = STATE.indexOf("step");
const AMODE = STATE.indexOf("amode");

/** Bounds the memory taken by a program that keeps making new instructions. */
const MOST_FORMS = 1 << 16;

/** What has been compiled for one addressing mode. */
type Mode = Readonly<{
  amode: 24 | 31;
  environment: Environment;
  stretches: Map<number, Compiled>;
  /** By address, and then by bytes: the instructions that have changed. */
  changed: Map<number, Map<number, Compiled>>;
  /** By EX, by the address of its target, and then by the bytes that were run. */
  executed: WeakMap<Step, Map<number, Map<number, Fragment>>>;
}>;

export class Emulator {
  /** The instruction that was running when an error was last thrown. */
  address = 0;
  private readonly options: EmulatorOptions;
  private readonly state = new Int32Array(STATE.length);
  private readonly modes: Readonly<Record<24 | 31, Mode>>;
  private readonly budget: { steps: number };
  /** The services, and the hooks of an instrument. */
  private readonly functions: Map<string, ExternalFunction>;
  private lastError: unknown;

  constructor(options: EmulatorOptions) {
    this.options = options;
    this.budget = options.budget ?? { steps: Number.POSITIVE_INFINITY };
    this.functions = new Map(options.externals?.functions);
    this.modes = { 24: this.newMode(24), 31: this.newMode(31) };
  }

  /** Gives the last values of the variables in `STATE`. `leave` and services may start other runs. */
  run(run: Run): Int32Array {
    const { state } = this;
    const outer = state.slice();
    state.fill(0);
    state.set(run.registers);
    state[AMODE] = run.amode;
    try {
      let address: number | undefined = run.address;
      while (address !== undefined) address = run.leave(this.runWithin(address, run.stays), state);
      return state.slice();
    } finally {
      state.set(outer);
    }
  }

  private newMode(amode: 24 | 31): Mode {
    const { bytes, encode, externals } = this.options;
    const environment = {
      externals: { ...externals, functions: this.functions },
      storage: { bytes, amode, encode },
      registers: { names: STATE, values: this.state },
      budget: this.budget,
    };
    return { amode, environment, stretches: new Map(), changed: new Map(), executed: new WeakMap() };
  }

  /** Gives the first address outside the bounds that control comes to. */
  private runWithin(first: number, { start, end }: Run["stays"]): number {
    const { state, budget } = this;
    const { coverage } = this.options;
    let address = first;
    let steps: readonly Step[] | undefined;
    try {
      while (address >= start && address < end) {
        steps = undefined;
        if (budget.steps <= 0) throw new RunError("the program ran past the limit on steps", "step-limit");
        const mode = state[AMODE] === 24 ? this.modes[24] : this.modes[31];
        const compiled = mode.stretches.get(address) ?? this.compile(mode, address, end);
        steps = compiled.steps;
        let taken = compiled.run() === 1;
        const index = state[STEP] as number;
        const step = steps[index] as Step;
        if (taken && state[DESTINATION] === CHANGED) {
          mode.stretches.delete(address);
          if (!mode.changed.has(step.address)) mode.changed.set(step.address, new Map());
          if (coverage) report(coverage, steps, index - 1, false);
          budget.steps -= index;
          address = step.address;
          continue;
        }
        if (step.modifier !== undefined) taken = this.execute(mode, step, step.modifier);
        if (coverage) report(coverage, steps, index, taken);
        if (state[AMODE] === 64) throw new ToolFailure("64-bit addressing is not modelled");
        budget.steps -= index + 1;
        address = taken ? (state[DESTINATION] as number) : step.address + step.length;
      }
      return address;
    } catch (error) {
      if (steps && coverage) report(coverage, steps, state[STEP] as number, undefined);
      // An error that comes up from an inner run keeps the address that it was given there.
      if (error !== this.lastError) this.address = steps?.[state[STEP] as number]?.address ?? address;
      this.lastError = error;
      throw error;
    }
  }

  private code(mode: Mode): Code {
    const { instrument } = this.options;
    const hook: Hook = (run, ...args) => {
      const name = `hook ${this.functions.size}`;
      this.functions.set(name, run);
      return external(name, ...args);
    };
    return { ...this.options, amode: mode.amode, instrument: instrument && ((...given) => instrument(...given, hook)) };
  }

  private compile(mode: Mode, address: number, end: number): Compiled {
    const forms = mode.changed.get(address);
    const form = forms ? this.formAt(address, 0) : 0;
    const known = forms?.get(form);
    if (known) return known;
    const { body, steps } = readStretch(
      this.code(mode),
      address,
      (next) => !forms && next < end && !mode.changed.has(next),
    );
    const compiled = { run: compileFragment(body, mode.environment), steps };
    if (forms) remember(forms, form, compiled);
    else mode.stretches.set(address, compiled);
    return compiled;
  }

  /** The bytes of the instruction at an address, with `modifier` ORed into the second, as one number. */
  private formAt(address: number, modifier: number): number {
    const { bytes } = this.options;
    const length = instructionLength(bytes[address] ?? 0);
    if (address + length > bytes.length) throw new Abend("S0C4", "an instruction lies outside storage");
    let form = 0;
    for (let index = 0; index < length; index++)
      form = form * 256 + ((bytes[address + index] as number) | (index === 1 ? modifier : 0));
    return form;
  }

  /** Runs the target of an EX, whose address is in `destination`. Tells whether it branched. */
  private execute(mode: Mode, step: Step, register: number): boolean {
    const target = this.state[DESTINATION] as number;
    const modifier = register === 0 ? 0 : (this.state[register] as number) & 255;
    const form = this.formAt(target, modifier);
    const forms: Map<number, Fragment> = inner(inner(mode.executed, step), target);
    let run = forms.get(form);
    if (!run) {
      run = compileFragment(executedMeaning(this.code(mode), step, target, modifier), mode.environment);
      remember(forms, form, run);
    }
    return run() === 1;
  }
}

function report(
  coverage: NonNullable<EmulatorOptions["coverage"]>,
  steps: readonly Step[],
  last: number,
  taken: boolean | undefined,
): void {
  for (let index = 0; index <= last; index++) {
    const step = steps[index] as Step;
    coverage(step.address, step.conditional ? index === last && taken : undefined);
  }
}

function remember<Value>(forms: Map<number, Value>, form: number, value: Value): void {
  if (forms.size >= MOST_FORMS) forms.clear();
  forms.set(form, value);
}

type Keyed<Key, Value> = { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown };

function inner<Key, Value>(maps: Keyed<Key, Map<number, Value>>, key: Key): Map<number, Value> {
  let map = maps.get(key);
  if (!map) {
    map = new Map();
    maps.set(key, map);
  }
  return map;
}
