/** Reads the transformation tests of a checkout of FermaT, and makes their programs able to run. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { functionNamed } from "../src/analysis/tree/effects.ts";
import { calledIn } from "../src/transform/calls.ts";
import type { Block, Term } from "../src/wsl/ast.ts";
import type { ExternalFunction, ExternalProcedure, Value } from "../src/wsl/evaluator/environment.ts";
import { parse } from "../src/wsl/parser.ts";
import { forEachStatement, termsOf } from "../src/wsl/statements.ts";
import { forEachTerm } from "../src/wsl/terms.ts";

/** `expected` is absent where FermaT refuses. */
export type FermatCase = Readonly<{
  title: string;
  program: string;
  position: number[];
  name: string;
  data: string;
  expected?: string;
}>;

const TEXT = String.raw`"(?:\\.|[^"\\])*"`;
const FILL = String.raw`\(?\s*FILL\s+\w+\s((?:${TEXT}|[^"])*?)\bENDFILL\s*\)?`;
const CALL = String.raw`@Test_Trans\(\s*(${TEXT})\s*,\s*(?:${FILL}|(\w+))\s*,\s*<([^>]*)>\s*,\s*TR_(\w+)\s*,\s*(${TEXT}|<[^>]*>|\d+)\s*,\s*(?:${FILL}|"Fail")`;

export function fermatCases(engine: string): FermatCase[] {
  const folder = join(engine, "test/trans");
  return readdirSync(folder)
    .filter((file) => file.endsWith("_TEST.wsl"))
    .sort()
    .flatMap((file) => {
      const source = readFileSync(join(folder, file), "latin1");
      const named = (variable: string): string =>
        new RegExp(String.raw`^VAR\s*<\s*${variable}\s*:=\s*${FILL}`, "m").exec(source)?.[1] ?? "";
      // Strings are matched too, so as to pass over the cases that are commented out.
      return [...source.matchAll(new RegExp(`${CALL}|${TEXT}`, "g"))].flatMap(
        ([, title, program, variable = "", position = "", name = "", data = "", expected]) =>
          title === undefined
            ? []
            : [
                {
                  title: `${name} ${title}`,
                  program: program ?? named(variable),
                  position: (position.match(/\d+/g) ?? []).map(Number),
                  name,
                  data: data.replace(/["<>]/g, "").trim(),
                  expected,
                },
              ],
      );
    });
}

export type Completion = Readonly<{
  /** Puts a program among definitions of what it calls. */
  completed: (program: Block) => Block;
  given: Block;
  functions: ReadonlyMap<string, ExternalFunction>;
  procedures: ReadonlyMap<string, ExternalProcedure>;
}>;

const mixed = (values: readonly Value[]): number =>
  values.reduce<number>((sum, it) => (3 * sum + (typeof it === "number" ? Math.abs(it) : 1)) % 5, 1);

/** Makes up meanings for the names that a program leaves undefined, and lists for the variables that it uses as lists. */
export function completionOf(program: Block): Completion {
  const free = calledIn(program);
  const [definitions, lists] = [new Map<string, string>(), new Set<string>()];
  const [functions, procedures] = [new Map<string, ExternalFunction>(), new Map<string, ExternalProcedure>()];
  const names = (stem: string, items: readonly unknown[]): string[] => items.map((_, at) => `${stem}_${at}`);
  const visit = (term: Term): void => {
    const list =
      "base" in term
        ? term.base
        : "name" in term && "args" in term && /^(HEAD|TAIL|EMPTY\?|LENGTH)$/.test(term.name)
          ? term.args[0]
          : undefined;
    if (list?.kind === "variable") lists.add(list.name);
    if (term.kind === "external") functions.set(term.name, (...args) => mixed(args));
    if (term.kind === "externalTest") functions.set(term.name, (...args) => mixed(args) < 3);
    if ((term.kind !== "apply" && term.kind !== "ask") || !free.has(`${functionNamed(term)?.kind} ${term.name}`))
      return;
    const [parameters, sum] = [names("in", term.args), `(${[...names("in", term.args), 1].join(" + ")}) MOD 5`];
    definitions.set(
      term.name,
      term.kind === "ask"
        ? `BFUNCT ${term.name}?(${parameters}) == : (${sum} < 3) END`
        : `FUNCT ${term.name}(${parameters}) == : (${sum}) END`,
    );
  };
  forEachStatement(program, (statement) => {
    for (const term of termsOf(statement)) forEachTerm(term, visit);
    if ("stack" in statement && statement.stack.kind === "variable") lists.add(statement.stack.name);
    if (statement.kind === "service" || statement.kind === "effect")
      procedures.set(statement.name, (args, results) => {
        for (const result of results) if (result.kind === "cell") result.value = mixed([...args, result.value]);
      });
    if (statement.kind === "invoke" && free.has(`proc ${statement.name}`))
      definitions.set(
        statement.name,
        `PROC ${statement.name}(${names("in", statement.args)} VAR ${names("out", statement.results)}) == PRINT(${[`"${statement.name}"`, ...names("in", statement.args)]}) END`,
      );
  });
  const [where] = definitions.size > 0 ? parse(`BEGIN SKIP WHERE ${[...definitions.values()].join(" ")} END`) : [];
  return {
    completed: (body) => (where?.kind === "where" ? [{ ...where, body }] : body),
    given: parse([...[...lists].map((name) => `${name} := <3, 1, 4, 1, 5, 2, 6, 5, 3, 5>`), "SKIP"].join("; ")),
    functions,
    procedures,
  };
}
