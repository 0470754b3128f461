/** `unspool c`: C from WSL that is plain, or that was lifted and may since have been edited. */
import { join, parse as parsePath } from "node:path";
import { emitC, emitPlainC } from "../../emit/c/emit.ts";
import { runtimeFiles } from "../../host/c-runtime.ts";
import { identityOf, isFile, makeFolder, readText, writeText } from "../../host/files.ts";
import { layoutPathOf } from "../../host/programs.ts";
import { Stems } from "../../stems.ts";
import { parseLayout } from "../../wsl/layout-file.ts";
import { InputError } from "../../wsl/note.ts";
import { parse } from "../../wsl/parser.ts";
import { EXIT, say, warn } from "../output.ts";

export function main(paths: readonly string[], { output }: Readonly<{ output: string }>): number {
  const inputs = new Set(paths.map(identityOf));
  const write = (file: string, text: string): string => {
    const path = join(output, file);
    if (isFile(path) && inputs.has(identityOf(path)))
      throw new InputError(`${path} is an input, and will not be overwritten`);
    writeText(path, text);
    return path;
  };
  const stems = new Stems();
  let written = 0;
  for (const path of paths) {
    try {
      const name = stems.claim(parsePath(path).name.replace(/\.raw$/, ""));
      const [program, layoutPath] = [parse(readText(path), path), layoutPathOf(path)];
      const { text, findings } = isFile(layoutPath)
        ? emitC(program, parseLayout(readText(layoutPath), layoutPath), name)
        : emitPlainC(program, name);
      for (const { line, message } of findings) warn(`${path}:${line}: warning: ${message}`);
      makeFolder(join(output, "runtime"));
      say(`${write(`${name}.c`, text)}: build it with make ${name}`);
      written++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(`unspool: ${error.message}`);
    }
  }
  if (written > 0) for (const [file, text] of Object.entries(runtimeFiles())) write(file, text);
  return written === paths.length ? EXIT.ok : EXIT.badInput;
}
