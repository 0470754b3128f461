/** The variable symbols that open code, or one macro call, can see. */
import type { CodePage } from "../../wsl/code-page.ts";
import { sublist } from "../source/operands.ts";
import type { Attributes } from "../source/statement.ts";
import { Fault } from "./fault.ts";
import type { Value } from "./functions.ts";

export type SetType = "A" | "B" | "C";

/** A scalar keeps its value at index 0; an array starts at 1. */
export type SetSymbol = Readonly<{ type: SetType; dimensioned: boolean; values: Value[] }>;

/** A parameter or a system variable is its text; &SYSLIST and &SYSMAC are lists that start at 0. */
export type Variable = SetSymbol | string | Readonly<{ entries: readonly string[] }>;

/** What expressions need to know of the assembly as a whole. */
export type Surroundings = Readonly<{
  page: CodePage;
  globals: Map<string, SetSymbol>;
  systemVariable(name: string): Variable | undefined;
  /** Of a symbol or a literal, looking ahead if need be. */
  attributes(symbol: string): Attributes | undefined;
  isDefined(symbol: string): boolean;
  /** The O' attribute. */
  operationType(operation: string): string;
  /** Reports a fault after which evaluation goes on. */
  report(fault: Fault): void;
}>;

const MAX_SUBSCRIPT = 1_000_000;
const NO_DEFAULTS: ReadonlyMap<string, string> = new Map();

export function isSetSymbol(variable: Variable): variable is SetSymbol {
  return typeof variable !== "string" && "values" in variable;
}

export class Scope {
  constructor(
    readonly surroundings: Surroundings,
    private readonly variables = new Map<string, Variable>(),
    private readonly keywordDefaults = NO_DEFAULTS,
  ) {}

  lookUp(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.keywordDefaults.get(name) ?? this.surroundings.systemVariable(name);
  }

  find(name: string): Variable {
    const variable = this.lookUp(name);
    if (variable === undefined) throw new Fault("undeclared-variable", `&${name} is not declared`);
    return variable;
  }

  /** Declaring a symbol again, as a loop may, changes nothing. */
  declare(name: string, type: SetType, dimensioned: boolean, global: boolean): Variable {
    const existing = this.variables.get(name);
    if (existing !== undefined) return existing;
    const { globals } = this.surroundings;
    const symbol = (global ? globals.get(name) : undefined) ?? { type, dimensioned, values: [] };
    if (global) globals.set(name, symbol);
    this.variables.set(name, symbol);
    if (symbol.type !== type) throw new Fault("variable-type", `&${name} was first declared by GBL${symbol.type}`);
    return symbol;
  }

  assign(name: string, type: SetType, subscript: number | undefined, value: Value): void {
    const symbol = this.lookUp(name) ?? this.declare(name, type, subscript !== undefined, false);
    if (!isSetSymbol(symbol)) throw new Fault("variable-type", `&${name} is not a SET symbol`);
    if (symbol.type !== type) throw new Fault("variable-type", `&${name} is a SET${symbol.type} symbol`);
    symbol.values[indexOf(name, symbol, subscript)] = value;
  }
}

function indexOf(name: string, { dimensioned }: SetSymbol, subscript: number | undefined): number {
  if (dimensioned !== (subscript !== undefined))
    throw new Fault("bad-subscript", `&${name} ${dimensioned ? "needs a" : "takes no"} subscript`);
  if (subscript !== undefined && (subscript < 1 || subscript > MAX_SUBSCRIPT))
    throw new Fault("bad-subscript", `&${name} has no element ${subscript}`);
  return subscript ?? 0;
}

export function select(name: string, variable: Variable, subscripts: readonly number[]): Value {
  if (typeof variable === "string") return entryOf(name, variable, subscripts);
  if ("values" in variable)
    return variable.values[indexOf(name, variable, subscripts[0])] ?? (variable.type === "C" ? "" : 0);
  return entryOf(name, variable.entries[subscripts[0] ?? 0] ?? "", subscripts.slice(1));
}

/** An operand that is not a sublist is its own first entry. */
function entryOf(name: string, operand: string, subscripts: readonly number[]): string {
  let entry = operand;
  for (const subscript of subscripts) {
    if (subscript < 1) throw new Fault("bad-subscript", `&${name} has no entry ${subscript}`);
    entry = (sublist(entry) ?? [entry])[subscript - 1] ?? "";
  }
  return entry;
}

/** The N' attribute. */
export function countOf(name: string, variable: Variable, subscripts: readonly number[]): number {
  if (isSetSymbol(variable)) return variable.dimensioned ? Math.max(0, variable.values.length - 1) : 0;
  if (typeof variable !== "string" && subscripts.length === 0) return variable.entries.length - 1;
  const operand = String(select(name, variable, subscripts));
  return operand === "" ? 0 : (sublist(operand)?.length ?? 1);
}
