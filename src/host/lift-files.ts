/** Lifts files and folders, and writes the results into a folder. A module that fails does not stop the others. */
import { join, parse } from "node:path";
import { sourceKind } from "../hlasm/macro/expand.ts";
import type { Module } from "../hlasm/module.ts";
import type { ExpandOptions } from "../hlasm/source/statement.ts";
import { type Level, type Lifted, liftModule } from "../pipeline.ts";
import { failedModule, type ModuleSummary, Stems, type Summary, summarise, summariseModule } from "../summary.ts";
import { InputError } from "../wsl/note.ts";
import { filesUnder, identityOf, isFolder, makeFolder, readSource, writeText } from "./files.ts";
import { folderFiles } from "./folder-files.ts";
import { moduleFiles } from "./module-files.ts";
import { assemblyOptions, modulesIn, type SourceOptions } from "./modules.ts";
import { prover } from "./prover.ts";

export type LiftOptions = SourceOptions & Readonly<{ output: string; to?: Level }>;

/** Told of each module as it is finished. One that could not be read has no `lifted`. */
export type Observer = (summary: ModuleSummary, lifted?: Lifted) => void;

/** What `lift` itself writes, which is never a source. */
const PRODUCT = /\.(wsl|json|html|c|h)$/i;

export async function liftFiles(
  paths: readonly string[],
  options: LiftOptions,
  observe: Observer = () => {},
): Promise<Summary> {
  const assembly = assemblyOptions(options);
  const sources = paths.flatMap((path) => (isFolder(path) ? sourcesUnder(path, assembly) : [path]));
  makeFolder(options.output);
  const write = writerSparing(sources, options.output);
  const stems = new Stems();
  // Files take their stems first, so that a second module in one file cannot take the stem of a later file.
  const files = sources.map((path) => ({ path, stem: stems.claim(parse(path).name) }));
  const summaries: ModuleSummary[] = [];

  function finish(summary: ModuleSummary, lifted?: Lifted): void {
    summaries.push(summary);
    observe(summary, lifted);
  }

  function attempt(name: string, path: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      const code = error instanceof InputError ? "bad-input" : "internal-error";
      finish(failedModule(name, path, { code, line: 0, message: error instanceof Error ? error.message : `${error}` }));
    }
  }

  for (const { path, stem } of files)
    attempt(stem, path, () => {
      const source = readSource(path, assembly.codePage);
      const modules = modulesIn(source, assembly);
      for (const [index, module] of modules.entries()) {
        const name = index === 0 ? stem : stems.claim(module.name || stem);
        const lines = modules.length === 1 ? source.text.trimEnd().split("\n").length : linesSpanned(module);
        attempt(name, path, () => {
          const lifted = liftModule(module, name, options.to, { prover });
          const summary = summariseModule(lifted, path, lines);
          for (const [file, text] of moduleFiles(lifted, source, summary)) write(file, text);
          finish(summary, lifted);
        });
      }
    });

  const summary = summarise(summaries);
  for (const [file, text] of await folderFiles(summary)) write(file, text);
  return summary;
}

/** Macros, JCL, data and the like are passed over. A file that cannot be read is kept, so that it is reported. */
function sourcesUnder(folder: string, { codePage }: ExpandOptions): string[] {
  const sources = filesUnder(folder).filter((path) => {
    try {
      return !PRODUCT.test(path) && sourceKind(readSource(path, codePage)) === "module";
    } catch {
      return true;
    }
  });
  if (sources.length === 0) throw new InputError(`there is no assembler source in ${folder}`);
  return sources;
}

function writerSparing(inputs: readonly string[], folder: string): (file: string, text: string) => void {
  const spared = new Set(inputs.flatMap((path) => identityOf(path) ?? []));
  return (file, text) => {
    const path = join(folder, file);
    if (spared.has(identityOf(path) ?? "")) throw new InputError(`${path} is an input, and will not be overwritten`);
    writeText(path, text);
  };
}

function linesSpanned({ statements }: Module): number {
  const lines = statements.map(({ line }) => line);
  return lines.length === 0 ? 0 : lines.reduce((a, b) => Math.max(a, b)) - lines.reduce((a, b) => Math.min(a, b)) + 1;
}
