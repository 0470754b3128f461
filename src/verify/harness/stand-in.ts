/**
 * Stands in for the modules that are called and not given. Each call is written to a file, as the name and the
 * arguments, and is answered from another: a return code, a flag, and then bytes which replace the arguments that may
 * be results, if the flag is odd. How long the arguments are is learnt from runs of the original.
 */
import { address24 } from "../../machine/system/memory.ts";
import type { System } from "../../machine/system/system.ts";
import type { Field } from "../../wsl/layout.ts";
import type { Subject } from "../input.ts";
import { type Helper, helper } from "./source.ts";

export const CALLS = "UNSCALLS";
export const REPLIES = "UNSREPLY";
export const USUAL_CODES: readonly bigint[] = [0n, 0n, 0n, 4n, 4n, 8n, 12n];
export const NAME_LENGTH = 8;

const MOST_ARGUMENTS = 12;
const LONGEST_ARGUMENT = 256;
const RECORD_LENGTH = 1024;
const MOST_LISTS = 64;
const WORD = 4;

/** One that is `filled` has no first value in the source, and so may be there for a result. */
type Argument = Readonly<{ length: number; filled: boolean }>;

/** What lies at R1, and then at each address in the list there. A list has nothing of the first, and all else only that. */
export type Signature = readonly Argument[];

/** By the value of R1. */
export type Signatures = ReadonlyMap<number, Signature>;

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
    " OPEN (UNSIN,(INPUT),UNSOUT,(OUTPUT))",
    " XC UNSREP(8),UNSREP",
    " GET UNSIN,UNSREP",
    ...[0, 1, 2, 3].map((part) => `${part === 0 ? "UNSEND" : ""} XC UNSREC+${256 * part}(256),UNSREC+${256 * part}`),
    " LA 2,UNSNAMES(2)",
    ` MVC UNSREC(${NAME_LENGTH}),0(2)`,
    ` LA 4,UNSREC+${NAME_LENGTH}`,
    " LA 5,UNSLISTS",
    ` LA 6,${MOST_LISTS}`,
    "UNSFIND C 3,0(,5)",
    " BE UNSFOUND",
    ` LA 5,${WORD * (MOST_ARGUMENTS + 3)}(,5)`,
    " BCT 6,UNSFIND",
    " B UNSLOG",
    "UNSFOUND LR 7,3",
    "UNSARG LH 6,4(,5)",
    " LTR 6,6",
    " BM UNSLOG",
    " BZ UNSSTEP",
    " BCTR 6,0",
    " EX 6,UNSTAKE",
    " CLC 6(2,5),=H'0'",
    " BE UNSKEPT",
    " TM UNSREP+4,1",
    " BZ UNSKEPT",
    " EX 6,UNSFILL",
    "UNSKEPT LA 4,1(6,4)",
    "UNSSTEP L 7,0(,3)",
    " LA 3,4(,3)",
    " LA 5,4(,5)",
    " B UNSARG",
    "UNSLOG PUT UNSOUT,UNSREC",
    " L 15,UNSREP",
    " RETURN (14,12),RC=(15)",
    "UNSTAKE MVC 0(0,4),0(7)",
    "UNSFILL MVC 0(0,7),UNSREP-UNSREC(4)",
    " LTORG",
    `UNSIN DCB DDNAME=${REPLIES},DSORG=PS,MACRF=GM,LRECL=${RECORD_LENGTH},EODAD=UNSEND`,
    `UNSOUT DCB DDNAME=${CALLS},DSORG=PS,MACRF=PM,LRECL=${RECORD_LENGTH}`,
    `UNSREC DS CL${RECORD_LENGTH}`,
    `UNSREP DS CL${RECORD_LENGTH}`,
    "UNSNAMES DS 0C",
    ...names.map((name) => ` DC CL${NAME_LENGTH}'${name}'`),
    "UNSLISTS DS 0F",
    ...Array.from({ length: MOST_LISTS }, (_, at) => rows[at] ?? ([-1, []] as const)).flatMap(([list, signature]) => [
      ` DC F'${list}'`,
      ...signature.map(({ length, filled }) => ` DC H'${length},${Number(filled)}'`),
      ` DC ${MOST_ARGUMENTS + 2 - signature.length}F'-1'`,
    ]),
    " END",
  ];
  return helper("UNSSTAND", lines, codePage);
}

/** The outermost field that begins at an offset, or else the rest of the innermost that holds it. */
function argumentIn(fields: readonly Field[], offset: number): Argument | undefined {
  const field = fields.find((it) => offset >= it.offset && offset < it.offset + it.length * (it.count ?? 1));
  if (!field || field.type === "file") return undefined;
  const rest = { length: field.offset + field.length * (field.count ?? 1) - offset, filled: !isInitialised(field) };
  return (offset > field.offset && argumentIn(field.fields ?? [], (offset - field.offset) % field.length)) || rest;
}

const isInitialised = ({ initialised, fields = [] }: Field): boolean => initialised || fields.some(isInitialised);

export type Caller = Readonly<{
  system: System;
  subjects: readonly (Subject | undefined)[];
  /** Lifted levels do not keep these, so an argument stops short of them. */
  linkageWords: Iterable<number>;
}>;

const NOTHING: Argument = { length: 0, filled: false };

/** A list ends at its marked word, or at one that is not the address of data. Storage with no layout counts as a word. */
export function signatureAt(r1: number, { system, subjects, linkageWords }: Caller): Signature {
  const { loader, heap, memory } = system;
  const words = [...linkageWords];
  let room = RECORD_LENGTH - NAME_LENGTH;
  function argumentAt(address: number): Argument {
    const loaded = loader.moduleAt(address);
    const layout = loaded && subjects[loader.modules.indexOf(loaded)]?.layout;
    const isOurs = loaded !== undefined || (address >= loader.end && address < heap.highest);
    const { length, filled } =
      loaded && layout
        ? (argumentIn(layout.fields, address - loaded.address) ?? NOTHING)
        : { length: isOurs ? WORD : 0, filled: false };
    const gaps = words.filter((word) => word + WORD > address).map((word) => Math.max(0, word - address));
    return { length: Math.min(length, LONGEST_ARGUMENT, room, ...gaps), filled };
  }
  const list = [NOTHING];
  for (let at = r1, word = 0; word >= 0 && list.length <= MOST_ARGUMENTS && at < heap.highest; at += WORD) {
    word = memory.view(at, WORD).getInt32(0);
    const argument = argumentAt(address24(word));
    if (argument.length === 0) break;
    list.push(argument);
    room -= argument.length;
  }
  return list.length > 1 ? list : [{ ...argumentAt(r1), filled: false }];
}

/** What is safe for both. */
export const commonSignature = (first: Signature, second: Signature): Signature =>
  first.slice(0, second.length).map(({ length, filled }, at) => ({
    length: Math.min(length, second[at]?.length ?? 0),
    filled: filled && second[at]?.filled === true,
  }));

export const withoutFilling = (signature: Signature): Signature => signature.map((it) => ({ ...it, filled: false }));
