/**
 * Makes a program in single assignment form able to run. Each version is stamped with the time of its assignment, and
 * a phi takes the latest of its arguments; so a wrong version, or a phi that is missing, shows as a stale value.
 */

import { boundBy, targetsOf } from "../../analysis/tree/effects.ts";
import type { Block, Definition, Stmt } from "../../wsl/ast.ts";
import { number, variable } from "../../wsl/build.ts";
import { parse } from "../../wsl/parser.ts";
import { rewriteStatements, subBlocks, termsOf } from "../../wsl/statements.ts";
import { forEachTerm, rootName, subterms, termKey } from "../../wsl/terms.ts";
import { withLocals } from "../shapes.ts";

const VERSION = /^(.+)__(\d+)$/;
const stemOf = (version: string): string | undefined => VERSION.exec(version)?.[1];
const stamping = (version: string): string => `clock := clock + 1; when_${version} := clock`;

const takingLatest = (target: string, versions: readonly string[]): string =>
  [
    "latest := 0",
    ...versions.map((it) => `IF when_${it} > latest THEN latest := when_${it}; taken := ${it} FI`),
    `IF latest = 0 THEN ABORT FI; ${target} := taken`,
  ].join("; ");

function versionsIn(block: Block): string[] {
  const names = new Set<string>();
  const visit = (statement: Stmt): void => {
    for (const term of termsOf(statement))
      forEachTerm(term, (it) => it.kind === "variable" && stemOf(it.name) && names.add(it.name));
    for (const inner of statement.kind === "where" ? [statement.body] : subBlocks(statement)) inner.forEach(visit);
  };
  block.forEach(visit);
  return [...names];
}

/** A procedure's versions are its own, and are made locals so that it may be recursive. */
function withOwnVersions(definition: Definition): Definition {
  if (definition.kind !== "proc") return definition;
  const { parameters, body } = definition;
  const versions = [...new Set([...parameters, ...versionsIn(body)])].filter((it) => !it.startsWith("when_"));
  const locals = [...versions.filter((it) => !boundBy(definition).includes(it)), ...versions.map((it) => `when_${it}`)];
  const start = parse([...parameters.filter(stemOf).map(stamping), "SKIP"].join("; "));
  return {
    ...definition,
    body: withLocals(
      locals.map((name) => ({ target: variable(name), value: number(0) })),
      [...start, ...body],
      [],
    ),
  };
}

function withPhisRunnable(program: Block): Block {
  const versions = versionsIn(program);
  const stamped = rewriteStatements(program, (statement) => {
    if (statement.kind === "where") return { ...statement, definitions: statement.definitions.map(withOwnVersions) };
    const targets = targetsOf(statement)
      .flatMap((it) => rootName(it) ?? [])
      .filter(stemOf);
    const isPhi = statement.kind === "assign" && statement.value.kind === "apply" && statement.value.name === "phi";
    const code = isPhi
      ? parse(takingLatest(targets[0] as string, subterms(statement.value).map(termKey)))
      : [statement];
    return [...code, ...targets.flatMap((it) => parse(stamping(it)))];
  });
  const stems = [...new Set(versions.map(stemOf))] as string[];
  const inputs = stems.filter((stem) => !/^var_\d+__/.test(stem));
  const start = [
    "clock := 0",
    ...versions.map((it) => `when_${it} := 0; ${it} := 0`),
    ...stems.map((stem) => `${stem}__0 := ${inputs.includes(stem) ? stem : 0}; ${stamping(`${stem}__0`)}`),
  ];
  const end = inputs.map((stem) => takingLatest(stem, [`${stem}__0`, ...versions.filter((it) => stemOf(it) === stem)]));
  return [...parse(start.join("; ")), ...stamped, ...parse([...end, "SKIP"].join("; "))];
}

/** The result of a transformation, as a program that can be run. */
export const runnableResult = (name: string, result: Block): Block =>
  name === "Static_Single_Assignment" ? withPhisRunnable(result) : result;
