/**
 * The JavaScript being generated for one program. Nothing that a user wrote goes into it as text: variables and
 * functions get numbered names, and strings go in a table of constants.
 */
import type { Definition } from "../ast.ts";
import type { Field } from "../layout.ts";
import type { Code } from "./code.ts";
import type { Environment } from "./environment.ts";
import { fail } from "./values.ts";

export class Unit {
  readonly environment: Environment;
  /** The generated name of each variable that is not a register. */
  readonly variables = new Map<string, string>();
  readonly functions: string[] = [];
  readonly fields: ReadonlyMap<string, Field>;
  /** The variables whose lists or tables are changed in place, for as long as no other variable shares them. */
  readonly updatedInPlace = new Set<string>();
  private readonly constants = new Map<unknown, string>();
  private count = 0;

  constructor(environment: Environment) {
    this.environment = environment;
    this.fields = new Map(environment.storage?.module?.layout.fields.map((field) => [field.name, field]));
  }

  fresh(prefix: string): string {
    return prefix + this.count++;
  }

  constant(value: unknown): string {
    const name = this.constants.get(value) ?? this.fresh("k");
    this.constants.set(value, name);
    return name;
  }

  call(helper: (...args: never[]) => unknown, ...args: readonly string[]): string {
    // `join` would copy every argument, and so take quadratic time over a long chain of operations.
    return `${this.constant(helper)}(${args.reduce((all, arg, at) => (at === 0 ? arg : `${all},${arg}`), "")})`;
  }

  /** Code that stops the run, if it is ever reached. */
  failure(...reason: Parameters<typeof fail>): string {
    return this.call(fail, ...reason.map((part) => this.constant(part)));
  }

  isRegister(name: string): boolean {
    return this.environment.registers?.names.includes(name) ?? false;
  }

  /** Where a variable lives. */
  slot(name: string): string {
    const { registers } = this.environment;
    if (registers && this.isRegister(name))
      return `${this.constant(registers.values)}[${registers.names.indexOf(name)}]`;
    const slot = this.variables.get(name) ?? this.fresh("v");
    this.variables.set(name, slot);
    return slot;
  }

  /** The variable that holds the value of `name` too, while nothing else can refer to that value. */
  owner(name: string): string {
    return `${this.slot(name)}owned`;
  }

  owners(): readonly string[] {
    return [...this.updatedInPlace].map((name) => this.owner(name));
  }

  /** Counts a step against the budget. */
  step(): string {
    const { budget } = this.environment;
    if (!budget) return "";
    return `if (--${this.constant(budget)}.steps < 0) ${this.failure("the run passed its limit of steps", "step-limit")};\n`;
  }

  /** Evaluates an expression, with all that has been generated in scope. */
  link(expression: string): unknown {
    const owners = this.owners();
    const source = [
      '"use strict";',
      ...[...this.constants.values()].map((name, index) => `const ${name} = constants[${index}];`),
      "var line = 0;",
      ...[...this.variables.values(), ...owners].map((slot) => `var ${slot} = 0;`),
      ...this.functions,
      `return ${expression};`,
    ];
    return new Function("constants", source.join("\n"))([...this.constants.keys()]);
  }
}

/** What is in force at a point of the program. */
export type Scope = Readonly<{
  unit: Unit;
  /** The procedures and functions, by kind and name, each with its generated name. */
  definitions: ReadonlyMap<string, Readonly<{ js: string; definition: Definition }>>;
  /** Local names, which hide fields and constants. One with code stands for that code, and is not a variable. */
  locals: ReadonlyMap<string, Code | undefined>;
  /** The labels of the enclosing DO loops, innermost last. */
  loops: readonly string[];
  /** Compiles a CALL. `last` says that nothing follows it in its action, and `nested` that locals must outlive it. */
  call?: (action: string, how: Readonly<{ last: boolean; nested: boolean }>) => string;
  nested?: boolean;
}>;

export function withLocals(scope: Scope, names: readonly string[], codes: readonly Code[] = []): Scope {
  const locals = new Map(scope.locals);
  for (const [index, name] of names.entries()) locals.set(name, codes[index]);
  return { ...scope, locals, nested: true };
}
