/**
 * Ways to write a transformation as a rule about the selected code. A rule gives the code that replaces what it was
 * shown, or refuses.
 */
import type { Action, Block, Definition, Of, Stmt } from "../wsl/ast.ts";
import { sameBlock } from "../wsl/statements.ts";
import { isReserved } from "../wsl/syntax/words.ts";
import { Selection, type Site } from "./site.ts";
import { type Refusal, refuse, rewrite, type Transformation } from "./transformation.ts";

export type Result = Block | Refusal;
type Apply = Transformation["apply"];

export const isRefusal = (result: object): result is Refusal => "kind" in result && result.kind === "refused";

/** Goes on from a result, unless it is a refusal. */
export const andThen = (result: Result, next: (code: Block) => Result): Result =>
  isRefusal(result) ? result : next(result);

export const unlessSame = (before: Block, result: Block, reason: string): Result =>
  sameBlock(before, result) ? refuse(reason) : result;

/** A rule for any item. It gives the whole new program. */
export function onSelection(rule: (selection: Selection) => Result): Apply {
  return (program, request) => {
    const result = rule(new Selection(program, request));
    return isRefusal(result) ? result : rewrite(result);
  };
}

/** For a transformation of the whole program, which no other position selects. */
export const onProgram =
  (apply: Apply): Apply =>
  (program, request) =>
    request.position.length > 0
      ? refuse("this is for the whole program, and only a part is selected")
      : apply(program, request);

/** A rule for the statement at or around the selection, which gives the whole new program. */
export function onSite(rule: (site: Site) => Result): Apply {
  return onSelection((selection) => {
    const { item } = selection;
    const isSequence = item.sort === "statements";
    if (isSequence && item.node.length > 1) return refuse("this is a sequence: select one statement of it");
    const site = (isSequence ? selection.at([...selection.position, 1]) : selection).site;
    return site ? rule(site) : refuse("no statement is selected");
  });
}

export const onStatement = (rule: (statement: Stmt, site: Site) => Result): Apply =>
  onSite((site) => andThen(rule(site.statement, site), (code) => site.replace(code)));

const CALLED = {
  do: "a DO loop",
  while: "a WHILE loop",
  for: "a FOR loop",
  forIn: "a FOR ... IN loop",
  guardedDo: "a D_DO loop",
  if: "an IF statement",
  var: "a VAR block",
  where: "a WHERE block",
  actions: "an action system",
  assert: "an assertion",
  spec: "a SPEC statement",
  invoke: "a procedure call",
} as const;

/** A rule for one kind of statement. */
export function on<Kind extends keyof typeof CALLED>(
  kind: Kind,
  rule: (statement: Of<Kind>, site: Site) => Result,
): Apply {
  return onStatement((statement, site) =>
    statement.kind === kind ? rule(statement as Of<Kind>, site) : refuse(`this is not ${CALLED[kind]}`),
  );
}

/** A rule for two statements in a row. The site is the first one's. */
export type PairRule = (first: Stmt, second: Stmt, site: Site) => Result;

function pairAt(site: Site, rule: PairRule): Result {
  const second = site.block[site.index + 1];
  if (!second) return refuse("no statement follows this one");
  return andThen(rule(site.statement, second, site), (code) => site.replace(code, 2));
}

export const withNext = (rule: PairRule): Apply => onSite((site) => pairAt(site, rule));

export const withPrevious = (rule: PairRule): Apply =>
  onSite((site) => {
    const previous = site.neighbour(-1);
    return previous ? pairAt(previous, rule) : refuse("no statement comes before this one");
  });

/** A rule for the selected statement and all that follow it in its sequence. */
export const withRest = (rule: (statement: Stmt, rest: Block, site: Site) => Result): Apply =>
  onSite((site) => andThen(rule(site.statement, site.later, site), (code) => site.replace(code, site.block.length)));

/** A rule for a statement, a sequence, or the body of an arm, an action or a definition. The site is its start. */
export const onCode = (rule: CodeRule): Apply => onSelection((selection) => codeAt(selection, rule));

type CodeRule = (code: Block, site: Site) => Result;

export function codeAt(selection: Selection, rule: CodeRule): Result {
  const { item, position } = selection;
  const body = item.sort === "definition" ? [4] : item.sort === "guarded" || item.sort === "action" ? [2] : [];
  if (body.length === 0 && !item.sort.startsWith("statement")) return refuse("no statement is selected");
  const whole = body.length > 0 ? selection.at([...position, ...body]) : selection;
  const isSequence = whole.item.sort === "statements";
  const site = (isSequence ? whole.at([...whole.position, 1]) : whole).site as Site;
  const code = isSequence ? site.block : [site.statement];
  return andThen(rule(code, site), (result) => site.replace(result, code.length));
}

/** A rule for the action at or around the selection. It gives the code that replaces the system, whose site it is given. */
export function onAction(rule: (action: Action, system: Of<"actions">, site: Site) => Result): Apply {
  return onSelection((selection) => {
    const level = selection.path.findLastIndex(({ sort }) => sort === "action");
    const { item, site } = selection.at(selection.position.slice(0, Math.max(0, level)));
    return item.sort === "action" && site?.statement.kind === "actions"
      ? andThen(rule(item.node, site.statement, site), (code) => site.replace(code))
      : refuse("this is not an action, nor is it in one");
  });
}

/** Likewise for a selected procedure, and its WHERE block. */
export function onProcedure(rule: (procedure: Of<"proc">, where: Of<"where">, site: Site) => Result): Apply {
  return onSelection(({ item, site }) =>
    item.sort === "definition" && item.node.kind === "proc" && site?.statement.kind === "where"
      ? andThen(rule(item.node, site.statement, site), (code) => site.replace(code))
      : refuse("this is not the definition of a procedure"),
  );
}

export const replacing = <T extends Action | Definition>(items: readonly T[], old: T, fresh: T): readonly T[] =>
  items.map((item) => (item === old ? fresh : item));

/** The names in a transformation's data, which commas or blanks separate. */
export const namesOf = (data: string): string[] => data.split(/[\s,]+/).filter((name) => name !== "");

/** A name that the data give for something new, if it is a name and is not taken. */
export function checkedName(name: string, taken: ReadonlySet<string>): string | Refusal {
  if (!/^[A-Za-z_][\w#$&]*$/.test(name) || isReserved(name)) return refuse(`${JSON.stringify(name)} is not a name`);
  return taken.has(name) ? refuse(`the name ${name} is taken`) : name;
}
