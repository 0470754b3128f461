/** Assembles a file on disk. */
import { assemble } from "../hlasm/assemble.ts";
import { sourceKind } from "../hlasm/macro/expand.ts";
import type { Module } from "../hlasm/module.ts";
import type { ExpandOptions, Source } from "../hlasm/source/statement.ts";
import { codePage } from "../wsl/code-page.ts";
import { InputError } from "../wsl/note.ts";
import { folderLibrary } from "./macro-library.ts";

/** As the command line gives them. */
export type SourceOptions = Readonly<{
  maclib?: readonly string[];
  codepage?: string;
  preferLibrary?: boolean;
  sysparm?: string;
}>;

/** Keep the result for all the sources of a run, so that each macro is read once. */
export function assemblyOptions({ maclib = [], codepage, preferLibrary, sysparm }: SourceOptions): ExpandOptions {
  const { name } = codePage(codepage);
  return { library: folderLibrary(maclib, name), codePage: name, preferLibrary, sysparm };
}

/** Of a file that was found in a folder. Statements with no END and no named section are a COPY member. */
export function modulesFound(source: Source, options: ExpandOptions): Module[] {
  return assemble(source, options).filter(
    ({ sections, statements }) =>
      sections.some(({ name, dummy }) => name !== "" && !dummy) ||
      statements.some((statement) => statement.kind === "directive" && statement.operation === "END"),
  );
}

/** At least one module, or else an InputError that says what the file is instead. */
export function modulesIn(source: Source, options: ExpandOptions): Module[] {
  const modules = assemble(source, options);
  if (modules.length > 0) return modules;
  if (source.text.trim() === "") throw new InputError(`${source.file} is empty`);
  if (sourceKind(source) === "macros")
    throw new InputError(`${source.file} holds only macros; give its folder as --maclib`);
  throw new InputError(`${source.file} is not assembler source or a listing`);
}
