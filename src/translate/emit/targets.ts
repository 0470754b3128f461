/** The places that control goes to. Each one that is asked for begins an action, named after its label. */
import type { Block, Expr, Origin, Stmt } from "../../wsl/ast.ts";
import { call, service, string } from "../../wsl/build.ts";
import { abort } from "../blocks.ts";
import type { Code } from "../code/code.ts";
import type { Step } from "../code/step.ts";
import { Names } from "../names.ts";

/** Macros make their labels unique with a number of four digits or more. */
const GENERATED = /\d{4}/;

export class Targets {
  /** The first step of each action, in the order asked for. */
  readonly leaders = new Map<Step, string>();
  /** The statements that stop a run which may well go into data. */
  readonly intoData = new Set<Stmt>();
  readonly #code: Code;
  readonly #address: (offset: number) => Expr;
  readonly #labels = new Map<Step, string>();
  /** For a step with no label: the label before it, and how many steps further on it is. */
  readonly #hints = new Map<Step, string>();
  readonly #names: Names;

  constructor(code: Code, address: (offset: number) => Expr) {
    this.#code = code;
    this.#address = address;
    for (const statement of code.module.statements) {
      if (statement.kind === "comment" || (statement.macro && GENERATED.test(statement.label))) continue;
      const [offset] = code.labelled([statement.label]);
      const step = offset === undefined ? undefined : code.at(offset);
      if (step && !this.#labels.has(step)) this.#labels.set(step, statement.label);
    }
    this.#names = new Names(this.#labels.values());
    let [stem, distance] = [code.module.name || "code", 0];
    for (const step of code.steps) {
      const label = this.#labels.get(step);
      [stem, distance] = label ? [label, 0] : [stem, distance + 1];
      this.#hints.set(step, `${stem}_${distance}`);
    }
  }

  isLabelled(step: Step): boolean {
    return this.#labels.has(step);
  }

  /** Its label, or words that say where it stands. */
  hintFor(step: Step): string {
    return this.#labels.get(step) ?? this.#hints.get(step) ?? "opaque";
  }

  /** Makes `step` begin an action, and gives the action's name. */
  begin(step: Step): string {
    const label = this.#labels.get(step);
    const name = this.leaders.get(step) ?? (label ? this.#names.of(label) : this.#names.fresh(this.hintFor(step)));
    this.leaders.set(step, name);
    return name;
  }

  /** Goes to `offset`, or stops the run if there is no instruction there. `expected` says that control may well come. */
  goTo(offset: number, origin: Origin, expected = true): Block {
    const step = this.#code.at(offset);
    if (step) return [call(this.begin(step), origin)];
    const holder = this.#code.statementAt(offset);
    // An odd address, or a constant zero, is how a program abends on purpose.
    const isZero = holder?.kind === "data" && !holder.reserved && this.#code.module.image[offset] === 0;
    if (offset % 2 !== 0 || isZero)
      return [service("program_check", [string(offset % 2 === 0 ? "S0C1" : "S0C6")], [], origin), abort(origin)];
    const stop = service("branch_out", [this.#address(offset)], [], origin);
    if (expected) this.intoData.add(stop);
    return [stop, abort(origin)];
  }
}
