/** Reading and writing files, with the system's errors put in plain words. */
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { decodeSource } from "../hlasm/source/decode.ts";
import type { Source } from "../hlasm/source/statement.ts";
import { InputError } from "../wsl/note.ts";

/** Turns a failure of the file system into an InputError that names the file. */
export function onFile<T>(verb: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    const cause = "errno" in error ? getSystemErrorMap().get(Number(error.errno))?.[1] : undefined;
    throw new InputError(
      `cannot ${verb} ${path}: ${error.code === "EISDIR" ? "it is a folder" : (cause ?? error.message)}`,
    );
  }
}

const readBytes = (path: string): Uint8Array => onFile("read", path, () => readFileSync(path));

/** Assembler, in any of the encodings that it is saved in. */
export const readSource = (file: string, codePage?: string): Source => ({
  file,
  text: decodeSource(readBytes(file), codePage),
});

/** WSL or JSON: UTF-8, or UTF-16 with a byte-order mark. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  return new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes);
}

export function writeText(path: string, text: string): void {
  onFile("write", path, () => writeFileSync(path, text));
}

export function makeFolder(path: string): void {
  onFile("create the folder", path, () => mkdirSync(path, { recursive: true }));
}

function statusOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path, { bigint: true });
  } catch {
    return undefined;
  }
}

export const isFolder = (path: string): boolean => statusOf(path)?.isDirectory() ?? false;
export const isFile = (path: string): boolean => statusOf(path)?.isFile() ?? false;

/** The same for all paths and links to one file or folder. Undefined if there is none, or it is a device or a pipe. */
export function identityOf(path: string): string | undefined {
  const status = statusOf(path);
  return status?.isFile() || status?.isDirectory() ? `${status.dev}:${status.ino}` : undefined;
}

export const namesIn = (folder: string): string[] =>
  onFile("read the folder", folder, () => readdirSync(folder).sort());

/** The files in a folder and those below it, in order, leaving out hidden ones. No folder is entered twice. */
export function filesUnder(folder: string, entered: Set<string | undefined> = new Set()): string[] {
  entered.add(identityOf(folder));
  return namesIn(folder)
    .filter((name) => !name.startsWith("."))
    .map((name) => join(folder, name))
    .flatMap((path) =>
      isFile(path) ? [path] : isFolder(path) && !entered.has(identityOf(path)) ? filesUnder(path, entered) : [],
    );
}
