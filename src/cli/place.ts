/** The program and the place in it that `transform` and `catalogue` are given. */
import { isFile, readText } from "../host/files.ts";
import { layoutPathOf } from "../host/programs.ts";
import type { Block, Definition, Stmt } from "../wsl/ast.ts";
import type { Layout } from "../wsl/layout.ts";
import { InputError } from "../wsl/note.ts";
import { parse } from "../wsl/parser.ts";
import { itemAt, type Position, positionOfLine } from "../wsl/positions.ts";
import { warn } from "./output.ts";

export type PlaceOptions = Readonly<{ at?: string; line?: number; data?: string; layout?: string }>;

export type Place = Readonly<{ program: Block; position: Position; data: string; layout?: Layout }>;

export async function readPlace(file: string, options: PlaceOptions): Promise<Place> {
  const text = readText(file);
  const program = parse(text, file);
  const position = [
    ...(options.line === undefined ? [] : startingOn(options.line, program, file)),
    ...parsePosition(options.at ?? ""),
  ];
  try {
    itemAt(program, position);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
  return { program, position, data: options.data ?? "", layout: await readLayout(file, text, options.layout) };
}

/** FermaT's forms `<1,2,3>` and `(1 2 3)` are taken too. */
function parsePosition(text: string): Position {
  const numbers = text
    .replace(/^\s*[<(]|[>)]\s*$/g, "")
    .split(/[\s,]+/)
    .filter((word) => word !== "");
  if (numbers.every((word) => /^[1-9]\d*$/.test(word))) return numbers.map(Number);
  throw new InputError(`--at needs child numbers from 1, such as 2,1,3, not ${JSON.stringify(text)}`);
}

function startingOn(line: number, program: Block, file: string): Position {
  const position = positionOfLine(program, line);
  const origin = position && (itemAt(program, position).node as Stmt | Definition).origin;
  if (position && origin?.includes(line)) return position;
  const nearest = origin ? `; the nearest above starts on line ${origin[0]}` : "";
  throw new InputError(`${file}:${line}: no statement starts on this line${nearest}`);
}

const SIGNS_OF_LIFTING = /\breturn_code :=|\bADDRESS_OF\(/;

async function readLayout(file: string, text: string, given: string | undefined): Promise<Layout | undefined> {
  const path = given ?? layoutPathOf(file);
  if (given !== undefined || (path !== file && isFile(path)))
    return (await import("../wsl/layout-file.ts")).parseLayout(readText(path), path);
  if (SIGNS_OF_LIFTING.test(text))
    warn(
      `unspool: warning: ${file} looks lifted from assembler, but has no layout beside it, so no two names are taken to overlap. Give --layout.`,
    );
  return undefined;
}
