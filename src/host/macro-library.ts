/** Folders of macros and COPY members. A folder is listed, and a member read, only when first wanted. */
import { join } from "node:path";
import { deckLibrary } from "../hlasm/source/parts.ts";
import type { MacroLibrary, Source } from "../hlasm/source/statement.ts";
import { InputError } from "../wsl/note.ts";
import { isFile, isFolder, namesIn, readSource } from "./files.ts";

/** Where a member has several files, the first of these extensions wins; any other comes last. */
const EXTENSIONS = ["", "MAC", "MACRO", "CPY", "COPY", "INC", "ASM", "MLC", "HLASM", "TXT"];

function rank(name: string): number {
  const index = EXTENSIONS.indexOf(name.split(".").slice(1).join(".").toUpperCase());
  return index < 0 ? EXTENSIONS.length : index;
}

/** The folders, or IEBUPDTE decks, are searched in order. Names match whatever their case and extension. */
export function folderLibrary(folders: readonly string[], codePage?: string): MacroLibrary {
  const libraries = folders.map((path) =>
    isFile(path) ? deckLibrary(readSource(path, codePage)) : oneFolder(path, codePage),
  );
  return {
    find: (member) => libraries.reduce<Source | undefined>((found, one) => found ?? one.find(member), undefined),
  };
}

function oneFolder(folder: string, codePage: string | undefined): MacroLibrary {
  if (!isFolder(folder)) throw new InputError(`the macro library ${folder} is not a folder`);
  let paths: ReadonlyMap<string, readonly string[]> | undefined;
  const members = new Map<string, Source | undefined>();
  return {
    find(member) {
      paths ??= pathsByMember(folder);
      if (!members.has(member)) {
        const path = paths.get(member)?.find(isFile);
        members.set(member, path === undefined ? undefined : readSource(path, codePage));
      }
      return members.get(member);
    },
  };
}

function pathsByMember(folder: string): Map<string, string[]> {
  const paths = new Map<string, string[]>();
  for (const name of namesIn(folder).sort((a, b) => rank(a) - rank(b))) {
    const member = name.replace(/\..*/s, "").toUpperCase();
    paths.set(member, [...(paths.get(member) ?? []), join(folder, name)]);
  }
  return paths;
}
