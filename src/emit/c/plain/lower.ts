/** Rewrites what only plain WSL has (stacks, loops over lists, specifications, quantifiers, sets) into simpler WSL. */
import type { Block, Condition, Definition, Expr, Of, Origin, Stmt, Term } from "../../../wsl/ast.ts";
import { assign, builtin, element, exit, ifThen, number, operation, relation, variable } from "../../../wsl/build.ts";
import { boundNamesOf, confinement, implied } from "../../../wsl/evaluator/lists.ts";
import { inOrder } from "../../../wsl/evaluator/specs.ts";
import { alternativesOf } from "../../../wsl/specs.ts";
import { mapTerms, rewriteStatements } from "../../../wsl/statements.ts";
import { rewriteTerm, someTerm } from "../../../wsl/terms.ts";
import { holding, type Temporaries } from "../lower.ts";
import { namesOf } from "../variables.ts";

const listOf = (...items: Expr[]): Expr => ({ kind: "sequence", items });

export function lowerPlain(program: Block, fresh: Temporaries): Block {
  const searching = rewriteStatements(program, (stmt) => (stmt.kind === "spec" && solved(stmt)) || stmt);
  const withFunctions = rewriteStatements(searching, (stmt): Stmt => {
    const definitions: Definition[] = [];
    const made = mapTerms(stmt, (whole) =>
      rewriteTerm(whole, (term) => asFunction(term, stmt.origin, fresh, definitions)),
    );
    if (definitions.length === 0) return stmt;
    return made.kind === "where"
      ? { ...made, definitions: [...made.definitions, ...definitions] }
      : { kind: "where", body: [made], definitions, origin: stmt.origin };
  });
  return rewriteStatements(withFunctions, (stmt) => lowerStatement(stmt, fresh));
}

function lowerStatement(stmt: Stmt, fresh: Temporaries): Stmt | Block {
  const { origin } = stmt;
  switch (stmt.kind) {
    case "push":
      return assign(stmt.stack, operation("++", listOf(stmt.value), stmt.stack), origin);
    case "pop": {
      const [target, stack] = [stmt.target, stmt.stack];
      return {
        kind: "parallel",
        assigns: [
          { target, value: builtin("HEAD", stack) },
          { target: stack, value: builtin("TAIL", stack) },
        ],
        origin,
      };
    }
    case "forIn":
      return holding(stmt, fresh, (hold) => {
        // Joining the empty list checks that it is a list.
        const [items, position] = [hold(operation("++", stmt.list, listOf()), "items"), fresh("position")];
        const locals = [{ target: variable(stmt.counter), value: element(items, position) }];
        const limits = { start: number(1), end: builtin("LENGTH", items), step: number(1) };
        return [
          {
            kind: "for",
            counter: position.name,
            ...limits,
            body: [{ kind: "var", locals, body: stmt.body, origin }],
            origin,
          },
        ];
      });
    default:
      return stmt;
  }
}

/** Searches the cases in order, and takes the first new values that it finds. Gives nothing if they are not finite. */
function solved({ changed, test, origin }: Of<"spec">): Stmt | undefined {
  const names = changed.flatMap((place) => (place.kind === "variable" ? place.name : []));
  const cases = names.length === changed.length ? alternativesOf(test, names) : undefined;
  const searches = cases?.map(({ tests, unknowns }) => {
    const isOpen = (part: Condition): boolean =>
      someTerm(part, (it) => it.kind === "variable" && unknowns.includes(it.name));
    const taken = names
      .filter((name) => unknowns.includes(`${name}'`))
      .map((name) => assign(variable(name), variable(`${name}'`), origin));
    const facts = implied({ kind: "and", tests }, true);
    const trial = ifThen({ kind: "and", tests: tests.filter(isOpen) }, [...taken, exit(1, origin)], [], origin);
    const search = over(inOrder(facts, unknowns), facts, [trial], origin);
    return search && ifThen({ kind: "and", tests: tests.filter((it) => !isOpen(it)) }, search, [], origin);
  });
  if (!searches?.every((search) => search !== undefined)) return undefined;
  return { kind: "do", body: [...searches, { kind: "abort", origin }], origin };
}

/** Runs a body for all the values that the facts leave to the names; or gives nothing, if they are not finite. */
function over(
  names: readonly string[],
  facts: readonly Of<"relation">[],
  body: Block,
  origin: Origin,
): Block | undefined {
  const [counter, ...rest] = names;
  if (counter === undefined) return body;
  const [values, inner] = [confinement(facts, names), over(rest, facts, body, origin)];
  if (!values || !inner) return undefined;
  if ("list" in values) return [{ kind: "forIn", counter, list: values.list, body: inner, origin }];
  return [{ kind: "for", counter, start: values.least, end: values.most, step: number(1), body: inner, origin }];
}

/** A quantifier or a set becomes a call of a new function, which sees the variables that its caller does. */
function asFunction(term: Term, origin: Origin, fresh: Temporaries, definitions: Definition[]): Term {
  if (term.kind === "set") {
    const [facts, members] = [implied(term.test, true), fresh("members")];
    const names = boundNamesOf(term.element, facts);
    const collect = assign(members, operation("++", members, listOf(term.element)), origin);
    const body = names.length > 0 && over(names, facts, [ifThen(term.test, [collect], [], origin)], origin);
    if (!body) return term;
    const head = {
      name: fresh("set_of").name,
      parameters: [],
      locals: [{ target: members, value: listOf() }],
      body,
      origin,
    };
    definitions.push({ kind: "funct", ...head, result: operation("\\/", members, listOf()) });
    return { kind: "apply", name: head.name, args: [] };
  }
  if (term.kind !== "quantifier" || term.bound.some(({ kind }) => kind !== "variable")) return term;
  const [exists, found] = [term.quantifier === "EXISTS", fresh("found")];
  const settles: Condition = exists ? term.test : { kind: "not", test: term.test };
  const settle = ifThen(settles, [assign(found, number(1), origin), exit(1, origin)], [], origin);
  const search = over(namesOf(term.bound.map((target) => ({ target }))), implied(term.test, exists), [settle], origin);
  if (!search) return term;
  const body: Block = [{ kind: "do", body: [...search, exit(1, origin)], origin }];
  const head = {
    name: fresh(exists ? "exists" : "for_all").name,
    parameters: [],
    locals: [{ target: found, value: number(0) }],
    body,
    origin,
  };
  definitions.push({ kind: "bfunct", ...head, result: relation(found, "=", number(exists ? 1 : 0)) });
  return { kind: "ask", name: head.name, args: [] };
}
