/** Chooses the C type of each variable of a lifted program, and finds bounds on what it holds. */
import { fits, type Range, standingRange, union, WORD } from "../../../analysis/algebra/ranges.ts";
import type { Block, Definition, Expr } from "../../../wsl/ast.ts";
import { variable } from "../../../wsl/build.ts";
import { subBlocks } from "../../../wsl/statements.ts";
import { NoTranslation, type Routine } from "../scope.ts";
import { callOf, primary } from "../text.ts";
import { parametersOf } from "../variables.ts";
import type { Context, Value } from "./context.ts";
import { codeOf } from "./expressions.ts";
import { INT64, wideCode, wordCode } from "./integers.ts";

type Holds = Range | "bytes";

/** `name` in `into` is given `value`, which is evaluated in `from`. */
type Flow = Readonly<{ name: string; into: Routine; value: Expr; from: Routine }>;

/**
 * Only what was a register carries a value round a loop, and that is always a word. So bounds need not be followed until
 * they settle, but only along the short chains of temporaries within an instruction.
 */
const ROUNDS = 3;

export class Types {
  readonly #holds = new Map<Routine, Map<string, Holds>>();
  readonly #shared: ReadonlySet<string>;

  /** The context is for trying expressions out: nothing that is asked of it may show in the C. */
  constructor(program: Block, shared: ReadonlySet<string>, trial: Pick<Context, "lifted" | "structs">) {
    this.#shared = shared;
    const { lifted } = trial;
    const flows = flowsOf(program).filter(
      ({ name }) => !lifted.names.has(name) && !fits(standingRange(name, lifted), WORD),
    );
    for (let round = 0; round < ROUNDS; round++)
      for (const { name, into, value, from } of flows) {
        const variable = (other: string): Value => this.codeOf(other, from, other);
        this.#widen(name, into, { ...trial, variable, constant: String, condition: () => primary("") }, value);
      }
  }

  #widen(name: string, routine: Routine, context: Context, expr: Expr): void {
    try {
      const [value, before] = [codeOf(context, expr), this.#of(name, routine)];
      const key = this.#shared.has(name) ? undefined : routine;
      const holds = value.kind === "bytes" || before === "bytes" ? "bytes" : union(before, value.range);
      this.#holds.set(key, (this.#holds.get(key) ?? new Map()).set(name, holds));
    } catch (error) {
      if (!(error instanceof NoTranslation)) throw error;
    }
  }

  #of(name: string, routine: Routine): Holds {
    return this.#holds.get(this.#shared.has(name) ? undefined : routine)?.get(name) ?? WORD;
  }

  typeOf(name: string, routine: Routine): string {
    const holds = this.#of(name, routine);
    return holds === "bytes" ? "Buffer" : fits(holds, INT64) ? "int64_t" : "Wide";
  }

  /** `text` reads the variable. */
  codeOf(name: string, routine: Routine, text: string): Value {
    const holds = this.#of(name, routine);
    if (holds === "bytes") return { ...primary(callOf("kept", `&${text}`)), kind: "bytes" };
    return fits(holds, INT64) ? wordCode(text, holds) : { ...wideCode(text, holds), range: holds };
  }
}

function flowsOf(program: Block): Flow[] {
  const flows: Flow[] = [];
  const procedures = new Map<string, Definition>();

  function visit(block: Block, from: Routine): void {
    const flow = (target: Expr | undefined, value: Expr): unknown =>
      target?.kind === "variable" && flows.push({ name: target.name, into: from, value, from });
    for (const stmt of block) {
      if (stmt.kind === "assign") flow(stmt.target, stmt.value);
      if (stmt.kind === "var") for (const { target, value } of stmt.locals) flow(target, value);
      if (stmt.kind === "for") for (const value of [stmt.start, stmt.end]) flow(variable(stmt.counter), value);
      const callee = stmt.kind === "invoke" && procedures.get(stmt.name);
      if (callee)
        for (const [index, name] of parametersOf(callee).entries()) {
          const [given, result] = [stmt.args[index], stmt.results[index - stmt.args.length]];
          flows.push({ name, into: callee, value: given ?? result ?? variable(name), from });
          if (result?.kind === "variable")
            flows.push({ name: result.name, into: from, value: variable(name), from: callee });
        }
      if (stmt.kind !== "where") for (const body of subBlocks(stmt)) visit(body, from);
      else {
        for (const definition of stmt.definitions) procedures.set(definition.name, definition);
        visit(stmt.body, from);
        for (const definition of stmt.definitions) visit(definition.body, definition);
      }
    }
  }

  visit(program, undefined);
  return flows;
}
