/** A data set kept in a file, and the way in which a user describes one. */

import { codePage } from "../../../wsl/code-page.ts";
import { InputError } from "../../../wsl/note.ts";
import { LONGEST_RECORD, recordFormatBits } from "../dcb.ts";
import { binaryReader, binaryWriter } from "./binary.ts";
import type { Attributes, ByteFile, DataSet, RecordFormat } from "./data-set.ts";
import { textReader, textWriter } from "./text.ts";

export type FileOptions = Attributes &
  Readonly<{
    /** Binary if the name ends in .bin, and otherwise text. */
    mode?: "text" | "binary";
    /** For text. The program's code page is the default. */
    codePage?: string;
    /** Of text that is read and has no byte-order mark. UTF-8 is the default. */
    encoding?: string;
  }>;

export function fileDataSet(file: ByteFile, options: FileOptions = {}): DataSet {
  const binary = options.mode ? options.mode === "binary" : /\.bin$/i.test(file.name);
  const paged = (format: RecordFormat): RecordFormat => ({ ...format, codePage: options.codePage ?? format.codePage });
  return {
    recfm: options.recfm,
    lrecl: options.lrecl,
    openReader: (format) => (binary ? binaryReader(file, format) : textReader(file, paged(format), options.encoding)),
    openWriter: (format, append) => (binary ? binaryWriter : textWriter)(file, paged(format), append),
  };
}

export type Definition = Readonly<{ ddname: string; path: string; options: FileOptions }>;

/** NAME=PATH[,text|binary][,recfm=FB][,lrecl=80][,codepage=1047][,encoding=latin1] */
export function parseDefinition(text: string): Definition {
  const [, name, rest = ""] = /^([A-Za-z0-9@#$]{1,8})=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InputError(`"${text}" is not NAME=PATH, with a DD name of up to 8 characters`);
  const parts = rest.split(",");
  let options: FileOptions = {};
  // From the right, so that the path may hold commas.
  while (parts.length > 1 && /^(text|binary|[a-z]+=[\w-]*)$/i.test(parts.at(-1) ?? ""))
    options = { ...parseOption(name, parts.pop() ?? ""), ...options };
  return { ddname: name.toUpperCase(), path: parts.join(","), options };
}

function parseOption(ddname: string, text: string): FileOptions {
  const [key, value = ""] = text.toLowerCase().split("=");
  const bad = (wanted: string): InputError => new InputError(`DD ${ddname}: "${text}" should be ${wanted}`);
  switch (key) {
    case "text":
    case "binary":
      return { mode: key };
    case "codepage":
      return { codePage: codePage(value).name };
    case "recfm":
      if (recordFormatBits(value.toUpperCase()) === undefined)
        throw bad("a fixed or variable format, such as FB or VBA");
      return { recfm: value.toUpperCase() };
    case "lrecl":
      if (!/^\d+$/.test(value) || Number(value) < 1 || Number(value) > LONGEST_RECORD)
        throw bad(`from 1 to ${LONGEST_RECORD}`);
      return { lrecl: Number(value) };
    case "encoding":
      try {
        return { encoding: new TextDecoder(value).encoding };
      } catch {
        throw bad("an encoding such as latin1 or utf-16le");
      }
    default:
      throw bad("text, binary, recfm=, lrecl=, codepage= or encoding=");
  }
}
