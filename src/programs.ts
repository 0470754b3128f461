/** Makes an assembled module something that the system can run. */
import type { Module } from "./hlasm/module.ts";
import { stopsOf } from "./hlasm/stops.ts";
import { fileBindings } from "./machine/system/files.ts";
import { startMachineCode } from "./machine/system/machine-code.ts";
import type { Program } from "./machine/system/program.ts";

export function assembledProgram(file: string, module: Module): Program {
  const { amode, codePage, image, relocations, entries } = module;
  const lineAt = (offset: number): number | undefined =>
    module.statements.find(
      (statement) =>
        "length" in statement &&
        statement.at.dsect === undefined &&
        offset >= statement.at.offset &&
        offset < statement.at.offset + statement.length,
    )?.line;
  return {
    ...{ file, amode, codePage, image, relocations, entries },
    files: fileBindings(module),
    machineCode: { stops: stopsOf(module), lineAt },
    start: (context) => startMachineCode(context, amode),
  };
}
