/**
 * When a shop's macro calls GET, PUT, OPEN or CLOSE, a listing shows only the code, which branches into the access
 * method. This turns the branch back into the service.
 */
import type { Written } from "../source/cards.ts";
import type { Row } from "./rows.ts";

export type Listed = Readonly<{ row: Row; written: Written }>;

type Idiom = Readonly<{
  /** Matches whole statements, each written as "OPERATION operands;". */
  pattern: RegExp;
  service(match: RegExpExecArray, macro: string | undefined): string | undefined;
}>;

const LONGEST = 6;

const IDIOMS: readonly Idiom[] = [
  // IBM's GET and PUT are the same code; the listing names the macro.
  {
    pattern: /^(?:(?:SL?R|XR) 15,15;ICM 15,(?:7|B'0111'),49\(1\);|L 15,48\(0?,1\);)BA[LS]R 14,15;/,
    service: (_, macro) => (macro === "GET" || macro === "PUT" ? macro : undefined),
  },
  // Micro Focus goes through a vector that the DCB points to, and calls its runtime to open and close.
  { pattern: /^L 15,64\(0,1\);BAL 14,([04])\(15\);/, service: ([, entry]) => (entry === "0" ? "GET" : "PUT") },
  {
    pattern: /^(?:LA 0,0;)?CNOP 2,4;L 15,\*\+10;LA 14,\*\+10;BR 15;DC V\(MF370EF([OC])\);/,
    service: ([, letter]) => (letter === "O" ? "SVC 19" : "SVC 20"),
  },
];

export function withServiceCalls(listed: readonly Listed[]): Written[] {
  const texts = listed.map(({ written }) => `${written.operation} ${written.operands};`);
  const statements: Written[] = [];
  let resume = 0;
  for (const [index, { row, written }] of listed.entries()) {
    if (index < resume) continue;
    const found = recognise(texts.slice(index, index + LONGEST).join(""), row.macro);
    resume = index + (found?.length ?? 1);
    if (found) {
      const hasArea = /^L[AR]? 0,/.test(texts[index - 1] ?? "");
      const [operation = "", operands = hasArea ? "(1),(0)" : "(1)"] = found.service.split(" ");
      statements.push({ ...written, operation, operands });
    } else statements.push(written);
  }
  return statements;
}

function recognise(text: string, macro: string | undefined): Readonly<{ service: string; length: number }> | undefined {
  for (const idiom of IDIOMS) {
    const match = idiom.pattern.exec(text);
    const service = match && idiom.service(match, macro);
    if (service) return { service, length: match[0].split(";").length - 1 };
  }
  return undefined;
}
