/** Decides what an operation code means: a macro of the source, a synonym, the assembler's own, built in or library. */
import { builtInMacros, fallbackMacros } from "../builtin/index.ts";
import type { Assembler } from "../source/statement.ts";
import { StructuredMacros } from "../structured/blocks.ts";
import type { BuiltInMacro } from "./built-in.ts";
import { CONDITIONALS } from "./conditional.ts";
import { CONTROLS } from "./controls.ts";
import type { Members } from "./members.ts";
import type { Definition } from "./script.ts";

export type Meaning =
  | Definition
  | Readonly<{ kind: "conditional" | "control" | "instruction" | "directive" | "unknown"; name: string }>
  | Readonly<{ kind: "built-in" | "fallback" | "structured"; name: string; expand: BuiltInMacro }>;

export function isCall(meaning: Meaning): boolean {
  return meaning.kind === "macro" || meaning.kind === "unknown" || "expand" in meaning;
}

export class Operations {
  private readonly meanings = new Map<string, Meaning>();
  readonly structured = new StructuredMacros();
  private toolkitCopied = false;

  constructor(
    private readonly assembler: Assembler,
    private readonly members: Members,
    private readonly preferLibrary: boolean,
  ) {}

  private meaningOf(name: string): Meaning {
    let meaning = this.meanings.get(name);
    if (!meaning) {
      meaning = this.firstMeaning(name);
      this.meanings.set(name, meaning);
    }
    return meaning;
  }

  /**
   * Old libraries have macros whose names have since become instructions. Such a macro is meant when the operands
   * cannot be the instruction's.
   */
  meaningWith(name: string, operands: () => string): Meaning {
    const meaning = this.meaningOf(name);
    const rival = meaning.kind === "instruction" && meaning.name === name && this.members.macro(name);
    return rival && !this.assembler.fits(name, operands()) ? rival : meaning;
  }

  private firstMeaning(name: string): Meaning {
    if (CONDITIONALS.has(name)) return { kind: "conditional", name };
    const kind = CONTROLS.has(name) ? "control" : this.assembler.operationKind(name);
    return kind ? { kind, name } : this.outsideMacro(name);
  }

  private outsideMacro(name: string): Meaning {
    const structured = this.structured.find(name);
    // Many shops have their own IF and DO, with another syntax.
    if (structured && (this.toolkitCopied || !this.hasOwnBlocks()))
      return { kind: "structured", name, expand: structured };
    const expand = builtInMacros.get(name);
    if (expand && !this.preferLibrary) return { kind: "built-in", name, expand };
    const fallback = expand ?? fallbackMacros.get(name);
    return (
      this.members.macro(name) ?? (fallback ? { kind: "fallback", name, expand: fallback } : { kind: "unknown", name })
    );
  }

  private hasOwnBlocks(): boolean {
    return ["IF", "ENDDO"].some((name) => this.meanings.get(name)?.kind === "macro" || this.members.macro(name));
  }

  /** Whether a COPY of this member is satisfied by the built-in structured macros. */
  copiesToolkit(member: string): boolean {
    if (member !== "ASMMSP" || (this.preferLibrary && this.members.script(member))) return false;
    this.toolkitCopied = true;
    return true;
  }

  define(definition: Definition): void {
    this.meanings.set(definition.name, definition);
  }

  /** OPSYN. With no `existing` operation, the name is left free for a library macro. */
  makeSynonym(name: string, existing: string): void {
    this.meanings.set(name, existing ? this.meaningOf(existing) : this.outsideMacro(name));
  }

  /** The O' attribute. */
  typeOf(name: string): string {
    const used = this.meanings.has(name);
    const { kind } = this.meanings.get(name) ?? this.firstMeaning(name);
    if (kind === "macro" || kind === "built-in" || kind === "fallback" || kind === "structured")
      return used ? "M" : "S";
    if (kind === "instruction") return /^(B(?!A|C|X|S|RA|RC|RX)|J(?!AS|CT|X)|NOP)/.test(name) ? "E" : "O";
    return kind === "unknown" ? "U" : "A";
  }
}
