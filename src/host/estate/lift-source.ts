/** Lifts the modules of one file, and gives their files without writing them. */
import { formatDiagnostic } from "../../hlasm/diagnostics.ts";
import type { Module } from "../../hlasm/module.ts";
import { decodeSource } from "../../hlasm/source/decode.ts";
import type { ExpandOptions, Source } from "../../hlasm/source/statement.ts";
import { type Lifted, liftModule } from "../../pipeline.ts";
import { Stems } from "../../stems.ts";
import { failedModule, summariseModule } from "../../summary.ts";
import { metrics } from "../../wsl/metrics.ts";
import { InputError, type Note } from "../../wsl/note.ts";
import { print } from "../../wsl/printer.ts";
import { modulesFound, modulesIn } from "../modules.ts";
import { modulePage } from "../pages.ts";
import { prover } from "../prover.ts";
import type { Details, Goal, LiftTask, ModuleResult, StageName } from "./task.ts";

const MOST_ERRORS_SHOWN = 12;

/** Is called as each stage begins. A finding in reply takes the stage's place. */
type Begin = (stage: StageName) => Note | undefined;

export function liftSource(
  { path, stem, found, detailed }: LiftTask,
  bytes: Uint8Array,
  assembly: ExpandOptions,
  { to, rename }: Goal,
  begin: Begin,
): Readonly<{ modules: ModuleResult[]; files: Map<string, string> }> {
  const files = new Map<string, string>();
  const failed = (name: string, finding: Note, lines = 0): ModuleResult => ({
    summary: failedModule(name, path, finding, lines),
  });

  function liftOne(source: Source, module: Module, index: number, name: string, lines: number): ModuleResult {
    const lifted = liftModule(module, name, to, {
      prover,
      renames: new Map(rename),
      begin: (stage) => begin({ module: index, name: stage }),
    });
    let summary = summariseModule(lifted, path, lines);
    const made = new Map(lifted.files);
    const overrun = begin({ module: index, name: "page" });
    if (overrun) summary = { ...summary, page: false, findings: [overrun, ...summary.findings] };
    else made.set(`${name}.html`, modulePage(lifted, source, summary));
    for (const [file, text] of made) files.set(file, text);
    return { summary, details: detailed ? detailsOf(lifted, [...made.keys()]) : undefined };
  }

  function liftAll(): ModuleResult[] {
    const source = { file: path, text: decodeSource(bytes, assembly.codePage) };
    const modules = found ? modulesFound(source, assembly) : modulesIn(source, assembly);
    const sections = new Stems();
    return modules.map((module, index) => {
      const name = index === 0 ? stem : sections.claimWithin(stem, module.name);
      const lines = modules.length === 1 ? linesOf(source.text) : linesSpanned(module);
      try {
        return liftOne(source, module, index, name, lines);
      } catch (error) {
        return failed(name, findingFor(error), lines);
      }
    });
  }

  const overrun = begin({ module: 0, name: "assemble" });
  try {
    return { modules: overrun ? [failed(stem, overrun)] : liftAll(), files };
  } catch (error) {
    return { modules: [failed(stem, findingFor(error))], files };
  }
}

const findingFor = (error: unknown): Note => ({
  code: error instanceof InputError ? "bad-input" : "internal-error",
  line: 0,
  message: error instanceof Error ? error.message : `${error}`,
});

function detailsOf(lifted: Lifted, files: readonly string[]): Details {
  const errors = lifted.module.diagnostics.filter(({ severity }) => severity === "error");
  return {
    errors: errors.slice(0, MOST_ERRORS_SHOWN).map(formatDiagnostic),
    metrics: (["raw", "structured"] as const).flatMap((level) => {
      const program = lifted[level];
      return program ? [[level, metrics(program, { comments: false })] as const] : [];
    }),
    specification: lifted.spec && print(lifted.spec),
    files,
  };
}

const linesOf = (text: string): number => text.trimEnd().split(text.includes("\n") ? "\n" : /[\r\u0085]/).length;

function linesSpanned({ statements }: Module): number {
  const lines = statements.map(({ line }) => line);
  return lines.length === 0 ? 0 : lines.reduce((a, b) => Math.max(a, b)) - lines.reduce((a, b) => Math.min(a, b)) + 1;
}
