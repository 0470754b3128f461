/** The names of modules' files, which are safe in a Makefile, a URL and a file system that ignores case. */

/** The folder's own files, and the devices of Windows. */
const RESERVED = ["index", "summary", "makefile", "runtime", "con", "prn", "aux", "nul"];

/** It never holds "--", which is kept for the further modules of a file. */
export const safeStem = (wanted: string): string =>
  wanted.replace(/[^\w@-]|^-|(?<=-)-/g, "_").slice(0, 100) || "module";

/** Gives each module a stem of its own. */
export class Stems {
  private readonly taken = new Set(RESERVED);
  private readonly lastNumbers = new Map<string, number>();

  isFree(wanted: string): boolean {
    return !this.taken.has(safeStem(wanted).toLowerCase());
  }

  claim(wanted: string): string {
    return this.numbered(safeStem(wanted));
  }

  /** For a further module of a file. No other file can want this name, so files are named without assembling them. */
  claimWithin(stem: string, section: string): string {
    return this.numbered(`${stem}--${safeStem(section)}`);
  }

  private numbered(stem: string): string {
    let name = stem;
    let number = this.lastNumbers.get(stem) ?? 1;
    while (this.taken.has(name.toLowerCase())) name = `${stem}_${++number}`;
    this.lastNumbers.set(stem, number);
    this.taken.add(name.toLowerCase());
    return name;
  }
}
