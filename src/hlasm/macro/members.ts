/** Finds and parses macros and COPY members: first those in the user's own file, then the library's. */
import type { Written } from "../source/cards.ts";
import { type Part, partsOf } from "../source/parts.ts";
import type { ExpandOptions, MacroLibrary } from "../source/statement.ts";
import { Fault } from "./fault.ts";
import { type Definition, readDefinition, Script } from "./script.ts";

export const MAX_COPY_DEPTH = 50;

export class Members {
  private readonly scripts = new Map<string, Script | undefined>();
  private readonly definitions = new Map<string, Definition | undefined>();
  /** By macro, the COPY members that its definition asked for. */
  private readonly copies = new Map<string, string[]>();

  constructor(
    private readonly read: (name: string) => readonly Written[] | undefined,
    private readonly fallback?: Members,
    private readonly onLookup?: (member: string) => void,
  ) {}

  private own(name: string): Script | undefined {
    if (!this.scripts.has(name)) {
      const statements = this.read(name);
      this.scripts.set(name, statements && new Script(statements));
    }
    return this.scripts.get(name);
  }

  script(name: string): Script | undefined {
    this.onLookup?.(name);
    return this.own(name) ?? this.fallback?.script(name);
  }

  /** A member is a macro if it opens with a definition. Throws a Fault if that has no end. */
  macro(name: string): Definition | undefined {
    if (!this.definitions.has(name)) this.definitions.set(name, this.parse(name));
    try {
      return this.definitions.get(name) ?? this.fallback?.macro(name);
    } finally {
      this.onLookup?.(name);
      for (const member of this.fallback?.copies.get(name) ?? []) this.onLookup?.(member);
    }
  }

  private parse(name: string): Definition | undefined {
    const statements = this.own(name)?.statements ?? [];
    const first = statements.findIndex(({ kind, operation }) => kind === "statement" && !PREAMBLE.has(operation));
    if (statements[first]?.operation !== "MACRO") return undefined;
    const copied: string[] = [];
    this.copies.set(name, copied);
    const rest = this.withCopies(statements.slice(first + 1), [], copied);
    return readDefinition(() => rest.next().value);
  }

  /** The statements with COPY members in place. A COPY that cannot be satisfied stays, to be reported if it is reached. */
  *withCopies(
    statements: Iterable<Written>,
    within: readonly Script[] = [],
    copied: string[] = [],
  ): Generator<Written, undefined> {
    for (const statement of statements) {
      const name = statement.operation === "COPY" ? statement.operands.toUpperCase() : undefined;
      if (name) copied.push(name);
      const member = name && this.script(name);
      if (!member) yield statement;
      else if (within.includes(member) || within.length >= MAX_COPY_DEPTH)
        throw new Fault("recursive-copy", `${statement.operands} copies itself`);
      else yield* this.withCopies(member.statements, [...within, member], copied);
    }
  }
}

/** What may stand before the definition in a library member. */
const PREAMBLE = new Set(["ICTL", "ISEQ", "TITLE", "SPACE", "EJECT", "PRINT"]);

const libraries = new WeakMap<MacroLibrary, Members>();

function membersOfLibrary(library: MacroLibrary): Members {
  const members =
    libraries.get(library) ??
    new Members((name) => {
      const source = library.find(name);
      return source && partsOf(source).flatMap((part) => part.statements);
    });
  libraries.set(library, members);
  return members;
}

/** A deck's members by their names, and the macros of a job's other steps by theirs. */
export function membersOf(parts: readonly Part[], { library, onLookup }: ExpandOptions): Members {
  const named = new Map<string, readonly Written[]>();
  for (const { member, statements } of parts) {
    if (member) named.set(member, statements);
    else if (parts.length > 1)
      for (const [index, { operation }] of statements.entries()) {
        const name = operation === "MACRO" && statements[index + 1]?.operation;
        if (name) named.set(name, statements.slice(index));
      }
  }
  return new Members((name) => named.get(name), library && membersOfLibrary(library), onLookup);
}
