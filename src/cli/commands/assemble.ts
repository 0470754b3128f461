/** `unspool assemble` */
import { formatDiagnostic } from "../../hlasm/diagnostics.ts";
import { printListing } from "../../hlasm/print-listing.ts";
import { readSource } from "../../host/files.ts";
import { assemblyOptions, modulesIn, type SourceOptions } from "../../host/modules.ts";
import { EXIT, say, warn } from "../output.ts";

export function main(file: string, sourceOptions: SourceOptions): number {
  const options = assemblyOptions(sourceOptions);
  const modules = modulesIn(readSource(file, options.codePage), options);
  for (const module of modules) say(printListing(module).trimEnd());
  const diagnostics = modules.flatMap((module) => module.diagnostics);
  for (const diagnostic of diagnostics) warn(formatDiagnostic(diagnostic));
  const missing = new Set(modules.flatMap((module) => [...module.missing.keys()]));
  if (missing.size > 0) warn(`unspool: not found in any --maclib: ${[...missing].join(", ")}`);
  return missing.size > 0 || diagnostics.some(({ severity }) => severity === "error") ? EXIT.badInput : EXIT.ok;
}
