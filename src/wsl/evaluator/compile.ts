/** Compiles WSL to JavaScript, and runs it. */
import type { Block } from "../ast.ts";
import { InputError } from "../note.ts";
import { findUpdates } from "./assignments.ts";
import { compileBlock } from "./blocks.ts";
import { type Environment, RunError, type Runnable, type Value } from "./environment.ts";
import { type Scope, Unit } from "./unit.ts";
import { word } from "./values.ts";

type Slots = readonly (Value | undefined)[];
type Linked = Readonly<{ main: () => void; line: () => number; swap: (slots: Slots) => Slots }>;

const outermost = (unit: Unit): Scope => ({ unit, definitions: new Map(), locals: new Map(), loops: [] });

const faultLines = new WeakMap<Error, number>();

/** The line that a compiled program had reached when it threw an error of any kind, or 0. */
export function lineOf(error: unknown): number {
  return (error instanceof Error && faultLines.get(error)) || 0;
}

/** The result may be run any number of times, and even from inside one of its own externals. */
export function compile(program: Block, environment: Environment = {}): Runnable {
  try {
    return build(program, environment);
  } catch (error) {
    throw error instanceof RangeError ? new InputError("the program has an expression too large to run") : error;
  }
}

function build(program: Block, environment: Environment): Runnable {
  const unit = new Unit(environment);
  findUpdates(unit, program);
  const main = compileBlock(outermost(unit), program);
  // The host sees whatever is swapped in or out, so no variable owns it alone.
  const disown = unit.owners().map((owner) => `${owner} = 0;`);
  const names = [...unit.variables.keys()];
  const slots = [...unit.variables.values()];
  const linked = unit.link(`{
    main() {\n${main}},
    line: () => line,
    swap(given) { const old = [${slots}]; ${slots.map((slot, at) => `${slot} = given[${at}];`).join(" ")} ${disown.join(" ")} return old; },
  }`) as Linked;
  const unset = environment.storage ? 0 : undefined;

  return (variables = new Map()) => {
    const state = new Map(variables);
    moveToRegisters(state, environment);
    const outer = linked.swap(names.map((name) => state.get(name) ?? unset));
    try {
      linked.main();
    } catch (error) {
      linked.swap(outer);
      throw located(error, linked.line());
    }
    for (const [at, value] of linked.swap(outer).entries())
      if (value !== undefined) state.set(names[at] as string, value);
    return state;
  };
}

function moveToRegisters(state: Map<string, Value>, { registers }: Environment): void {
  registers?.names.forEach((name, index) => {
    const value = state.get(name);
    if (value !== undefined) registers.values[index] = word(value);
    state.delete(name);
  });
}

/** The engine throws a RangeError when its stack, or its room for a string or an integer, runs out. */
function located(thrown: unknown, line: number): unknown {
  const error = thrown instanceof RangeError ? new RunError(`the run needs too much room (${thrown.message})`) : thrown;
  if (error instanceof RunError) error.line ||= line;
  if (error instanceof Error && !faultLines.has(error)) faultLines.set(error, line);
  return error;
}

/**
 * Compiles a piece of code that keeps its state in registers and storage; its other variables are scratch.
 * The function gives 1 if it left by a CALL, and 0 if it reached its end.
 */
export function compileFragment(fragment: Block, environment: Environment): () => number {
  const unit = new Unit(environment);
  const body = compileBlock({ ...outermost(unit), call: () => "return 1;\n" }, fragment);
  return unit.link(`function () {\n${body}return 0;\n}`) as () => number;
}
