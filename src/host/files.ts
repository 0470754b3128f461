/** Reading and writing files, with the system's errors put in plain words. */
import { closeSync, fstatSync, mkdirSync, openSync, readdirSync, readSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { decodeSource } from "../hlasm/source/decode.ts";
import type { Source } from "../hlasm/source/statement.ts";
import { decodeText } from "../wsl/decode-text.ts";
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

const MAX_FILE_MEGABYTES = 64;
const MAX_FILE_BYTES = MAX_FILE_MEGABYTES * 2 ** 20;
const PIECE_BYTES = 2 ** 16;

/** A pipe or a device tells no size, so the limit is also checked while reading. */
export function readBytes(path: string): Uint8Array {
  return onFile("read", path, () => {
    const descriptor = openSync(path, "r");
    try {
      const pieces: Uint8Array[] = [];
      let total = 0;
      for (let { size } = fstatSync(descriptor); size <= MAX_FILE_BYTES && total <= MAX_FILE_BYTES; size = 0) {
        const piece = Buffer.allocUnsafe(size || PIECE_BYTES);
        const count = readSync(descriptor, piece);
        if (count === 0) return pieces.length === 1 ? (pieces[0] as Uint8Array) : Buffer.concat(pieces);
        pieces.push(piece.subarray(0, count));
        total += count;
      }
      throw new InputError(`${path} is larger than the limit of ${MAX_FILE_MEGABYTES} MB`);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Assembler, in any of the encodings that it is saved in. */
export const readSource = (file: string, codePage?: string): Source => ({
  file,
  text: decodeSource(readBytes(file), codePage),
});

export const readText = (path: string): string => decodeText(readBytes(path), path);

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

function namesIfListable(folder: string): string[] | undefined {
  try {
    return namesIn(folder);
  } catch {
    return undefined;
  }
}

/**
 * The files in a folder and those below it, in order, leaving out hidden ones. No folder is entered twice. What cannot
 * be looked into, such as a locked folder or a broken link, is listed as a file, so that reading it tells the cause.
 */
export function filesUnder(path: string, entered: Set<string | undefined> = new Set()): string[] {
  const status = statusOf(path);
  if (!status?.isDirectory()) return !status || status.isFile() ? [path] : [];
  entered.add(identityOf(path));
  const inside = namesIfListable(path)?.flatMap((name) => (name.startsWith(".") ? [] : [join(path, name)]));
  return (
    inside?.flatMap((one) => (isFolder(one) && entered.has(identityOf(one)) ? [] : filesUnder(one, entered))) ?? [path]
  );
}
