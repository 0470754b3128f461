/**
 * Stands in for the modules that are called and not given. Each call is written to a file, as the name and the
 * arguments, and takes its return code from another. How long the arguments are is learnt from runs of the original.
 */
import { address24 } from "../../machine/system/memory.ts";
import type { System } from "../../machine/system/system.ts";
import type { Field } from "../../wsl/layout.ts";
import type { Subject } from "../input.ts";
import { type Helper, helper } from "./source.ts";

export const CALLS = "UNSCALLS";
export const REPLIES = "UNSREPLY";
export const USUAL_REPLIES = [0, 0, 0, 4, 4, 8, 12].map((code) => String.fromCharCode(0, 0, 0, code));
export const NAME_LENGTH = 8;

const MOST_ARGUMENTS = 12;
const LONGEST_ARGUMENT = 256;
const RECORD_LENGTH = 1024;
const MOST_LISTS = 64;
const WORD = 4;

/**
 * By the value of R1: how many bytes to record there, and then at each address in the list that is there. A list has 0
 * for the first, and anything else has only the first.
 */
export type Signatures = ReadonlyMap<number, readonly number[]>;

/** Its length depends only on the names, so that learning the signatures moves no address. */
export function standInFor(names: readonly string[], signatures: Signatures, codePage: string): Helper {
  const rows = [...signatures].slice(0, MOST_LISTS);
  const lines = [
    "UNSSTAND CSECT",
    ...names.flatMap((name, at) => [
      ` ENTRY ${name}`,
      `${name} STM 14,12,12(13)`,
      ` LA 2,${at * NAME_LENGTH}`,
      " J UNSENTER",
    ]),
    "UNSENTER BASR 12,0",
    " USING *,12",
    " LA 3,0(,1)",
    " XC UNSREC(256),UNSREC",
    ...[1, 2, 3].map((part) => ` XC UNSREC+${256 * part}(256),UNSREC+${256 * part}`),
    " LA 2,UNSNAMES(2)",
    ` MVC UNSREC(${NAME_LENGTH}),0(2)`,
    ` LA 4,UNSREC+${NAME_LENGTH}`,
    " LA 5,UNSLISTS",
    ` LA 6,${MOST_LISTS}`,
    "UNSFIND C 3,0(,5)",
    " BE UNSFOUND",
    ` LA 5,${WORD + 2 * (MOST_ARGUMENTS + 2)}(,5)`,
    " BCT 6,UNSFIND",
    " B UNSLOG",
    "UNSFOUND LR 7,3",
    "UNSARG LH 6,4(,5)",
    " LTR 6,6",
    " BM UNSLOG",
    " BZ UNSSTEP",
    " BCTR 6,0",
    " EX 6,UNSMOVE",
    " LA 4,1(6,4)",
    "UNSSTEP L 7,0(,3)",
    " LA 3,4(,3)",
    " LA 5,2(,5)",
    " B UNSARG",
    "UNSLOG OPEN (UNSIN,(INPUT),UNSOUT,(OUTPUT))",
    " PUT UNSOUT,UNSREC",
    " GET UNSIN,UNSCODE",
    " L 15,UNSCODE",
    " RETURN (14,12),RC=(15)",
    "UNSEND RETURN (14,12),RC=0",
    "UNSMOVE MVC 0(0,4),0(7)",
    "UNSCODE DS F",
    `UNSIN DCB DDNAME=${REPLIES},DSORG=PS,MACRF=GM,LRECL=4,EODAD=UNSEND`,
    `UNSOUT DCB DDNAME=${CALLS},DSORG=PS,MACRF=PM,LRECL=${RECORD_LENGTH}`,
    `UNSREC DS CL${RECORD_LENGTH}`,
    "UNSLISTS DS 0F",
    ...Array.from({ length: MOST_LISTS }, (_, at) => rows[at] ?? ([-1, []] as const)).flatMap(([list, lengths]) => [
      ` DC F'${list}'`,
      ...lengths.map((length) => ` DC H'${length}'`),
      ` DC ${MOST_ARGUMENTS + 2 - lengths.length}H'-1'`,
    ]),
    "UNSNAMES DS 0C",
    ...names.map((name) => ` DC CL${NAME_LENGTH}'${name}'`),
    " END",
  ];
  return helper("UNSSTAND", lines, codePage);
}

/** From an offset to the end of the outermost field that begins there, or else of the innermost that holds it. */
function restOfField(fields: readonly Field[], offset: number): number | undefined {
  const field = fields.find((it) => offset >= it.offset && offset < it.offset + it.length * (it.count ?? 1));
  if (!field || field.type === "file") return undefined;
  const rest = field.offset + field.length * (field.count ?? 1) - offset;
  return offset === field.offset
    ? rest
    : (restOfField(field.fields ?? [], (offset - field.offset) % field.length) ?? rest);
}

export type Caller = Readonly<{
  system: System;
  subjects: readonly (Subject | undefined)[];
  /** Lifted levels do not keep these, so an argument stops short of them. */
  linkageWords: Iterable<number>;
}>;

/** A list ends at its marked word, or at one that is not the address of data. Storage with no layout counts as a word. */
export function signatureAt(r1: number, { system, subjects, linkageWords }: Caller): number[] {
  const { loader, heap, memory } = system;
  const words = [...linkageWords];
  function lengthAt(address: number): number {
    const loaded = loader.moduleAt(address);
    const layout = loaded && subjects[loader.modules.indexOf(loaded)]?.layout;
    const isOurs = loaded !== undefined || (address >= loader.end && address < heap.highest);
    const length = loaded && layout ? (restOfField(layout.fields, address - loaded.address) ?? 0) : isOurs ? WORD : 0;
    const room = words.filter((word) => word + WORD > address).map((word) => Math.max(0, word - address));
    return Math.min(length, LONGEST_ARGUMENT, ...room);
  }
  const lengths = [0];
  let room = RECORD_LENGTH - NAME_LENGTH;
  for (
    let at = r1, word = 0;
    word >= 0 && lengths.length <= MOST_ARGUMENTS && loader.end + heap.highest > at;
    at += WORD
  ) {
    word = memory.view(at, WORD).getInt32(0);
    const length = Math.min(room, lengthAt(address24(word)));
    if (length === 0) break;
    lengths.push(length);
    room -= length;
  }
  return lengths.length > 1 ? lengths : [lengthAt(r1)];
}

/** What is safe to record for both. */
export const commonSignature = (first: readonly number[], second: readonly number[]): number[] =>
  first.slice(0, second.length).map((length, at) => Math.min(length, second[at] ?? 0));
