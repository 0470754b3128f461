/** What the overview shows of a module besides its status: its complexity, and its ties to modules and data sets. */
import { DCB, MACRF } from "../machine/system/dcb.ts";
import type { Lifted } from "../pipeline.ts";
import type { Block, Expr } from "../wsl/ast.ts";
import { codePage } from "../wsl/code-page.ts";
import type { Layout } from "../wsl/layout.ts";
import { mccabe } from "../wsl/metrics.ts";
import { forEachStatement } from "../wsl/statements.ts";

export type DataSetUse = Readonly<{ ddname: string; access: readonly ("read" | "write")[] }>;

export type Outline = Readonly<{
  /** Of the structured WSL; failing that, of the raw. */
  mccabe: number;
  /** The names by which other modules call it. */
  entries: readonly string[];
  /** The external names that it refers to, or gives to LINK and LOAD as constants. */
  calls: readonly string[];
  dataSets: readonly DataSetUse[];
}>;

export const NO_OUTLINE: Outline = { mccabe: 0, entries: [], calls: [], dataSets: [] };

/** ASSIST's card reader and printer have no DCB. */
const STANDARD_FILES = new Map<string, DataSetUse>([
  ["xread", { ddname: "XREAD", access: ["read"] }],
  ["xprnt", { ddname: "XPRNT", access: ["write"] }],
]);

export function outlineOf({ layout, raw, structured }: Pick<Lifted, "layout" | "raw" | "structured">): Outline {
  const program = structured ?? raw;
  if (!layout || !program) return NO_OUTLINE;
  const entries = layout.entries.map(({ name }) => name).filter((name) => name !== "");
  const { loaded, standardFiles } = servicesIn(program, layout);
  const called = new Set([...layout.relocations.flatMap(({ external }) => external ?? []), ...loaded]);
  const calls = [...called].filter((name) => !entries.includes(name)).sort();
  return { mccabe: mccabe(program), entries, calls, dataSets: [...declaredFiles(layout), ...standardFiles] };
}

function servicesIn(program: Block, layout: Layout): Readonly<{ loaded: string[]; standardFiles: Set<DataSetUse> }> {
  const loaded: string[] = [];
  const standardFiles = new Set<DataSetUse>();
  forEachStatement(program, (stmt) => {
    if (stmt.kind !== "service") return;
    const file = STANDARD_FILES.get(stmt.name);
    if (file) standardFiles.add(file);
    const name = /^(link|load)$/.test(stmt.name) ? firstText(stmt.args[0], layout)?.trimEnd() : undefined;
    if (name && /^[A-Z@#$][A-Z\d@#$]*$/.test(name)) loaded.push(name);
  });
  return { loaded, standardFiles };
}

const bytesAt = ({ image }: Layout, offset: number, length: number): Uint8Array =>
  Uint8Array.from({ length }, (_, index) => Number.parseInt(image.substr(2 * (offset + index), 2), 16));

/** The text of a literal, or that which a field holds at first. */
function firstText(value: Expr | undefined, layout: Layout): string | undefined {
  if (value?.kind === "string") return value.value;
  const field = value?.kind === "variable" ? layout.fields.find(({ name }) => name === value.name) : undefined;
  return field && codePage(layout.codePage).decode(bytesAt(layout, field.offset, field.length));
}

/** By each DCB's MACRF. Several DCBs may name one DD. */
function declaredFiles(layout: Layout): DataSetUse[] {
  const uses = new Map<string, Set<"read" | "write">>();
  for (const { ddname, offset } of layout.files.filter(({ ddname }) => ddname !== "")) {
    const [input = 0, output = 0] = bytesAt(layout, offset + DCB.macrf, 2);
    const access = uses.get(ddname) ?? new Set();
    if (input & (MACRF.queued | MACRF.basic)) access.add("read");
    if (output & (MACRF.queued | MACRF.basic)) access.add("write");
    uses.set(ddname, access);
  }
  return Array.from(uses, ([ddname, access]) => ({ ddname, access: [...access].sort() }));
}
