/** The modules that `verify` is given, under the names that `lift` gives their files. */
import { join, parse } from "node:path";
import type { Module } from "../../hlasm/module.ts";
import { type Level, type Lifted, liftModule } from "../../pipeline.ts";
import { Stems } from "../../stems.ts";
import type { Subject } from "../../verify/input.ts";
import { InputError } from "../../wsl/note.ts";
import { sourceFiles } from "../estate/sources.ts";
import type { SourceFile } from "../estate/task.ts";
import { identityOf, isFile, readSource, readText } from "../files.ts";
import { assemblyOptions, modulesFound, modulesIn, type SourceOptions } from "../modules.ts";
import { prover } from "../prover.ts";

export type SubjectOptions = SourceOptions &
  Readonly<{
    /** Is told why a file that was found in a folder is left out. */
    unread?(fault: string): void;
  }>;

/** It is lifted when that is first needed. */
function liftable(file: string, module: Module, name: string, to: Level): Subject {
  let made: Lifted | undefined;
  const lifted = (): Lifted => {
    made ??= liftModule(module, name, to, { prover });
    return made;
  };
  const products = ["layout", "raw", "structured", "findings", "assumptions", "files"] as const;
  const getters = Object.fromEntries(products.map((key) => [key, { get: () => lifted()[key] }]));
  return Object.defineProperties({ file, module, name }, getters) as Subject;
}

/** `against` is a folder that `lift` has written, whose summary may have given a source another name. */
export function subjectsIn(
  sources: readonly string[],
  options: SubjectOptions,
  against: string | undefined,
  to: Level,
): Subject[] {
  const assembly = assemblyOptions(options);
  const named = against === undefined ? new Map<string, string>() : namesInSummary(against);
  const stems = new Stems();
  const modulesOf = ({ path, found }: SourceFile): Module[] => {
    try {
      return (found ? modulesFound : modulesIn)(readSource(path, assembly.codePage), assembly);
    } catch (error) {
      if (!(found && options.unread && error instanceof InputError)) throw error;
      options.unread(error.message);
      return [];
    }
  };
  const subjects = sourceFiles([{ sources, options: {} }], options, against ?? "").flatMap((file) => {
    const [{ path }, modules] = [file, modulesOf(file)];
    if (modules.length === 0) return [];
    const stem = stems.claim(named.get(identityOf(path) ?? "") ?? parse(path).name);
    const sections = new Stems();
    return modules.map((module, index) =>
      liftable(path, module, index === 0 ? stem : sections.claimWithin(stem, module.name), to),
    );
  });
  if (subjects.length === 0) throw new InputError(`there is no assembler source in ${sources.join(", ")}`);
  return subjects;
}

/** By the identity of each source, the name of its first module. The summary is only a help, so a bad one is ignored. */
function namesInSummary(folder: string): Map<string, string> {
  const path = join(folder, "summary.json");
  try {
    const modules: { name: string; source: string }[] = isFile(path) ? JSON.parse(readText(path)).modules : [];
    return new Map(modules.toReversed().map(({ name, source }) => [identityOf(source) ?? source, `${name}`]));
  } catch {
    return new Map();
  }
}
