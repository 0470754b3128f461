/** Flattens WSL into numbered instructions, with procedures unfolded, so that a run can stop and resume anywhere. */
import type { Assign, Block, Condition, Definition, Expr, Of, Place, Stmt } from "../../wsl/ast.ts";
import { choice, number, operation, relation, variable } from "../../wsl/build.ts";
import { giveUp } from "../obstacle.ts";

type Label = { at: number };

export type Instruction = Readonly<
  { line: number } & (
    | { kind: "assign"; assigns: readonly Assign[] }
    | { kind: "unless"; test: Condition; target: Label }
    | { kind: "jump"; target: Label }
    | { kind: "loop"; end: Label } // comes once, before the loop's first instruction; its last jumps back
    | { kind: "service"; name: string; args: readonly Expr[]; results: readonly Place[] }
    | { kind: "abort" }
  )
>;

type Scope = Readonly<{
  loops: readonly Label[];
  actions: ReadonlyMap<string, Label>;
  definitions: readonly Definition[];
  active: readonly string[];
}>;

const MOST_INSTRUCTIONS = 4000;
const label = (): Label => ({ at: -1 });

/** The program ends by running past its last instruction. */
export function flatten(program: Block): readonly Instruction[] {
  const code: Instruction[] = [];
  let line = 0;
  const place = (target: Label): Label => Object.assign(target, { at: code.length });
  const jump = (target: Label): void => void code.push({ kind: "jump", target, line });
  const set = (assigns: readonly Assign[]): void => void code.push({ kind: "assign", assigns, line });

  function block(body: Block, scope: Scope): void {
    for (const stmt of body) statement(stmt, scope);
    if (code.length > MOST_INSTRUCTIONS) giveUp("it is too long");
  }

  function loop(test: Condition | undefined, body: (end: Label) => void): void {
    const end = label();
    code.push({ kind: "loop", end, line });
    const top = place(label());
    if (test) code.push({ kind: "unless", test, target: end, line });
    body(end);
    jump(top);
    place(end);
  }

  /** Locals are bound dynamically: the old values are kept under names that no program has. */
  function withLocals(locals: readonly Assign[], body: () => void, results: readonly Assign[] = []): void {
    const kept = locals.map(({ target }, index) => ({ target: variable(` ${code.length} ${index}`), value: target }));
    set([...kept, ...locals]);
    body();
    set([...kept.map(({ target, value }) => ({ target: value, value: target })), ...results]);
    set(kept.map(({ target }) => ({ target, value: number(0) })));
  }

  function invoke({ name, args, results }: Of<"invoke">, scope: Scope): void {
    const proc = scope.definitions.find((definition) => definition.name === name);
    if (proc?.kind !== "proc") giveUp(`there is no procedure ${name}`, line);
    if (scope.active.includes(name)) giveUp(`the procedure ${name} is recursive`, line);
    const actuals = [...args, ...results];
    const locals = [...proc.parameters, ...proc.results].map((formal, index) => ({
      target: variable(formal),
      value: actuals[index] ?? number(0),
    }));
    const given = results.map((target, index) => ({ target, value: variable(proc.results[index] ?? "") }));
    withLocals(locals, () => block(proc.body, { ...scope, loops: [], active: [...scope.active, name] }), given);
  }

  function count({ counter, start, end, step, body }: Of<"for">, scope: Scope): void {
    const [index, limit] = [variable(counter), variable(` limit ${counter}`)];
    const left = choice(relation(step, "<", number(0)), operation("-", index, limit), operation("-", limit, index));
    const locals = [
      { target: index, value: start },
      { target: limit, value: end },
    ];
    withLocals(locals, () =>
      loop(relation(left, ">=", number(0)), () => {
        block(body, scope);
        set([{ target: index, value: operation("+", index, step) }]);
      }),
    );
  }

  function statement(stmt: Stmt, scope: Scope): void {
    line = (stmt.kind === "assign" || stmt.kind === "service" ? stmt.origin.at(-1) : stmt.origin[0]) ?? line;
    switch (stmt.kind) {
      case "skip":
      case "comment":
      case "assert":
        return;
      case "abort":
        return void code.push({ kind: "abort", line });
      case "assign":
        set([stmt]);
        return;
      case "parallel":
        set(stmt.assigns);
        return;
      case "service":
        return void code.push({ ...stmt, line });
      case "if": {
        const end = label();
        for (const { test, body } of stmt.arms) {
          const next = label();
          code.push({ kind: "unless", test, target: next, line: stmt.origin[0] ?? line });
          block(body, scope);
          jump(end);
          place(next);
        }
        block(stmt.otherwise, scope);
        return void place(end);
      }
      case "while":
        loop(stmt.test, () => block(stmt.body, scope));
        return;
      case "do":
        loop(undefined, (end) => block(stmt.body, { ...scope, loops: [end, ...scope.loops] }));
        return;
      case "exit":
        stmt.loops === 0 ? undefined : jump(scope.loops[stmt.loops - 1] ?? giveUp("an EXIT has no loop", line));
        return;
      case "for":
        count(stmt, scope);
        return;
      case "var":
        withLocals(stmt.locals, () => block(stmt.body, scope));
        return;
      case "where":
        block(stmt.body, { ...scope, definitions: [...stmt.definitions, ...scope.definitions] });
        return;
      case "invoke":
        invoke(stmt, scope);
        return;
      case "actions": {
        const actions = new Map([...stmt.actions.map(({ name }) => name), "Z"].map((name) => [name, label()]));
        const labelOf = (name: string): Label => actions.get(name) as Label;
        jump(labelOf(stmt.start));
        for (const { name, body } of stmt.actions) {
          place(labelOf(name));
          block(body, { ...scope, actions });
          jump(labelOf("Z"));
        }
        return void place(labelOf("Z"));
      }
      case "call":
        jump(scope.actions.get(stmt.action) ?? giveUp(`there is no action ${stmt.action}`, line));
        return;
      default:
        giveUp(`it has a statement of the kind ${stmt.kind}`, line);
    }
  }

  block(program, { loops: [], actions: new Map(), definitions: [], active: [] });
  return code;
}

/** The instructions that can be reached from those after `from`. */
export function reachableAfter(code: readonly Instruction[], from: readonly number[]): ReadonlySet<number> {
  const reached = new Set(from.map((at) => at + 1));
  for (const at of reached) {
    const instruction = code[at];
    if (!instruction || instruction.kind === "abort") continue;
    if ("target" in instruction) reached.add(instruction.target.at);
    if (instruction.kind !== "jump") reached.add(at + 1);
  }
  return reached;
}
