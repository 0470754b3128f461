/** Sees which of the listed assumptions a run of the original breaks. It never looks at a lifted level. */
import { AREA, address24 } from "../../machine/system/memory.ts";
import type { Expr, Stmt } from "../../wsl/ast.ts";
import { variable } from "../../wsl/build.ts";
import type { Note } from "../../wsl/note.ts";
import type { Subject } from "../input.ts";
import { boundsOf, type Extent, extentsOf, flowsOf } from "./flows.ts";
import type { Probe, Site } from "./probe.ts";

/** An assumption as it is listed, and the line at which it was broken. */
export type Breach = Readonly<{ file: string; assumption: Note; line: number }>;

const UNFORESEEN = /did not foresee a branch|which is in no module/;

/** The assumptions that a lifted program checks itself, each with the words in which it then stops. */
export const CHECKED_BY_RUNS: Readonly<Record<string, RegExp>> = {
  "branch-table": UNFORESEEN,
  "branch-target": UNFORESEEN,
  "edit-source": /asks for more digits/,
};

export const WATCHED: readonly string[] = [
  ...["code-is-constant", "code-base", "operands-apart", "linkage-words", "linkage-convention", "addressing-mode"],
  ...Object.keys(CHECKED_BY_RUNS),
];

const WORD = 4;
const KEPT_REGISTERS = Array.from({ length: 12 }, (_, index) => variable(`r${index + 2}`));

const overlap = (a: Extent, b: Extent): boolean => a.address < b.address + b.length && b.address < a.address + a.length;

const isWhole = ({ address, length }: Extent, word: number): boolean => address === word && length === WORD;
/** One byte at either end of a word is the mark that RETURN leaves. */
const isMark = ({ address, length }: Extent, word: number): boolean => length === 1 && (address - word) % 3 === 0;

export class Assumptions {
  readonly broken = new Map<Note, Breach>();
  /** The words that hold a return address or a save area's address; false once something else has been stored over one. */
  readonly linkageWords = new Map<number, boolean>();
  private readonly returnAddresses = new Set<number>();
  private calls: Readonly<{ site: Site; registers: string }>[] = [];
  private readonly codeBytes = new Map<Subject, Uint8Array>();

  startRun(): void {
    for (const kept of [this.broken, this.linkageWords, this.returnAddresses]) kept.clear();
    this.returnAddresses.add(AREA.returnAddress);
    this.calls = [];
  }

  readonly probe: Probe = (site) => ({
    start: [...this.baseHooks(site), ...this.returnHooks(site)],
    before: (stmt) => (stmt.kind === "call" ? this.callHooks(site) : site.home ? this.storageHooks(stmt, site) : []),
    after: (stmt) => this.modeHooks(stmt, site),
  });

  private breach(code: string, { home }: Site, onlyHere = false): void {
    const line = home?.statement?.line ?? 0;
    const assumption = home?.subject.assumptions.find((it) => it.code === code && (!onlyHere || it.line === line));
    if (home && assumption && !this.broken.has(assumption))
      this.broken.set(assumption, { file: home.subject.file, assumption, line });
  }

  private modeHooks(stmt: Stmt, site: Site): Expr[] {
    if (stmt.kind !== "assign" || stmt.target.kind !== "variable" || stmt.target.name !== "amode") return [];
    const check = (amode: number): void => {
      if (amode !== site.home?.subject.module.amode) this.breach("addressing-mode", site);
    };
    return [site.hook(check, stmt.target)];
  }

  private baseHooks(site: Site): Expr[] {
    const { home, decoded, hook } = site;
    const using = home?.statement?.operands.find((operand) => operand.using)?.using;
    if (!home || !using || using.base.dsect !== undefined || !decoded.instruction.control) return [];
    const check = (base: number): void => {
      if (address24(base) !== home.loaded.address + using.base.offset) this.breach("code-base", site);
    };
    return [hook(check, variable(`r${using.register}`))];
  }

  private callHooks(site: Site): Expr[] {
    const { address, decoded, home, hook, system } = site;
    if (decoded.instruction.control !== "link") return [];
    const call = (destination: number, ...registers: number[]): void => {
      this.returnAddresses.add(address + decoded.length);
      if (home && system.loader.moduleAt(address24(destination)) !== home.loaded)
        this.calls.push({ site, registers: registers.join() });
    };
    return [hook(call, variable("destination"), ...KEPT_REGISTERS)];
  }

  /** The first instruction of the caller to run after a call must be the next, with the registers as they were. */
  private returnHooks({ address, home, hook }: Site): Expr[] {
    if (!home?.subject.assumptions.some(({ code }) => code === "linkage-convention")) return [];
    const resume = (...registers: number[]): void => {
      const call = this.calls.at(-1);
      if (call?.site.home?.loaded !== home.loaded) return;
      this.calls.pop();
      if (address !== call.site.address + call.site.decoded.length || registers.join() !== call.registers)
        this.breach("linkage-convention", call.site);
    };
    return [hook(resume, ...KEPT_REGISTERS)];
  }

  private storageHooks(stmt: Stmt, site: Site): Expr[] {
    const { bytes } = site.system.memory;
    return flowsOf(stmt).flatMap(({ from, to }) => {
      const [register] = from.accesses.length === 0 && from.variables.length === 1 ? from.variables : [];
      const run = (value: number, ...values: number[]): void => {
        const sources = extentsOf(from.accesses, values, 0, bytes);
        for (const source of sources) this.read(source, site);
        for (const target of extentsOf(to.accesses, values, 2 * sources.length, bytes)) {
          this.write(
            target,
            register === "r13" || (register !== undefined && this.returnAddresses.has(address24(value))),
          );
          if (this.changesCode(target, site)) this.breach("code-is-constant", site);
          if (
            sources.some(
              (source) =>
                overlap(source, target) && (source.address !== target.address || source.length !== target.length),
            )
          )
            this.breach("operands-apart", site, true);
        }
      };
      const accesses = [...from.accesses, ...to.accesses];
      return accesses.length > 0 ? [site.hook(run, variable(register ?? "r0"), ...boundsOf(accesses))] : [];
    });
  }

  private linkageWordsIn({ address, length }: Extent): number[] {
    return [...this.linkageWords.keys()].filter((word) => word < address + length && address < word + WORD);
  }

  private read(source: Extent, site: Site): void {
    for (const word of this.linkageWordsIn(source)) {
      const intact = this.linkageWords.get(word);
      if (isWhole(source, word) ? !intact : intact && !isMark(source, word)) this.breach("linkage-words", site);
    }
  }

  private write(target: Extent, isLinkage: boolean): void {
    for (const word of this.linkageWordsIn(target))
      if (isWhole(target, word)) this.linkageWords.delete(word);
      else if (!isMark(target, word)) this.linkageWords.set(word, false);
    if (isLinkage && target.length === WORD) this.linkageWords.set(target.address, true);
  }

  /** A store that names the instruction which it changes is modelled, or else is a finding. */
  private changesCode({ address, length }: Extent, { home, system }: Site): boolean {
    if (!home) return false;
    const offset = address - home.loaded.address;
    const named = home.statement?.operands.some(
      ({ target }) => target?.offset === offset && target.dsect === undefined,
    );
    if (named || system.loader.moduleAt(address) !== home.loaded) return false;
    return this.codeOf(home.subject)
      .subarray(offset, offset + length)
      .includes(1);
  }

  private codeOf(subject: Subject): Uint8Array {
    const known = this.codeBytes.get(subject);
    if (known) return known;
    const code = new Uint8Array(subject.module.image.length);
    for (const statement of subject.module.statements)
      if (statement.kind === "instruction" || (statement.kind === "data" && statement.literal))
        code.fill(1, statement.at.offset, statement.at.offset + statement.length);
    this.codeBytes.set(subject, code);
    return code;
  }
}
