/** A module as the page knows it. Each level is read back from the text of its file when it is first wanted. */
import { parseSpecification } from "../../abstract/run/files.ts";
import type { SpecFiles } from "../../abstract/specification.ts";
import type { Level } from "../../pipeline.ts";
import type { ModuleSummary } from "../../summary.ts";
import type { Block } from "../../wsl/ast.ts";
import type { Layout } from "../../wsl/layout.ts";
import { parseLayout } from "../../wsl/layout-file.ts";
import { withOrigins } from "../../wsl/origins.ts";
import { parse } from "../../wsl/parser.ts";
import type { ModuleContents } from "../contents.ts";
import { type Listing, textListing, wslListing } from "./listing.ts";
import { type Routine, routinesOf } from "./routines.ts";
import { linkedByName } from "./spec-links.ts";

export type Shown = "assembler" | Level | "c";

export const TITLES: Readonly<Record<Shown, string>> = {
  assembler: "Assembler",
  raw: "Raw WSL",
  structured: "Structured WSL",
  c: "C",
  spec: "Specification",
};

const SUFFIXES = { raw: "raw.wsl", structured: "wsl", spec: "spec.wsl", c: "c" } as const;

export class Opened {
  readonly contents: ModuleContents;
  readonly summary: ModuleSummary;
  readonly #kept = new Map<string, unknown>();

  constructor(contents: ModuleContents) {
    this.contents = contents;
    this.summary = contents.summary;
  }

  /** Works something out once, however often its view is shown. */
  once<T>(key: string, make: () => T): T {
    if (!this.#kept.has(key)) this.#kept.set(key, make());
    return this.#kept.get(key) as T;
  }

  fileOf(level: Shown): string {
    return level === "assembler" ? this.summary.source : `${this.summary.name}.${SUFFIXES[level]}`;
  }

  has(level: Shown): boolean {
    return level === "assembler" || this.fileOf(level) in this.contents.files;
  }

  /** The most readable level that is still a program over the module's storage. */
  get best(): "structured" | "raw" | undefined {
    return (["structured", "raw"] as const).find((level) => this.has(level));
  }

  get layoutFile(): string {
    return `${this.summary.name}.layout.json`;
  }

  get layout(): Layout | undefined {
    const file = this.layoutFile;
    const text = this.contents.files[file];
    return this.once(file, () => (text === undefined ? undefined : parseLayout(text, file)));
  }

  /** Of the best level. */
  get routines(): readonly Routine[] {
    return this.once("routines", () => routinesOf(this.program(this.best ?? "raw") ?? [], this.summary.name));
  }

  program(level: Level): Block | undefined {
    const file = this.fileOf(level);
    const text = this.contents.files[file];
    if (text === undefined) return undefined;
    return this.once(file, () => {
      const program = withOrigins(parse(text, file), this.contents.origins[level] ?? []);
      return level === "spec" ? linkedByName(program, this.specification.records, this.layout as Layout) : program;
    });
  }

  /** Only if it `has("spec")`. */
  get specification(): SpecFiles {
    return this.once("specification", () =>
      parseSpecification(this.fileOf("spec"), (file) => this.contents.files[file] ?? ""),
    );
  }

  listing(level: Shown): Listing | undefined {
    return this.has(level) ? this.once(`listing ${level}`, () => this.#list(level)) : undefined;
  }

  #list(level: Shown): Listing {
    const { source, files, origins } = this.contents;
    if (level === "c")
      return textListing("c", files[this.fileOf("c")]?.trimEnd() ?? "", (row) => origins.c?.[row] ?? []);
    if (level !== "assembler") return wslListing(this.program(level) ?? []);
    const listing = textListing("assembler", source.text, (row) => [source.firstLine + row]);
    return { ...listing, numberOf: (row) => `${source.firstLine + row}` };
  }
}
