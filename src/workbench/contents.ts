/** What a page carries. It is taken from what `lift` has made already; all else is worked out in the browser. */
import type { Specification } from "../abstract/specification.ts";
import type { Module } from "../hlasm/module.ts";
import { splitLines } from "../hlasm/source/decode.ts";
import type { Source } from "../hlasm/source/statement.ts";
import { type Stop, stopsOf } from "../hlasm/stops.ts";
import type { Level, Lifted } from "../pipeline.ts";
import type { ModuleSummary, Summary } from "../summary.ts";
import type { CheckedStep } from "../transform/step.ts";
import type { Origin } from "../wsl/ast.ts";
import { listOrigins } from "../wsl/origins.ts";

export const PAGE_VERSION = 1;

/** Files that say again what the page has in another form. */
const UNUSED = /\.(derivation\.json|evidence\.json|tex|txt)$/;

export type ModuleContents = Readonly<{
  kind: "module";
  version: typeof PAGE_VERSION;
  summary: ModuleSummary;
  /** Of a file with several modules, only this one's part. */
  source: Readonly<{ firstLine: number; text: string }>;
  /** The module's own files, by name. */
  files: Readonly<Record<string, string>>;
  /** For each statement of a level of WSL, and each line of the C. */
  origins: Readonly<Partial<Record<Level | "c", readonly Origin[]>>>;
  /** From raw to structured. */
  derivation: readonly CheckedStep[];
  /** The way from structured WSL to the specification. */
  proof?: Pick<Specification, "steps" | "evidence">;
  /** What the emulator needs besides the layout. `lines` holds the offset and then the line of each instruction. */
  machine: Readonly<{ stops: readonly (readonly [number, Stop])[]; lines: readonly number[] }>;
}>;

export type OverviewRow = Omit<ModuleSummary, "findings" | "assumptions" | "preconditions"> &
  Readonly<{
    findings: number;
    /** The codes of its findings, each once. */
    codes: readonly string[];
    /** Why it failed. */
    reason?: string;
  }>;

export type OverviewContents = Readonly<{
  kind: "overview";
  version: typeof PAGE_VERSION;
  modules: readonly OverviewRow[];
  missing: Summary["missing"];
}>;

export type Contents = ModuleContents | OverviewContents;

export function moduleContents(lifted: Lifted, source: Source, summary: ModuleSummary): ModuleContents {
  const { module, raw, structured, spec, specification, derivation = [] } = lifted;
  const lines: number[] = [];
  for (const statement of module.statements)
    if (statement.kind === "instruction") lines.push(statement.at.offset, statement.line);
  return {
    kind: "module",
    version: PAGE_VERSION,
    summary,
    source: partOf(source.text, module, summary.lines),
    files: Object.fromEntries([...lifted.files].filter(([file]) => !UNUSED.test(file))),
    origins: {
      raw: raw && listOrigins(raw),
      structured: structured && listOrigins(structured),
      spec: spec && listOrigins(spec),
      c: lifted.c?.lines,
    },
    derivation,
    proof: specification && { steps: specification.steps, evidence: specification.evidence },
    machine: { stops: [...stopsOf(module)], lines },
  };
}

function partOf(text: string, { statements }: Module, length: number): ModuleContents["source"] {
  const lines = splitLines(text.trimEnd());
  if (text.trimEnd().split("\n").length <= length) return { firstLine: 1, text: lines.join("\n") };
  const firstLine = statements.reduce((first, { line }) => Math.min(first, line), lines.length);
  return { firstLine, text: lines.slice(firstLine - 1, firstLine - 1 + length).join("\n") };
}

export function overviewContents({ modules, missing }: Summary): OverviewContents {
  const rows = modules.map(({ findings, assumptions, preconditions, ...facts }) => ({
    ...facts,
    findings: findings.length,
    codes: [...new Set(findings.map(({ code }) => code))],
    reason: facts.status === "failed" ? findings[0]?.message : undefined,
  }));
  return { kind: "overview", version: PAGE_VERSION, modules: rows, missing };
}
