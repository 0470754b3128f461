/** Rewrites a row's parsed meaning for one instruction: names bound, notation expanded, and constants folded. */
import type { Arm, Assign, Block, Condition, Expr, Of, Origin, Place, Stmt, Term } from "../../wsl/ast.ts";
import { assign, call, choice, number, relation, service, string, truth, variable } from "../../wsl/build.ts";
import { mapSubterms, sameTerm, someTerm } from "../../wsl/terms.ts";
import { Bindings, type Setting } from "./bindings.ts";
import { arithmetic, comparison, junction, libraryCall } from "./fold.ts";
import type { Operation } from "./operands.ts";

const CC = variable("cc");
const SPARE = variable("t6");

export function instantiate(meaning: Block, operation: Operation, setting: Setting): Block {
  const origin = setting.origin ?? [];
  const bindings = new Bindings(operation, setting);
  const block = new Instance(bindings, origin).block(meaning);
  if (bindings.oddPair) return [service("program_check", [string("S0C6")], [], origin), { kind: "abort", origin }];
  if (bindings.stale.size === 0) return block;
  const saving = new Bindings(operation, setting, bindings.stale);
  const saves = saving.saves.map(({ target, value }) => assign(target, value, origin));
  return [...saves, ...new Instance(saving, origin).block(meaning)];
}

/** The test that a branch mask makes of the condition code. */
function selects(mask: Expr): Condition {
  if (mask.kind !== "number")
    return relation(libraryCall("bit_and", [mask, libraryCall("shift_right", [number(8), CC])]), "<>", number(0));
  const codes = [0, 1, 2, 3].filter((code) => Number(mask.value) & (8 >> code));
  if (codes.length === 4) return truth(true);
  if (codes.length === 3) return relation(CC, "<>", number([0, 1, 2, 3].findIndex((code) => !codes.includes(code))));
  return junction(
    "or",
    codes.map((code) => relation(CC, "=", number(code))),
  );
}

const mentions = (term: Term, place: Place): boolean => someTerm(term, (part) => sameTerm(part, place));

class Instance {
  private readonly bindings: Bindings;
  private readonly origin: Origin;
  /** Variables that have just been given a constant, so that SR 1,1 can set `cc` to 0. */
  private known = new Map<string, Expr>();

  constructor(bindings: Bindings, origin: Origin) {
    this.bindings = bindings;
    this.origin = origin;
  }

  block(template: Block, out: Stmt[] = []): Stmt[] {
    for (const statement of template) if (out.at(-1)?.kind !== "abort") this.statement(statement, out);
    return out;
  }

  private statement(template: Stmt, out: Stmt[]): void {
    const { origin } = this;
    switch (template.kind) {
      case "skip":
        break;
      case "assign":
        this.together([template], out);
        break;
      case "parallel":
        this.together(template.assigns, out);
        break;
      case "if":
        this.conditional(template, out);
        break;
      case "while":
        this.known.clear();
        out.push({ kind: "while", test: this.test(template.test), body: this.inner(template.body), origin });
        break;
      case "assert":
        out.push({ kind: "assert", test: this.test(template.test), origin });
        break;
      case "service":
        out.push(service(template.name, this.exprs(template.args), this.exprs(template.results) as Place[], origin));
        break;
      case "invoke": // goto(address)
        out.push(
          assign(variable("destination"), this.bindings.masked(this.expr(template.args[0] as Expr)), origin),
          call("dispatch", origin),
        );
        break;
      default:
        out.push({ ...template, origin });
    }
  }

  /** A block that may or may not run. */
  private inner(template: Block): Stmt[] {
    const before = this.known;
    this.known = new Map(before);
    const body = this.block(template);
    this.known = before;
    return body;
  }

  private conditional(template: Of<"if">, out: Stmt[]): void {
    const tests = template.arms.map((arm) => this.test(arm.test));
    const arms: Arm[] = [];
    let last = template.otherwise;
    for (const [index, { body }] of template.arms.entries()) {
      const test = tests[index] as Condition;
      if (test.kind !== "truth") arms.push({ test, body: this.inner(body) });
      else if (test.value) {
        last = body;
        break;
      }
    }
    if (arms.length === 0) this.block(last, out);
    else {
      const otherwise = this.inner(last);
      const skip: Block = [{ kind: "skip", origin: this.origin }];
      const filled = arms.map((arm) => (arm.body.length > 0 ? arm : { ...arm, body: skip }));
      if (otherwise.length > 0 || arms.some((arm) => arm.body.length > 0))
        out.push({ kind: "if", arms: filled, otherwise, origin: this.origin });
      for (const name of this.known.keys()) if (name !== "overflow") this.known.delete(name);
    }
  }

  /** One or two simultaneous assignments. Assigning to a 64-bit value is two, one for each word. */
  private together(templates: readonly Assign[], out: Stmt[]): void {
    const assigns: Assign[] = [];
    for (const template of templates) {
      const value = this.expr(template.value);
      const target = this.target(template.target);
      if (target.kind === "external") {
        const [high, low] = target.args as [Place, Place];
        assigns.push(
          { target: high, value: libraryCall("high", [value]) },
          { target: low, value: libraryCall("wrap", [value]) },
        );
      } else assigns.push({ target: target as Place, value });
    }
    for (const each of inOrder(assigns)) this.emit(each, out);
  }

  private target(template: Place): Expr {
    return template.kind === "variable" ? (this.bindings.lookup(template.name) ?? template) : this.expr(template);
  }

  private emit({ target, value }: Assign, out: Stmt[]): void {
    if (target.kind === "variable") {
      if (sameTerm(target, value)) return;
      if (value.kind === "number") this.known.set(target.name, value);
      else this.known.delete(target.name);
      // A row assigns `overflow` once, before any use, so a constant one has been put in wherever it is needed.
      if (target.name === "overflow" && value.kind === "number") return;
      this.bindings.assigned.add(target.name);
    }
    out.push(assign(target, value, this.origin));
  }

  private exprs(templates: readonly Expr[]): Expr[] {
    return templates.map((template) => this.expr(template));
  }

  private expr(template: Expr): Expr {
    switch (template.kind) {
      case "number":
      case "string":
        return template;
      case "variable":
        return this.withKnown(this.bindings.lookup(template.name) ?? template);
      case "operation":
        return this.exprs(template.args).reduce((x, y) => arithmetic(template.operator, x, y));
      case "external":
        return libraryCall(template.name, this.exprs(template.args));
      case "apply": // address(x)
        return this.bindings.masked(this.expr(template.args[0] as Expr));
      case "choice": {
        const test = this.test(template.test);
        if (test.kind === "truth") return this.expr(test.value ? template.ifTrue : template.ifFalse);
        return choice(test, this.expr(template.ifTrue), this.expr(template.ifFalse));
      }
      case "segment":
        return this.storage(template);
      default:
        return mapSubterms(template, (part) => this.expr(part as Expr));
    }
  }

  private withKnown(value: Expr): Expr {
    if (this.known.size === 0) return value;
    if (value.kind === "variable") return this.known.get(value.name) ?? value;
    return value.kind === "external" && value.name === "pair"
      ? libraryCall(
          "pair",
          value.args.map((half) => this.withKnown(half)),
        )
      : value;
  }

  /** `a[A2, n]` and `a[A2 + 4, n]` are parts of an operand, which the caller may spell in its own way. */
  private storage(template: Of<"segment">): Expr {
    const { start } = template;
    const [first, offset] =
      start.kind === "operation" && start.operator === "+" && start.args.length === 2 ? start.args : [start, number(0)];
    const length = this.expr(template.length);
    if (first?.kind === "variable" && /^A\d$/.test(first.name) && offset?.kind === "number")
      return this.bindings.storage(first.name.slice(1), Number(offset.value), length);
    return { ...template, start: this.expr(start), length };
  }

  private test(template: Condition): Condition {
    switch (template.kind) {
      case "relation":
        return comparison(this.expr(template.left), template.operator, this.expr(template.right));
      case "and":
      case "or":
        return junction(
          template.kind,
          template.tests.map((test) => this.test(test)),
        );
      case "ask": {
        const [x, y] = this.exprs(template.args) as [Expr, Expr];
        return template.name === "selects" ? selects(x) : truth(sameTerm(x, y)); // same?(x, y)
      }
      default:
        return mapSubterms(template, (part) => this.expr(part as Expr));
    }
  }
}

/** Orders simultaneous assignments so that neither spoils the other, with a scratch variable if both would. */
function inOrder(assigns: readonly Assign[]): readonly Assign[] {
  const [first, second] = assigns;
  if (!first || !second || !mentions(second.value, first.target)) return assigns;
  if (!mentions(first.value, second.target)) return [second, first];
  return [{ target: SPARE, value: second.value }, first, { target: second.target, value: SPARE }];
}
