/**
 * Random programs near a given one. Most laws never apply to a program made wholly at random, and their conditions
 * are best tried by near misses: an EXIT put in, a variable changed for another, a field in the place of a variable.
 */

import { boundBy, effectsOf } from "../../analysis/tree/effects.ts";
import { isVariable } from "../../analysis/tree/locations.ts";
import { Scope } from "../../analysis/tree/scope.ts";
import type { Block, Stmt, Term } from "../../wsl/ast.ts";
import { service, variable } from "../../wsl/build.ts";
import type { Layout } from "../../wsl/layout.ts";
import { parse, parseCondition, parseExpr } from "../../wsl/parser.ts";
import { forEachStatement, mapAllTerms, mapBlocks, rewriteStatements, sameStatement } from "../../wsl/statements.ts";
import { rewriteTerm } from "../../wsl/terms.ts";
import { orSkip } from "../shapes.ts";
import type { Fixture } from "./fixtures.ts";
import { TEST_LAYOUT } from "./runs.ts";

/** Where in a program a sequence is: how many loops an EXIT there may leave, and what it may call. */
type Surroundings = Readonly<{ loops: number; calls: readonly string[] }>;

const ON_STORAGE = [
  'a[ADDRESS_OF(f) + 3, 1] := "hex 0x01"',
  "a[ADDRESS_OF(g), 4] := f[1, 4]",
  "!P move(g[4, 1] VAR f[4, 1])",
  "total := !XF ap(total, rec.amount)",
  "!P evaluate(!XF dec(rec.amount))",
  'rec[5..6] := "hex 0x002C"',
  "rec.key := f[1, 4]",
];

class Mutator {
  readonly #choices: Iterator<number, undefined>;
  readonly #isLifted: boolean;
  readonly #variables: readonly string[];

  constructor(choices: readonly number[], variables: readonly string[], isLifted: boolean) {
    this.#choices = choices.values();
    this.#variables = variables;
    this.#isLifted = isLifted;
  }

  below(count: number): number {
    return (this.#choices.next().value ?? 0) % count;
  }

  pick<T>(options: readonly T[]): T {
    return options[this.below(options.length)] as T;
  }

  mutate(program: Block): Block {
    const inserting = (): Block =>
      this.#inSequence(program, (block, at, around) => block.toSpliced(at, 0, this.#statement(around)));
    return this.pick([
      inserting,
      inserting,
      inserting,
      () => this.#inSequence(program, (block, at) => orSkip(block.toSpliced(at, 1))),
      () => this.#inSequence(program, (block, at) => [...block.slice(at), ...block.slice(0, at)]),
      () => this.#inSequence(program, (block, at) => [...block.slice(0, at), this.#wrapped(block.slice(at))]),
      () => this.#withOtherTerm(program),
      () => this.#withOtherTerm(program),
      () => this.#withOtherCopies(program),
      () => renamed(program, this.pick(this.#variables), this.pick(this.#variables)),
    ])();
  }

  #inSequence(program: Block, change: (block: Block, at: number, around: Surroundings) => Block): Block {
    let [count, chosen] = [0, -1];
    const visit = (block: Block, around: Surroundings): Block => {
      const isChosen = count++ === chosen;
      const inner = block.map((statement) => {
        let branch = 0;
        return mapBlocks(statement, (body) => visit(body, within(statement, branch++, around)));
      });
      return isChosen ? change(inner, this.below(block.length + 1), around) : inner;
    };
    visit(program, { loops: 0, calls: [] });
    [count, chosen] = [0, this.below(count)];
    return visit(program, { loops: 0, calls: [] });
  }

  #atom(): string {
    return this.below(3) === 0 ? `${this.below(3)}` : this.pick(this.#variables);
  }

  #test(): string {
    if (this.below(8) === 7) return this.#isLifted ? "!XF dec(rec.amount) > 1" : "!XC more(0)";
    return `${this.pick(this.#variables)} ${this.pick(["=", "<", ">", "<>"])} ${this.#atom()}`;
  }

  #statement({ loops, calls }: Surroundings): Stmt {
    const [name, other] = [this.pick(this.#variables), this.pick(this.#variables)];
    const jumps = [
      ...(loops > 0 ? [`EXIT(${1 + this.below(loops)})`] : []),
      ...(calls.length > 0 ? [this.pick(calls).replaceAll("?", name)] : []),
    ];
    const forms = [
      `${name} := ${this.#atom()}`,
      `${name} := ${name} + 1`,
      `${name} := ${other} - ${this.#atom()}`,
      this.pick([`PRINT(${name})`, `!P show(${name})`, `!P read(VAR ${name})`]),
      this.pick([
        "SKIP",
        'C:"note"',
        `{${this.#test()}}`,
        `IF ${this.#test()} THEN ${this.#isLifted ? "!P stop()" : "ABORT"} FI`,
      ]),
      ...jumps,
      ...(this.#isLifted ? [this.pick(ON_STORAGE), this.pick([...ON_STORAGE, `${name} := !XF dec(rec.amount)`])] : []),
    ];
    const text = this.pick(forms);
    return parse(this.below(4) === 3 ? `IF ${this.#test()} THEN ${text} FI` : text)[0] as Stmt;
  }

  #wrapped(code: Block): Stmt {
    const local = this.pick([...this.#variables.filter((name) => !FIELDS.includes(name)), "spare"]);
    const [wrapper] = parse(
      this.pick([
        `IF ${this.#test()} THEN SKIP FI`,
        `VAR <${local} := ${this.#atom()}>: SKIP ENDVAR`,
        "DO SKIP; EXIT(1) OD",
        `FOR turn := 1 TO ${this.#atom()} STEP 1 DO SKIP OD`,
      ]),
    );
    let branch = 0;
    return mapBlocks(wrapper as Stmt, (body) => (branch++ === 0 ? orSkip([...code, ...body.slice(1)]) : body));
  }

  #withOtherTerm(program: Block): Block {
    let [count, chosen] = [0, -1];
    const other = (term: Term): Term => {
      const isOpen =
        term.kind === "number" ||
        term.kind === "relation" ||
        (term.kind === "variable" && this.#variables.includes(term.name));
      if (!isOpen || count++ !== chosen) return term;
      if (term.kind === "relation")
        return this.below(3) === 0
          ? parseCondition(this.#test())
          : { ...term, operator: this.pick(["=", "<>", "<", "<=", ">", ">="]) };
      return term.kind === "number" ? parseExpr(this.#atom()) : variable(this.pick(this.#variables));
    };
    const visit = (): Block => mapAllTerms(program, (term) => rewriteTerm(term, other));
    visit();
    [count, chosen] = [0, this.below(Math.max(1, count))];
    return visit();
  }

  /** Replaces every copy of a statement, so that arms which began or ended alike still do. */
  #withOtherCopies(program: Block): Block {
    const assignments: Stmt[] = [];
    forEachStatement(program, (statement) => statement.kind === "assign" && assignments.push(statement));
    const [old] = assignments.slice(this.below(Math.max(1, assignments.length)));
    const fresh = this.#statement({ loops: 1, calls: [] });
    return rewriteStatements(program, (statement) => (old && sameStatement(statement, old) ? fresh : statement));
  }
}

/** In a call, `?` stands for a variable. */
function within(statement: Stmt, branch: number, { loops, calls }: Surroundings): Surroundings {
  if (statement.kind === "actions")
    return {
      loops: 0,
      calls: [...calls.filter(isInvocation), "CALL Z", ...statement.actions.map(({ name }) => `CALL ${name}`)],
    };
  if (statement.kind !== "where") return { loops: loops + Number(statement.kind === "do"), calls };
  const own = statement.definitions.flatMap((it) =>
    it.kind === "proc" ? [`${it.name}(${it.parameters.map(() => "?")} VAR ${it.results.map(() => "?")})`] : [],
  );
  return branch === 0
    ? { loops, calls: [...calls, ...own] }
    : { loops: 0, calls: [...calls.filter(isInvocation), ...own] };
}

const isInvocation = (text: string): boolean => !text.startsWith("CALL ");

const FIELDS = ["f", "g"];

const renamed = (program: Block, old: string, fresh: string): Block =>
  mapAllTerms(program, (whole) =>
    rewriteTerm(whole, (it) => (it.kind === "variable" && it.name === old ? variable(fresh) : it)),
  );

function boundIn(program: Block): Set<string> {
  const bound = new Set<string>();
  forEachStatement(program, (statement) => {
    for (const node of statement.kind === "where" ? statement.definitions : [statement])
      for (const name of boundBy(node)) bound.add(name);
  });
  return bound;
}

export type Mutant = Readonly<{ program: Block; layout?: Layout }>;

/** A mutant is read off a list of choices, so it shrinks as the list does. One in four is made a lifted program. */
export function mutant({ program, request, given }: Fixture, choices: readonly number[]): Mutant {
  const layout = request.layout ?? ((choices.at(-1) ?? 0) % 4 === 3 ? TEST_LAYOUT : undefined);
  const scope = new Scope(layout);
  const { reads, writes } = effectsOf(program, scope);
  const special = effectsOf(given, scope).writes;
  const bound = boundIn(program);
  const isInteger = (name: string): boolean => isVariable(name) && scope.isPlain(name) && !special.has(name);
  const variables = [...new Set([...reads, ...writes, ...bound, "u"])].filter(isInteger).sort();
  const mutator = new Mutator(choices, [...variables, ...(layout ? FIELDS : [])], layout !== undefined);
  let result = program;
  for (let count = 1 + mutator.below(4); count > 0; count--) result = mutator.mutate(result);
  if (!layout) return { program: result };
  const moved = mutator.pick(variables);
  if (!boundIn(result).has(moved) && !request.data.includes(moved)) result = renamed(result, moved, "f");
  return { program: [...result, service("show", variables.map(variable))], layout };
}

/** A local with the name of a field would hide it, and no lifted program has one. */
export const isWellFormed = ({ program, layout }: Mutant): boolean =>
  !layout || !FIELDS.some((name) => boundIn(program).has(name));
