/** What `lift` and `merge` print. A few modules are shown in full; of many, a line each. summary.json has everything. */
import { join } from "node:path";
import type { RunResult } from "../host/estate/finish.ts";
import { type Kept, NEW } from "../host/estate/output-folder.ts";
import type { Details } from "../host/estate/task.ts";
import type { ModuleSummary } from "../summary.ts";
import type { Note } from "../wsl/note.ts";
import { metricsTable } from "./metrics-table.ts";
import { EXIT, plural, say, warn } from "./output.ts";

const MOST_NOTES = 12;

export function headline({ name, status, structured, spec, findings }: ModuleSummary): string {
  const facts = [
    status,
    structured && "structured",
    spec !== "none" && `specification ${spec}`,
    status !== "failed" && findings.length > 0 && plural(findings.length, "finding"),
  ];
  return `${name}: ${facts.filter(Boolean).join(", ")}`;
}

const CUT_SHORT = new Set(["time-limit", "memory-limit", "stage-failed"]);

/** Why a module failed, or lacks a stage. Each names the source. */
export function troublesOf({ source, status, findings }: ModuleSummary): string[] {
  return findings
    .filter(({ code, line }) => CUT_SHORT.has(code) || (status === "failed" && line === 0))
    .map(({ message }) => `unspool: ${message.includes(source) ? "" : `${source}: `}${message}`);
}

export function showModule(summary: ModuleSummary, details: Details, folder: string): void {
  for (const error of details.errors) warn(error);
  say(`\n${metricsTable(summary.name, details.metrics)}`);
  section(`Specification (${summary.specEvidence})`, details.specification?.split("\n") ?? []);
  section("No specification", noteLines(summary.specObstacle ? [summary.specObstacle] : []));
  section("Preconditions", noteLines(summary.preconditions));
  section("Findings", noteLines(summary.findings));
  section("Assumptions", noteLines(summary.assumptions));
  section(
    "Files",
    details.files.map((file) => join(folder, file)),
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

export function describeKept({ file, why, beside }: Kept, folder: string): string {
  const path = join(folder, file);
  const reason =
    why === "input" ? "is an input, and is kept" : "is not as Unspool wrote it, and is kept (--force replaces it)";
  return `unspool: ${path} ${reason}${beside ? `; the new version is ${path}${NEW}` : ""}`;
}

/** Ends the report, with the summary itself if JSON is wanted, and gives the exit status. */
export function conclude(
  { summary, kept, unchanged }: RunResult,
  { output, json }: Readonly<{ output: string; json?: boolean }>,
  next = `See ${join(output, "summary.json")}`,
): number {
  const { modules, missing, passedOver } = summary;
  const having = (status: string): number => modules.filter((module) => module.status === status).length;
  if (json) say(JSON.stringify(summary));
  else {
    const wanted = missing.map(
      ({ member, modules, uses }) => `${member}: ${plural(uses, "use")} in ${plural(modules, "module")}`,
    );
    section("Missing macros and COPY members (give their folders with --maclib)", abridged(wanted));
    const counts = ["complete", "partial", "failed"].filter(having).map((status) => `${having(status)} ${status}`);
    const reused = unchanged > 0 ? `; ${unchanged} already up to date` : "";
    const others = passedOver.length > 0 ? `; ${plural(passedOver.length, "other file")} passed over` : "";
    say(
      `\n${plural(modules.length, "module")}${counts.length > 0 ? ": " : ""}${counts.join(", ")}${reused}${others}. ${next}`,
    );
  }
  for (const file of kept) warn(describeKept(file, output));
  return having("failed") > 0 ? EXIT.badInput : EXIT.ok;
}
