/**
 * Flag removal. Code that runs with a flag known is copied for each of the flag's values, so that its tests can be
 * decided; the copies are then structured again. The paper's unrolling of a first step is one case of this.
 */

import { graphOf } from "../../analysis/flow/from-wsl.ts";
import { type FlowNode, flowNode, ordered } from "../../analysis/flow/graph.ts";
import { effectsOf, effectsOfTerms, targetsOf, uses } from "../../analysis/tree/effects.ts";
import type { Context } from "../../analysis/tree/facts.ts";
import { equalTo, inside } from "../../analysis/tree/facts.ts";
import { touches } from "../../analysis/tree/locations.ts";
import { unshared } from "../../analysis/tree/needs.ts";
import type { Scope } from "../../analysis/tree/scope.ts";
import { rewriteInScope } from "../../analysis/tree/scope.ts";
import { knowingNothing, simplify } from "../../analysis/tree/simplify.ts";
import { mentions, substitute } from "../../analysis/tree/substitution.ts";
import { isProper } from "../../analysis/tree/terminals.ts";
import type { Block, Condition, Expr, Stmt } from "../../wsl/ast.ts";
import { variable } from "../../wsl/build.ts";
import type { Position } from "../../wsl/positions.ts";
import { forEachStatement, termsOf } from "../../wsl/statements.ts";
import { rootName, sameTerm, termKey } from "../../wsl/terms.ts";
import { withoutRedundant } from "../delete/redundant.ts";
import { structure } from "../flow/structure/structure.ts";
import type { Result } from "../rule.ts";
import { andThen, codeAt, namesOf, onSelection } from "../rule.ts";
import { withoutUnusedLocals } from "../simplify/simplify.ts";
import type { Selection, Site } from "../site.ts";
import type { Transformation } from "../transformation.ts";
import { refuse } from "../transformation.ts";

/** The constant that each flag is known to hold. */
type Known = ReadonlyMap<string, Expr>;

const isConstant = (value: Expr): boolean => value.kind === "number" || value.kind === "string";

/** The most that the code may grow: by this factor, and a little for the smallest programs. */
const [GROWTH, SLACK] = [4, 20];

/** The variables that the code tests and assigns, and to which it assigns only constants. */
function flagsIn(code: Block, scope: Scope): string[] {
  const [assigned, varying, tested] = [new Set<string>(), new Set<string>(), new Set<string>()];
  forEachStatement(code, (statement) => {
    for (const target of targetsOf(statement))
      (target.kind === "variable" && statement.kind === "assign" && isConstant(statement.value)
        ? assigned
        : varying
      ).add(rootName(target) ?? "");
    if (statement.kind === "if" || statement.kind === "while")
      for (const name of effectsOfTerms(termsOf(statement), scope).reads) tested.add(name);
  });
  return [...assigned].filter((name) => scope.isPlain(name) && tested.has(name) && !varying.has(name));
}

/** For each node, the flags that a test may read before they are set again. */
function flagsTested(nodes: readonly FlowNode[], flags: readonly string[]): Map<FlowNode, Set<string>> {
  const tested = new Map(nodes.map((node) => [node, new Set<string>()]));
  for (const flag of flags) {
    const sets = (node: FlowNode): boolean =>
      node.body.some((it) => it.kind === "assign" && sameTerm(it.target, variable(flag)));
    const reached = new Set(nodes.filter((node) => node.test && mentions(node.test, flag) && !sets(node)));
    for (const node of reached) {
      tested.get(node)?.add(flag);
      for (const from of node.from) if (!sets(from)) reached.add(from);
    }
  }
  return tested;
}

function knownAfter(body: Block, before: Known, flags: readonly string[], scope: Scope): Known {
  const known = new Map(before);
  for (const statement of body) {
    const { writes } = effectsOf([statement], scope);
    for (const flag of flags) if (touches(writes, [flag])) known.delete(flag);
    if (
      statement.kind === "assign" &&
      statement.target.kind === "variable" &&
      flags.includes(statement.target.name) &&
      isConstant(statement.value)
    )
      known.set(statement.target.name, statement.value);
  }
  return known;
}

/** The graph with a copy of each node for each way in which the flags can be known there. */
function specialised(entry: FlowNode, flags: readonly string[], first: Known, scope: Scope): FlowNode | undefined {
  const nodes = ordered(entry);
  const tested = flagsTested(nodes, flags);
  const copies = new Map<string, Readonly<{ node: FlowNode; known: Known; copy: FlowNode }>>();
  const copyOf = (node: FlowNode, all: Known): FlowNode => {
    const known = new Map([...all].filter(([flag]) => tested.get(node)?.has(flag)));
    const key = `${node.index} ${flags.map((flag) => termKey(known.get(flag) ?? variable(flag)))}`;
    if (!copies.has(key)) copies.set(key, { node, known, copy: flowNode(node.name, node.body) });
    return copies.get(key)?.copy as FlowNode;
  };
  const start = copyOf(entry, first);
  for (const { node, known: before, copy } of copies.values()) {
    if (copies.size > GROWTH * nodes.length + SLACK) return undefined;
    const after = knownAfter(node.body, before, flags, scope);
    const known: Known = node.test && effectsOfTerms([node.test], scope).writes.size > 0 ? new Map() : after;
    const isInformed = node.test && [...known.keys()].some((flag) => mentions(node.test as Condition, flag));
    const test =
      isInformed && node.test
        ? simplify(substitute(node.test, known, scope) ?? node.test, knowingNothing(scope))
        : node.test;
    const next = test?.kind === "truth" ? node.next.slice(Number(!test.value)).slice(0, 1) : node.next;
    Object.assign(copy, {
      test: test?.kind === "truth" ? undefined : test,
      origin: node.origin,
      next: next.map((it) => copyOf(it, known)),
    });
  }
  return start;
}

function withoutTests(code: Block, flags: readonly string[], context: Context): Result {
  const { scope } = context;
  const staysWhole = (it: Stmt): boolean => isProper([it]) && !uses(effectsOf([it], scope), flags);
  const entry = graphOf(code, { staysWhole });
  if (!entry || ordered(entry).some(({ body }) => !isProper(body)))
    return refuse("an EXIT or a CALL leaves the code, or a block within it");
  const first = new Map(
    flags.flatMap((flag) =>
      equalTo(variable(flag), context)
        .filter(isConstant)
        .map((value) => [flag, value] as const),
    ),
  );
  const graph = specialised(entry, flags, first, scope);
  const { body, tangles } = graph ? structure(graph, "") : { body: undefined, tangles: [] };
  return body && tangles.length === 0 ? body : refuse("too much code would have to be copied");
}

/** A VAR or WHERE block that is the whole of the code stays around it. */
function within(code: Block, context: Context, change: (code: Block, context: Context) => Result): Result {
  const [only, other] = code;
  if (other || (only?.kind !== "var" && only?.kind !== "where")) return change(code, context);
  return andThen(within(only.body, inside(only, 0, context), change), (body) => [{ ...only, body }]);
}

function countTests(code: Block, flags: readonly string[]): number {
  let count = 0;
  forEachStatement(code, (it) => {
    if (it.kind === "if" || it.kind === "while")
      count += flags.filter((flag) => termsOf(it).some((test) => mentions(test, flag))).length;
  });
  return count;
}

export const flagRemoval: Transformation = {
  name: "Flag_Removal",
  summary:
    "Removes the tests of flags by copying code for each of their values; and then the flags, where nothing else reads them.",
  law: "IF B THEN f := 1 ELSE f := 0 FI; S; IF f = 1 THEN T FI ≡ IF B THEN S; T ELSE S FI, if f is a local",
  data: "the flags; by default, each variable that is tested and is given only constants",
  relation: "equivalence",
  slow: true,
  apply: onSelection((selection) => {
    let [flags, place, count]: [readonly string[], Site | undefined, number] = [[], undefined, 0];
    const result = codeAt(selection, (code, site) => {
      flags =
        site.data === "" ? flagsIn(code, site.scope) : namesOf(site.data).filter((name) => site.scope.isPlain(name));
      if (flags.length === 0) return refuse("no variable here is tested, and is given only constants");
      return andThen(
        within(code, site, (inner, context) => withoutTests(inner, flags, context)),
        (changed) => {
          [place, count] = [site, changed.length];
          return countTests(changed, flags) < countTests(code, flags)
            ? changed
            : refuse("the flags' values are not known where they are tested");
        },
      );
    });
    return andThen(result, (program) =>
      withoutFlags(selection.within(program), (place as Site).position, count, flags),
    );
  }),
};

/** Deletes the assignments to flags that nothing reads, and then the locals that are left unused, in some statements. */
function withoutFlags(given: Selection, start: Position, count: number, flags: readonly string[]): Block {
  const site = given.within(unshared(given.program)).at(start).site as Site;
  const code = site.block.slice(site.index, site.index + count);
  const mayGo = (it: Stmt): boolean => it.kind === "assign" && flags.includes(rootName(it.target) ?? "");
  const pruned = withoutRedundant(code, site, { mayGo });
  return site.replace(
    rewriteInScope(pruned, site.scope, (it, scope) => (it.kind === "var" ? withoutUnusedLocals(it, scope) : it)),
    count,
  );
}
