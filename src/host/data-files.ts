/** Data sets on disk, read and written a piece at a time. */
import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { BUFFER_SIZE, type ByteFile, type DataSet } from "../machine/system/data-sets/data-set.ts";
import { type Definition, fileDataSet } from "../machine/system/data-sets/file.ts";
import { InputError } from "../wsl/note.ts";
import { identityOf, isFile, onFile } from "./files.ts";

/** A file that already exists may not be written if another DD names it too, or if it is one of `inputs`. */
export function diskDataSets(definitions: readonly Definition[], inputs: readonly string[] = []): Map<string, DataSet> {
  const identities = [...inputs, ...definitions.map(({ path }) => path)].map(identityOf);
  const dataSets = new Map<string, DataSet>();
  for (const { ddname, path, options } of definitions) {
    if (dataSets.has(ddname)) throw new InputError(`DD ${ddname} is given twice`);
    const identity = identityOf(path);
    const shared = identity !== undefined && identities.indexOf(identity) !== identities.lastIndexOf(identity);
    dataSets.set(ddname, fileDataSet(diskFile(path, shared), options));
  }
  return dataSets;
}

function diskFile(path: string, readOnly: boolean): ByteFile {
  return {
    name: path,
    source() {
      const descriptor = onFile("read", path, () => openSync(path, "r"));
      const buffer = new Uint8Array(BUFFER_SIZE);
      return {
        read: () =>
          buffer.subarray(
            0,
            onFile("read", path, () => readSync(descriptor, buffer)),
          ),
        close: () => closeSync(descriptor),
      };
    },
    sink(append) {
      if (readOnly) throw new InputError(`${path} is named twice, and writing it could destroy an input`);
      // Opening /dev/stdout again would empty a file that standard output has been sent to.
      const redirected = path === "/dev/stdout" && isFile(path);
      const descriptor = redirected
        ? process.stdout.fd
        : onFile("write", path, () => openSync(path, append ? "a" : "w"));
      return {
        write: (bytes) => onFile("write", path, () => writeFileSync(descriptor, bytes)),
        close: () => (redirected ? undefined : closeSync(descriptor)),
      };
    },
  };
}
