/** Runs of statements that conditional assembly can jump about in: open code, COPY members and macro bodies. */
import type { Written } from "../source/cards.ts";
import { splitOperands } from "../source/operands.ts";
import { Fault } from "./fault.ts";
import { parseTemplate, type Template } from "./syntax.ts";

export class Script {
  private targets: Map<string, number[]> | undefined;

  constructor(readonly statements: readonly Written[]) {}

  /** The index of the first statement from `start` that has this sequence symbol, period included. */
  find(sequenceSymbol: string, start = 0): number | undefined {
    this.targets ??= this.indexTargets();
    return this.targets.get(sequenceSymbol)?.find((index) => index >= start);
  }

  private indexTargets(): Map<string, number[]> {
    const targets = new Map<string, number[]>();
    const add = (label: string, index: number) => {
      const name = label.toUpperCase();
      if (name.startsWith(".")) targets.set(name, [...(targets.get(name) ?? []), index]);
    };
    let depth = 0;
    for (const [index, { label, operation }] of this.statements.entries()) {
      if (depth === 0) add(label, index);
      if (operation === "MACRO") depth++;
      else if (operation === "MEND" && depth > 0) depth--;
    }
    return targets;
  }
}

export type Definition = Readonly<{
  kind: "macro";
  name: string;
  /** Parameter names are in upper case, without the ampersand. */
  labelParameter: string | undefined;
  positional: readonly string[];
  keywords: ReadonlyMap<string, string>;
  /** Ends with the MEND, which may carry a sequence symbol. */
  body: Script;
}>;

/** Reads a definition from the statement after MACRO. `next` gives the statements, with COPY members in place. */
export function readDefinition(next: () => Written | undefined): Definition {
  let prototype = next();
  while (prototype && prototype.kind !== "statement") prototype = next();
  const body: Written[] = [];
  for (let depth = 1; depth > 0; ) {
    const statement = next();
    if (!statement) break;
    if (statement.operation === "MACRO") depth++;
    else if (statement.operation === "MEND") depth--;
    body.push(statement);
  }
  if (!prototype || body.at(-1)?.operation !== "MEND")
    throw new Fault("missing-mend", `the definition of ${prototype?.operation ?? "the macro"} has no MEND`);

  const positional: string[] = [];
  const keywords = new Map<string, string>();
  for (const operand of splitOperands(prototype.operands)) {
    const [, name, preset] = /^&([\w$#@]+)(?:=(.*))?$/.exec(operand) ?? [];
    if (name && preset !== undefined) keywords.set(name.toUpperCase(), preset);
    else if (name) positional.push(name.toUpperCase());
  }
  const labelParameter = prototype.label.startsWith("&") ? prototype.label.slice(1).toUpperCase() : undefined;
  return { kind: "macro", name: prototype.operation, labelParameter, positional, keywords, body: new Script(body) };
}

/** Makes a function of a statement that works out its result once. */
export function oncePerStatement<T>(compute: (statement: Written) => T): (statement: Written) => T {
  const results = new WeakMap<Written, T>();
  return (statement) => {
    let result = results.get(statement);
    if (result === undefined) {
      result = compute(statement);
      results.set(statement, result);
    }
    return result;
  };
}

export const templatesOf = oncePerStatement(({ label, operation, operands }) => ({
  label: parseTemplate(label),
  operation: parseTemplate(operation),
  operands: parseTemplate(operands),
}));

export const KEYWORD = /^([A-Za-z_$#@][\w$#@]*)=/;

/** A macro call's operands are told apart before substitution, so a comma or "=" in a value stays in that value. */
export const argumentsOf = oncePerStatement(({ operands }) =>
  splitOperands(operands).map((operand): Readonly<{ keyword: string | undefined; text: Template }> => {
    return { keyword: KEYWORD.exec(operand)?.[1]?.toUpperCase(), text: parseTemplate(operand) };
  }),
);
