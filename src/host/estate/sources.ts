/** Which files a run takes, and the stem of each. Neither depends on the order in which work is done, or by whom. */
import { basename, parse } from "node:path";
import { Stems, safeStem } from "../../stems.ts";
import { codePage } from "../../wsl/code-page.ts";
import { InputError } from "../../wsl/note.ts";
import { filesUnder, identityOf, isFile, isFolder, readBytes } from "../files.ts";
import type { SourceOptions } from "../modules.ts";
import { digestOf, type OutputFolder } from "./output-folder.ts";
import type { Pool } from "./pool.ts";
import type { NamedFile, SourceFile } from "./task.ts";
import { toolDigest } from "./tool.ts";

export type Group = Readonly<{ sources: readonly string[]; options: SourceOptions }>;

/** What `lift` itself writes, which is never a source. */
const PRODUCT = /(\.(wsl|json|html|js|css|tex|c|h)|^Makefile)(\.new)?$/;

/** A group's own libraries are searched before the common ones, and its other options win. */
export function sourceFiles(groups: readonly Group[], common: SourceOptions, output: string): SourceFile[] {
  return groups.flatMap(({ sources, options: own }) => {
    const options: SourceOptions = {
      maclib: [...(own.maclib ?? []), ...(common.maclib ?? [])],
      codepage: codePage(own.codepage ?? common.codepage).name,
      preferLibrary: own.preferLibrary ?? common.preferLibrary ?? false,
      sysparm: own.sysparm ?? common.sysparm ?? "",
    };
    const absent = options.maclib?.find((path) => !isFolder(path) && !isFile(path));
    if (absent !== undefined) throw new InputError(`the macro library ${absent} is not a folder`);
    return sources.flatMap((source): SourceFile[] => {
      if (!isFolder(source)) return [{ path: source, options, found: false }];
      const paths = filesUnder(source, new Set([identityOf(output)])).filter((path) => !PRODUCT.test(basename(path)));
      return paths.map((path) => ({ path, options, found: true }));
    });
  });
}

/** The state that remembers, by the digest of a file, whether it holds a module. */
export const KINDS = "source.kinds";
type Kinds = Readonly<{ modules: Readonly<Record<string, boolean>> }>;

const wantedStem = ({ path }: SourceFile): string => safeStem(parse(path).name);

/** Where files would share a stem they are read first, so that a job or a macro does not take its program's name. */
export async function nameFiles(
  files: readonly SourceFile[],
  pool: Pool,
  folder: OutputFolder,
): Promise<Readonly<{ named: NamedFile[]; others: ReadonlySet<SourceFile> }>> {
  const counts = new Map<string, number>();
  const stemKeys = files.map((file) => wantedStem(file).toLowerCase());
  for (const key of stemKeys) counts.set(key, (counts.get(key) ?? 0) + 1);
  const rivals = files.filter(({ found }, index) => found && counts.get(stemKeys[index] ?? "") !== 1);
  const others = await withoutModules(rivals, pool, folder);

  const stems = new Stems();
  const wanted = files.filter((file) => !others.has(file));
  // A file that is called PAY_2 keeps that name, even after two that are called PAY.
  const first = wanted.map(wantedStem).map((stem) => (stems.isFree(stem) ? stems.claim(stem) : undefined));
  const named = wanted.map((file, index) => ({ ...file, stem: first[index] ?? stems.claim(wantedStem(file)) }));
  return { named, others };
}

async function withoutModules(
  files: readonly SourceFile[],
  pool: Pool,
  folder: OutputFolder,
): Promise<Set<SourceFile>> {
  if (files.length === 0) return new Set();
  const known = folder.readState<Kinds>(KINDS)?.modules ?? {};
  const tool = toolDigest();
  const kinds = await pool.map(files, async (file) => {
    const key = digestOf(`${tool} ${file.options.codepage} ${contentDigest(file.path)}`);
    return [key, known[key] ?? (await pool.run("holdsModule", file))] as const;
  });
  folder.writeState(KINDS, { modules: Object.fromEntries(kinds) } satisfies Kinds);
  return new Set(files.filter((_, index) => !kinds[index]?.[1]));
}

function contentDigest(path: string): string {
  try {
    return digestOf(readBytes(path));
  } catch {
    return "unreadable";
  }
}
