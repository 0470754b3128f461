/** `unspool slice`: the lines of a module that decide a field's values. */

import type { Module } from "../../hlasm/module.ts";
import { readSource } from "../../host/files.ts";
import { assemblyOptions, modulesIn, type SourceOptions } from "../../host/modules.ts";
import { restructure } from "../../restructure/restructure.ts";
import { sliceField } from "../../transform/slicing/field.ts";
import { SLICE_ASSUMPTION } from "../../transform/slicing/slice.ts";
import { translate } from "../../translate/translate.ts";
import { print } from "../../wsl/printer.ts";
import { EXIT, plural, say, warn } from "../output.ts";

type Options = SourceOptions & Readonly<{ wsl?: boolean; json?: boolean }>;

export function main([file, name]: readonly [string, string], options: Options): number {
  const assembly = assemblyOptions(options);
  const source = readSource(file, assembly.codePage);
  const modules = modulesIn(source, assembly);
  const module = modules.find(({ symbols }) => symbols.has(name.toUpperCase())) ?? (modules[0] as Module);
  const { program: raw, layout, complete } = translate(module);
  const { program, lines, definitions } = sliceField(restructure(raw, layout).program, layout, name);

  if (options.json) say(JSON.stringify({ version: 1, field: name, lines, definitions }));
  else if (options.wsl) say(print(program));
  else {
    const text = source.text.split("\n");
    const shown = [...new Set([...lines, ...definitions])].sort((x, y) => x - y);
    const width = `${shown.at(-1)}`.length;
    for (const line of shown) say(`${`${line}`.padStart(width)}  ${text[line - 1] ?? ""}`.trimEnd());
  }
  warn(
    lines.length > 0
      ? `${name} depends on ${plural(lines.length, "line")} of code; ${SLICE_ASSUMPTION.message}.`
      : `No statement sets ${name}, unless for linkage or to a value that is never used.`,
  );
  if (!complete) warn("Some statements are not modelled, and what they do is not in the slice. `lift` lists them.");
  return EXIT.ok;
}
