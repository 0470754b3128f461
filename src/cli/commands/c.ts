/** `unspool c`: C from WSL that is plain, or that was lifted and may since have been edited. */
import { parse as parsePath } from "node:path";
import { emitC, emitPlainC } from "../../emit/c/emit.ts";
import { runtimeFiles } from "../../host/c-runtime.ts";
import { FOLDER_FILES, OutputFolder } from "../../host/estate/output-folder.ts";
import { identityOf, isFile, readText } from "../../host/files.ts";
import { layoutPathOf } from "../../host/programs.ts";
import { Stems, safeStem } from "../../stems.ts";
import { parseLayout } from "../../wsl/layout-file.ts";
import { InputError } from "../../wsl/note.ts";
import { parse } from "../../wsl/parser.ts";
import { describeKept } from "../lift-report.ts";
import { EXIT, say, warn } from "../output.ts";

export function main(
  paths: readonly string[],
  { output, force }: Readonly<{ output: string; force?: boolean }>,
): number {
  const inputs = new Set(paths.flatMap((path) => identityOf(path) ?? []));
  const folder = new OutputFolder({ path: output, force, inputs });
  /** Replaces what `lift` wrote as the group `lifted`, but nothing that was edited. Gives whether all is in place. */
  const publish = (name: string, files: Readonly<Record<string, string>>, lifted: string): boolean => {
    folder.create();
    const kept = folder.publish(`c.${name}`, new Map(Object.entries(files)), {}, folder.record(lifted));
    for (const file of kept) warn(describeKept(file, output));
    return kept.length === 0;
  };

  const stems = new Stems();
  const written = paths.filter((path) => {
    try {
      const [stem = "", section] = parsePath(path)
        .name.replace(/\.raw$/, "")
        .split(/--(.+)/);
      const name = section ? stems.claimWithin(safeStem(stem), section) : stems.claim(stem);
      const isInPlace = publish(name, { [`${name}.c`]: cOf(path, name) }, safeStem(stem));
      if (isInPlace) say(`${folder.pathOf(`${name}.c`)}: build it with make ${name}`);
      return isInPlace;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`unspool: ${error.message}`);
      return false;
    }
  });
  if (written.length > 0) publish("runtime", runtimeFiles(), FOLDER_FILES);
  return written.length === paths.length ? EXIT.ok : EXIT.badInput;
}

function cOf(path: string, name: string): string {
  const [program, layoutPath] = [parse(readText(path), path), layoutPathOf(path)];
  const { text, findings } = isFile(layoutPath)
    ? emitC(program, parseLayout(readText(layoutPath), layoutPath), name)
    : emitPlainC(program, name);
  for (const { line, message } of findings) warn(`${path}:${line}: warning: ${message}`);
  return text;
}
