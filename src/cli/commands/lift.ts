/** `unspool lift`. A few modules are shown in full; of many, a line each. summary.json has everything. */
import { join } from "node:path";
import { formatDiagnostic } from "../../hlasm/diagnostics.ts";
import { type LiftOptions, liftFiles } from "../../host/lift-files.ts";
import type { Lifted } from "../../pipeline.ts";
import type { ModuleSummary, Summary } from "../../summary.ts";
import { metrics } from "../../wsl/metrics.ts";
import type { Note } from "../../wsl/note.ts";
import { print } from "../../wsl/printer.ts";
import { metricsTable } from "../metrics-table.ts";
import { EXIT, plural, say, warn } from "../output.ts";

const MOST_IN_FULL = 3;
const MOST_NOTES = 12;

export async function main(sources: readonly string[], options: LiftOptions): Promise<number> {
  const first: [ModuleSummary, Lifted][] = [];
  const summary = await liftFiles(sources, options, (module, lifted) => {
    say(headline(module));
    if (module.status === "failed")
      for (const { message } of module.findings.filter(({ line }) => line === 0)) warn(`unspool: ${message}`);
    else if (lifted && first.length < MOST_IN_FULL) first.push([module, lifted]);
  });
  if (summary.modules.length <= MOST_IN_FULL)
    for (const [module, lifted] of first) showModule(module, lifted, options.output);
  showTotals(summary, options.output);
  return summary.modules.some(({ status }) => status === "failed") ? EXIT.badInput : EXIT.ok;
}

function headline({ name, status, structured, spec, findings }: ModuleSummary): string {
  const facts = [
    status,
    structured && "structured",
    spec !== "none" && `specification ${spec}`,
    status !== "failed" && findings.length > 0 && plural(findings.length, "finding"),
  ];
  return `${name}: ${facts.filter(Boolean).join(", ")}`;
}

function showModule(summary: ModuleSummary, lifted: Lifted, folder: string): void {
  const errors = lifted.module.diagnostics.filter(({ severity }) => severity === "error");
  for (const diagnostic of errors.slice(0, MOST_NOTES)) warn(formatDiagnostic(diagnostic));
  const levels = (["raw", "structured"] as const).flatMap((level) => {
    const program = lifted[level];
    return program ? [[level, metrics(program, { comments: false })] as const] : [];
  });
  say(`\n${metricsTable(summary.name, levels)}`);
  if (lifted.spec) section("Specification", print(lifted.spec).split("\n"));
  section("Preconditions", noteLines(summary.preconditions));
  section("Findings", noteLines(summary.findings));
  section("Assumptions", noteLines(summary.assumptions));
  section(
    "Files",
    Array.from(lifted.files.keys(), (file) => join(folder, file)),
  );
}

function section(title: string, lines: readonly string[]): void {
  if (lines.length > 0) say(`\n${title}:\n${lines.map((line) => `  ${line}`.trimEnd()).join("\n")}`);
}

function abridged(lines: readonly string[]): readonly string[] {
  return lines.length <= MOST_NOTES
    ? lines
    : [...lines.slice(0, MOST_NOTES), `and ${lines.length - MOST_NOTES} more, in summary.json`];
}

const noteLines = (notes: readonly Note[]): readonly string[] =>
  abridged(notes.map(({ line, message }) => (line > 0 ? `line ${line}: ${message}` : message)));

function showTotals({ modules, missing }: Summary, folder: string): void {
  const wanted = missing.map(
    ({ member, modules, uses }) => `${member}: ${plural(uses, "use")} in ${plural(modules, "module")}`,
  );
  section("Missing macros and COPY members (give their folders with --maclib)", abridged(wanted));
  const counts = ["complete", "partial", "failed"].flatMap((status) => {
    const count = modules.filter((module) => module.status === status).length;
    return count > 0 ? [`${count} ${status}`] : [];
  });
  say(`\n${plural(modules.length, "module")}: ${counts.join(", ")}. See ${join(folder, "summary.json")}`);
}
