/** Assembles a source file, whatever is missing from it, into modules. */
import { codePage } from "../wsl/code-page.ts";
import { Context } from "./assembly/context.ts";
import { finishAssembly } from "./assembly/finish.ts";
import { FirstPass } from "./assembly/first-pass.ts";
import { expand } from "./macro/expand.ts";
import type { Module } from "./module.ts";
import type { ExpandOptions, Source } from "./source/statement.ts";

/**
 * One module for each assembly in the file. Faults in statements are the module's diagnostics; only a module too
 * large throws, with an `InputError`.
 */
export function assemble(source: Source, options: ExpandOptions = {}): Module[] {
  const page = codePage(options.codePage);
  const passes: FirstPass[] = [];
  expand(source, options, () => {
    const pass = new FirstPass(new Context(page));
    passes.push(pass);
    return pass;
  });
  return passes.map((pass) => finishAssembly(pass, source.file));
}
