/** What both passes share: the symbols, the sections and the diagnostics of one assembly. */
import type { CodePage } from "../../wsl/code-page.ts";
import type { Diagnostic } from "../module.ts";
import { diagnose, type SourceStatement } from "../source/statement.ts";
import { type Fault, UNKNOWN_VALUE } from "./fault.ts";
import type { LiteralPool } from "./literals.ts";
import { Lazy, Pending, Resolver } from "./resolver.ts";
import { type Counter, type Section, settle } from "./sections.ts";
import { absolute, unknown, type Value } from "./value.ts";

export type Definition = Readonly<{
  value: Value | Lazy<Value>;
  /** The length attribute. It too may be unknown. */
  length: Value | Lazy<Value>;
  type: string;
  scale?: number | undefined;
  integer?: number | undefined;
  equated?: "plain" | "sized";
  /** The label of a missing macro may be no definition at all, so any other definition replaces it. */
  tentative?: boolean;
}>;

export type SymbolEntry = Readonly<{
  definition: Definition;
  line: number;
  /** For a symbol that is never defined, its first use. */
  use?: Readonly<{ source: SourceStatement; at: number }>;
}>;

/** Where an expression stands: what `*` and its literals mean, and which statement to blame. */
export type Scope = Readonly<{
  source: SourceStatement;
  here: Value;
  /** The length attribute of `*`. */
  hereLength?: number;
  pool?: LiteralPool;
}>;

/** A value itself in place of its `Lazy`, if it is known already. */
export function soonest(value: Lazy<Value>): Value | Lazy<Value> {
  return value.known?.value ?? value;
}

export const ONE = absolute(1);

export class Context {
  readonly page: CodePage;
  readonly symbols: Map<string, SymbolEntry>;
  readonly resolver: Resolver;
  readonly sections: Section[] = [];
  /** The location counters by name. A section's name is that of its first. */
  readonly counters = new Map<string, Counter>();
  readonly diagnostics: Diagnostic[] = [];
  /** The ORG statements that could not be obeyed, with the reasons. */
  readonly failedOrigins = new Map<SourceStatement, string>();
  /** Whether the whole source has been read. */
  ended = false;
  /** Whether a macro or COPY member is missing, which may have defined any symbol and any USING. */
  incomplete = false;
  private readonly reported = new Set<string>();

  /** A context with a `parent` sees its symbols, and never ends: what it cannot work out stays pending. */
  constructor(page: CodePage, parent?: Context) {
    this.page = page;
    this.symbols = parent?.symbols ?? new Map();
    this.resolver = parent?.resolver ?? new Resolver();
  }

  /** Defines the statement's label, if it has one. */
  label(source: SourceStatement, definition: Definition): void {
    if (source.label !== "") this.define(source.label, source, definition);
  }

  define(name: string, source: SourceStatement, definition: Definition): void {
    const earlier = this.symbols.get(name);
    if (!earlier || (earlier.definition.tentative && !definition.tentative))
      this.symbols.set(name, { definition, line: source.line });
    else if (!definition.tentative) this.redefined(name, source, earlier, definition);
  }

  /** A symbol's definition. One that the source never defines is unknown, or is taken for a register. */
  lookUp(name: string, { source }: Scope, at: number): Definition {
    const entry = this.symbols.get(name);
    if (entry && !entry.use) return entry.definition;
    if (!this.ended) throw new Pending(() => !this.ended && !this.symbols.has(name));
    if (entry && entry.line <= source.line) return entry.definition;

    const register = this.incomplete ? registerNamed(name) : undefined;
    const definition: Definition =
      register === undefined
        ? { value: unknown(name, true), length: unknown(name, false), type: "U" }
        : { value: absolute(register), length: ONE, type: "U", equated: "plain" };
    this.symbols.set(name, { definition, line: source.line, use: { source, at } });
    return definition;
  }

  /** Reports each symbol that was never defined, once, at its first use. */
  reportUndefined(): void {
    for (const [name, { definition, use }] of this.symbols) {
      if (!use) continue;
      const { source, at } = use;
      if (definition.equated)
        this.warn(
          source,
          "assumed-register",
          `${name} is not defined, and is taken to be register ${registerNamed(name)}`,
          at,
        );
      else if (this.incomplete)
        this.warn(source, "unknown-symbol", `${name} is not defined; a missing macro or COPY member may define it`, at);
      else this.error(source, "undefined-symbol", `${name} is not defined`, at);
    }
  }

  force(value: Value | Lazy<Value>): Value {
    return value instanceof Lazy ? this.resolver.get(value) : value;
  }

  /** The value with every location measured from the start of its section. */
  settle(value: Value): Value {
    return settle(value, this.resolver);
  }

  /** A value computed by need. A fault in it is reported, and `fallback` stands in. */
  lazily<T>(source: SourceStatement, compute: () => T, fallback: (fault: Fault) => T): Lazy<T> {
    return this.resolver.define(compute, (fault) => {
      this.report(source, fault);
      return fallback(fault);
    });
  }

  report(source: SourceStatement, fault: Fault): void {
    if (fault.code !== UNKNOWN_VALUE) this.error(source, fault.code, fault.message, fault.at);
  }

  error(source: SourceStatement, code: string, message: string, at?: number): void {
    this.say(diagnose(source, "error", code, message, at));
  }

  warn(source: SourceStatement, code: string, message: string, at?: number): void {
    this.say(diagnose(source, "warning", code, message, at));
  }

  /** Whether this is the first time that `topic` has come up, for faults that would recur at every use. */
  isFirst(topic: string): boolean {
    return this.reported.size < this.reported.add(topic).size;
  }

  private say(diagnostic: Diagnostic): void {
    const { file, line, message, calls } = diagnostic;
    if (this.isFirst(`${file}:${line}:${calls.at(-1)?.line}:${message}`)) this.diagnostics.push(diagnostic);
  }

  private redefined(name: string, source: SourceStatement, earlier: SymbolEntry, later: Definition): void {
    const message = `${name} is already defined, at line ${earlier.line}`;
    const [first, second] = [earlier.definition, later].map(({ value }) =>
      value instanceof Lazy ? value.known?.value : value,
    );
    // Register equates are often given twice, by a macro and by hand. That leaves no doubt of the meaning.
    const same = first && second && first.offset === second.offset && first.terms.length + second.terms.length === 0;
    if (same) this.warn(source, "repeated-symbol", `${message}, with the same value`);
    else this.error(source, "duplicate-symbol", message);
  }
}

/** The number in a conventional name for a register: R12, REG2, GPR15, AR1. */
function registerNamed(name: string): number | undefined {
  const digits = /^(?:R|REG|GR|GPR|AR)(0?\d|1[0-5])$/.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}
