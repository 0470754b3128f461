/**
 * A specification has no statement for each instruction, so its own origins are few. Each of its parts also stands for
 * the lines that name the files and the records' fields which it names.
 */
import type { Records } from "../../abstract/specification.ts";
import type { Block, Origin, Term } from "../../wsl/ast.ts";
import { mergeOrigins } from "../../wsl/build.ts";
import type { Layout } from "../../wsl/layout.ts";
import { rewriteStatements, termsOf } from "../../wsl/statements.ts";
import { forEachTerm } from "../../wsl/terms.ts";
import { fieldEntries } from "./fields.ts";

export function linkedByName(spec: Block, { inputs, outputs }: Records, layout: Layout): Block {
  const fields = new Map(fieldEntries(layout).map(({ field }) => [field.name, field.usedAt]));
  const usesOfFile = (ddname: string): Origin =>
    layout.files
      .filter((file) => file.ddname === ddname)
      .flatMap((file) => layout.fields.find(({ offset }) => offset === file.offset)?.usedAt ?? []);
  const files = new Map([...inputs, ...outputs].map(({ name, ddname }) => [name, usesOfFile(ddname)]));

  function linked<T extends Readonly<{ origin: Origin }>>(node: T, terms: readonly Term[]): T {
    const origin: number[] = [];
    for (const whole of terms)
      forEachTerm(whole, (term) => {
        if (term.kind === "field") origin.push(...(fields.get(term.name) ?? []));
        if (term.kind === "variable") origin.push(...(files.get(term.name) ?? []));
      });
    return { ...node, origin: mergeOrigins(node, { origin }) };
  }
  return rewriteStatements(spec, (stmt) =>
    stmt.kind === "where"
      ? { ...stmt, definitions: stmt.definitions.map((it) => (it.kind === "proc" ? it : linked(it, [it.result]))) }
      : linked(stmt, termsOf(stmt)),
  );
}
