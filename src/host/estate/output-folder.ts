/**
 * An output folder, and its memory in `.unspool/`. A record there lists a group of files with the digests of what was
 * written, which tells our files from a person's, and holds the result once all of the group is in place.
 */
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { threadId } from "node:worker_threads";
import { identityOf, makeFolder, namesIn, onFile } from "../files.ts";

const STATE = ".unspool";
/** The group of the files that belong to no one module. */
export const FOLDER_FILES = "folder.files";
/** What is added to the name of a new version, when the file itself may not be touched. */
export const NEW = ".new";
/** A file in the folder or in one directly below it, and not hidden. */
const PLAIN_NAME = /^([\w-]+\/)?[\w@][\w@.-]*$/;

export type Content = string | Uint8Array;

export const digestOf = (content: Content): string => createHash("sha256").update(content).digest("hex").slice(0, 32);

/** While a group is being replaced, a file may have either of two digests. */
type Digests = Readonly<Record<string, readonly string[]>>;

export type FileRecord<Result> = Readonly<{ files: Digests; result?: Result }>;

/** A file that was left as it is. `beside` says that a different version has been written beside it. */
export type Kept = Readonly<{ file: string; why: "edited" | "input"; beside: boolean }>;

export type FolderSettings = Readonly<{
  path: string;
  /** Overwrite what a person has edited. */
  force?: boolean;
  /** The identities of files that not even `force` overwrites. */
  inputs?: ReadonlySet<string>;
}>;

export class OutputFolder {
  constructor(readonly settings: FolderSettings) {}

  pathOf(file: string): string {
    if (!PLAIN_NAME.test(file)) throw new Error(`${file} is not a plain file name`);
    return join(this.settings.path, file);
  }

  private statePath(file = ""): string {
    return join(this.settings.path, STATE, file);
  }

  create(): void {
    makeFolder(this.settings.path);
    makeFolder(this.statePath());
  }

  stateNames(): string[] {
    const files = existsSync(this.statePath()) ? namesIn(this.statePath()) : [];
    return files.filter((file) => file.endsWith(".json")).map((file) => file.slice(0, -".json".length));
  }

  /** State that is absent, damaged or of another version only means that work is done again. */
  readState<State>(name: string): State | undefined {
    try {
      const state = JSON.parse(readFileSync(this.statePath(`${name}.json`), "utf8"));
      return state.version === 1 ? state : undefined;
    } catch {
      return undefined;
    }
  }

  writeState(name: string, state: object): void {
    this.writeAtomically(this.statePath(`${name}.json`), JSON.stringify({ version: 1, ...state }));
  }

  removeState(name: string): void {
    remove(this.statePath(`${name}.json`));
  }

  record<Result>(name: string): FileRecord<Result> {
    const record = this.readState<FileRecord<Result>>(name);
    return record?.files && Object.keys(record.files).every((file) => PLAIN_NAME.test(file)) ? record : { files: {} };
  }

  /** The files of a group that are not as we wrote them; or undefined, if the group has to be written again. */
  inspect({ files }: FileRecord<unknown>): Kept[] | undefined {
    const kept: Kept[] = [];
    for (const [file, digests] of Object.entries(files)) {
      const found = this.digestOnDisk(file);
      const beside = file + NEW in files;
      const why = this.protection(file, found, digests);
      if (why) kept.push({ file, why, beside });
      else if (found === undefined || !digests.includes(found) || beside) return undefined;
    }
    return kept;
  }

  /**
   * Makes these the files of a group. Those of its earlier files that are not among them, and not edited, go.
   * Files that are as the group `other` wrote them may be replaced too.
   */
  publish(name: string, contents: ReadonlyMap<string, Content>, result: unknown, other?: FileRecord<unknown>): Kept[] {
    const before = this.record(name).files;
    const after: Record<string, readonly string[]> = {};
    const changed = new Map<string, Content>();
    const kept: Kept[] = [];

    const place = (file: string, content: Content): void => {
      const [digest, found] = [digestOf(content), this.digestOnDisk(file)];
      const known = [...new Set([...(before[file] ?? []), ...(other?.files[file] ?? [])])];
      const why = found === digest ? undefined : this.protection(file, found, known);
      after[file] = why ? known : [digest];
      if (why) {
        const beside = !known.includes(digest) && !file.endsWith(NEW);
        kept.push({ file, why, beside });
        if (beside) place(file + NEW, content);
      } else if (found !== digest) changed.set(file, content);
    };
    for (const [file, content] of contents) place(file, content);

    // If the run is killed among these writes, the next must know both old and new files for its own.
    const either = Array.from(changed.keys(), (file) => [file, [...(before[file] ?? []), ...(after[file] ?? [])]]);
    this.writeState(name, { files: { ...before, ...Object.fromEntries(either) } });
    for (const [file, content] of changed) {
      if (file.includes("/")) makeFolder(dirname(this.pathOf(file)));
      this.writeAtomically(this.pathOf(file), content);
    }
    for (const [file, known] of Object.entries(before))
      if (!(file in after) && known.includes(this.digestOnDisk(file) ?? "") && !this.isInput(file))
        remove(this.pathOf(file));
    this.writeState(name, { files: after, result });
    return kept;
  }

  private isInput(file: string): boolean {
    return this.settings.inputs?.has(identityOf(this.pathOf(file)) ?? "") ?? false;
  }

  private protection(file: string, found: string | undefined, known: readonly string[]): Kept["why"] | undefined {
    if (found !== undefined && this.isInput(file)) return "input";
    if (found === undefined || known.includes(found)) return undefined;
    return this.settings.force && found !== UNREADABLE ? undefined : "edited";
  }

  /** An empty file counts as none: a power cut can leave one. */
  private digestOnDisk(file: string): string | undefined {
    const path = this.pathOf(file);
    if (!existsSync(path)) return undefined;
    try {
      const bytes = readFileSync(path);
      return bytes.length > 0 ? digestOf(bytes) : undefined;
    } catch {
      return UNREADABLE;
    }
  }

  private writeAtomically(path: string, content: Content): void {
    const temporary = this.statePath(`${process.pid}-${threadId}-${basename(path)}.tmp`);
    onFile("write", path, () => {
      try {
        writeFileSync(temporary, content);
        renameSync(temporary, path);
      } catch (error) {
        rmSync(temporary, { force: true });
        throw error;
      }
    });
  }

  /** Removes what killed runs were writing. */
  sweep(): void {
    for (const file of namesIn(this.statePath()))
      if (file.endsWith(".tmp") && !isAnotherProcess(Number.parseInt(file, 10))) remove(this.statePath(file));
  }
}

const UNREADABLE = "unreadable";

const remove = (path: string): void => onFile("remove", path, () => rmSync(path, { force: true }));

function isAnotherProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}
