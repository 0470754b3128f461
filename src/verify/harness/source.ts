/**
 * The harness is assembler too: a driver that calls a subprogram, and a stand-in for absent modules. So every level,
 * C included, is only ever run as a program with files.
 */
import { assemble } from "../../hlasm/assemble.ts";
import type { Module } from "../../hlasm/module.ts";

export type Helper = Readonly<{ name: string; module: Module }>;

/** A name that can be written in a V-constant. */
export const isExternalName = (name: string): boolean => /^[A-Z@#$_][A-Z0-9@#$_]{0,39}$/.test(name);

/** A line that begins with a blank has no label. */
export function helper(name: string, lines: readonly string[], codePage: string): Helper {
  const [module] = assemble({ file: `${name}.asm`, text: `${lines.join("\n")}\n` }, { codePage });
  const fault = module?.diagnostics.find(({ severity }) => severity === "error");
  if (!module || fault) throw new Error(`the harness does not assemble: ${fault?.message} in ${fault?.text}`);
  return { name, module };
}
