/** Collects what the translator has to say about a module. */
import type { Note } from "../wsl/note.ts";

export class Notes {
  readonly #findings = new Map<string, Note>();
  readonly #assumptions = new Map<string, Note>();
  #complete = true;

  /** Something that the user should know, though it is modelled. */
  find(code: string, line: number, message: string): void {
    this.#findings.set(`${line} ${message}`, { code, line, message });
  }

  /** Something that is not modelled. */
  gap(code: string, line: number, message: string): void {
    this.#complete = false;
    this.find(code, line, message);
  }

  /** A gap with one cause and many effects. It is listed once, at the first line that shows it. */
  gapOnce(code: string, line: number, message: string): void {
    this.#complete = false;
    keepFirst(this.#findings, { code, line, message });
  }

  /** Something taken on trust. It is listed once, at the first line that needs it. */
  assume(code: string, line: number, message: string): void {
    keepFirst(this.#assumptions, { code, line, message });
  }

  summary(): Readonly<{ findings: Note[]; assumptions: Note[]; complete: boolean }> {
    const byLine = (notes: Map<string, Note>): Note[] => [...notes.values()].sort((a, b) => a.line - b.line);
    return { findings: byLine(this.#findings), assumptions: byLine(this.#assumptions), complete: this.#complete };
  }
}

function keepFirst(notes: Map<string, Note>, note: Note): void {
  const known = notes.get(note.message);
  if (!known || known.line > note.line) notes.set(note.message, note);
}
