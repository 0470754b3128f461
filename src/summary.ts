/** summary.json: how far each module got. */
import type { Lifted } from "./pipeline.ts";
import { NO_OUTLINE, type Outline, outlineOf } from "./workbench/outline.ts";
import type { Note } from "./wsl/note.ts";

export type ModuleSummary = Readonly<{
  name: string;
  source: string;
  lines: number;
  status: "complete" | "partial" | "failed";
  structured: boolean;
  spec: "closed" | "fold" | "none";
  /** The weakest ground among the specification's steps; or else why there is none. */
  specEvidence?: "law" | "proved" | "tested";
  specObstacle?: Note;
  findings: readonly Note[];
  assumptions: readonly Note[];
  preconditions: readonly Note[];
  /** The macros and COPY members that it wanted and did not find. */
  missing: readonly Readonly<{ member: string; uses: number }>[];
  /** Whether there is a NAME.html: there is none for a source that could not be read. */
  page: boolean;
  /** Whether there is a NAME.c. */
  c: boolean;
}> &
  Outline;

export type Summary = Readonly<{
  version: 1;
  modules: readonly ModuleSummary[];
  /** Most wanted first: by the number of modules, and then of uses. */
  missing: readonly Readonly<{ member: string; modules: number; uses: number }>[];
  /** The files in the folders that hold no module. */
  passedOver: readonly string[];
}>;

/** What the assembler said becomes a finding, unless a later stage has spoken of the same line. */
export function summariseModule(lifted: Lifted, source: string, lines: number): ModuleSummary {
  const { name, module, assumptions, preconditions } = lifted;
  const noted = new Set(lifted.findings.map(({ line }) => line));
  const diagnostics = module.diagnostics
    .map(({ code, message, line, calls }) => ({ code, line: calls.at(-1)?.line ?? line, message }))
    .filter(({ line }) => !noted.has(line));
  const sound = lifted.complete && module.diagnostics.every(({ severity }) => severity !== "error");
  return {
    name,
    source,
    lines,
    status: !lifted.raw ? "failed" : sound ? "complete" : "partial",
    structured: lifted.isStructured,
    spec: lifted.specKind,
    specEvidence: lifted.specification?.evidence,
    specObstacle: lifted.specObstacle,
    findings: [...lifted.findings, ...diagnostics].sort((a, b) => a.line - b.line),
    assumptions,
    preconditions,
    missing: Array.from(module.missing, ([member, uses]) => ({ member, uses })),
    page: true,
    c: lifted.c !== undefined,
    ...outlineOf(lifted),
  };
}

export function failedModule(name: string, source: string, finding: Note, lines = 0): ModuleSummary {
  const nothing = { assumptions: [], preconditions: [], missing: [], page: false, c: false, ...NO_OUTLINE };
  return { name, source, lines, status: "failed", structured: false, spec: "none", findings: [finding], ...nothing };
}

export function summarise(modules: readonly ModuleSummary[], passedOver: readonly string[] = []): Summary {
  const wanted = new Map<string, Summary["missing"][number]>();
  for (const { member, uses } of modules.flatMap(({ missing }) => missing)) {
    const before = wanted.get(member) ?? { modules: 0, uses: 0 };
    wanted.set(member, { member, modules: before.modules + 1, uses: before.uses + uses });
  }
  const missing = [...wanted.values()].sort(
    (a, b) => b.modules - a.modules || b.uses - a.uses || (a.member < b.member ? -1 : 1),
  );
  return { version: 1, modules, missing, passedOver };
}
