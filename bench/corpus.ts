/**
 * The working sample of the public corpus: every file outside MVS 3.8, and a seeded 300 of those in it. Each comes with
 * its repository's macro folders, followed by the MVS 3.8 macros in z390.
 *
 *     UNSPOOL_CORPUS        a folder with a checkout of each repository, and of z390, under its own name
 *     UNSPOOL_CORPUS_LISTS  a folder with corpus.tsv (repository, commit, files, macro folders, modules)
 *                           and corpus-files.tsv (repository, path)
 */
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { MacroLibrary, Source } from "../src/hlasm/source/statement.ts";
import { readSource } from "../src/host/files.ts";
import { folderLibrary } from "../src/host/macro-library.ts";

export type CorpusFile = Readonly<{
  part: "general" | "mvs";
  path: string;
  /** For `--maclib`, in order. */
  macroFolders: readonly string[];
  library: MacroLibrary;
  read(): Source;
}>;

const MVS_REPOSITORY = "mvs38_sources";
const MVS_FILES = 300;
const SEED = "unspool";

/** The general files and then the MVS ones; or nothing, with a message, if the corpus is absent. */
export function workingSample(): CorpusFile[] | undefined {
  return corpus((names, part) => (part === "mvs" ? seededChoice(names, MVS_FILES) : names));
}

/** The same share of the files of each repository, rounded up. A share of 1 is the whole corpus. */
export function corpusShare(share: number): CorpusFile[] | undefined {
  return corpus((names) => seededChoice(names, Math.ceil(share * names.length)));
}

function corpus(choose: (names: string[], part: CorpusFile["part"]) => string[]): CorpusFile[] | undefined {
  const { UNSPOOL_CORPUS: root, UNSPOOL_CORPUS_LISTS: lists } = process.env;
  if (!root || !lists || !existsSync(root) || !existsSync(join(lists, "corpus.tsv"))) {
    console.log("The corpus is absent: set UNSPOOL_CORPUS and UNSPOOL_CORPUS_LISTS, as bench/corpus.ts describes.");
    return undefined;
  }
  const listed = rowsOf(join(lists, "corpus-files.tsv"));
  const files = rowsOf(join(lists, "corpus.tsv")).flatMap(([repository = "", , , folders = "-"]) => {
    const checkout = join(root, basename(repository));
    const own = folders === "-" ? [] : folders.split(",").map((folder) => join(checkout, folder));
    const macroFolders = [...own, join(root, "z390/mvs/maclib")].filter((folder) => existsSync(folder));
    const library = folderLibrary(macroFolders);
    const part = basename(repository) === MVS_REPOSITORY ? "mvs" : "general";
    const names = listed.filter(([owner]) => owner === repository).map(([, name = ""]) => name);
    return choose(names, part).map((name): CorpusFile => {
      const path = join(checkout, name);
      return { part, path, macroFolders, library, read: () => readSource(path) };
    });
  });
  return [...files.filter(({ part }) => part === "general"), ...files.filter(({ part }) => part === "mvs")];
}

/** The text of a project file for `lift`, with a group for each repository. */
export function projectOf(files: readonly CorpusFile[]): string {
  const groups = [...new Set(files.map(({ macroFolders }) => macroFolders))].map((folders) => ({
    sources: files.filter(({ macroFolders }) => macroFolders === folders).map(({ path }) => resolve(path)),
    maclib: folders.map((folder) => resolve(folder)),
  }));
  return JSON.stringify({ version: 1, groups });
}

function rowsOf(path: string): string[][] {
  return readFileSync(path, "utf8")
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => line.split("\t"));
}

/** The names with the lowest hashes, so that the choice does not depend on the order of the list. */
function seededChoice(names: readonly string[], count: number): string[] {
  return names
    .map((name) => ({ name, hash: createHash("sha256").update(`${SEED}:${name}`).digest("hex") }))
    .sort((x, y) => (x.hash < y.hash ? -1 : 1))
    .slice(0, count)
    .map(({ name }) => name)
    .sort();
}
