/**
 * Calls a subprogram once for each record of a file. The record is R0, R1, the choice of an entry, and the parameter
 * areas; after the call it is written out again, with R0, R1 and R15 as they came back.
 */
import { AREA } from "../../machine/system/memory.ts";
import type { Subject } from "../input.ts";
import { instructionsOf } from "../trace/probe.ts";
import { type Helper, helper, isExternalName } from "./source.ts";

export const PARAMETERS = "UNSPARMS";
export const RESULTS = "UNSAFTER";

const REGISTERS = ["R0", "R1", "R15"];
const R1_OFFSET = 4;
const HEAD_LENGTH = 16;
const AREA_LENGTH = 512;
const AREA_COUNT = 12;
const RECORD_LENGTH = HEAD_LENGTH + AREA_COUNT * AREA_LENGTH;
const MOST_ENTRIES = 64;

export type Driver = Helper & Readonly<{ areas: readonly number[] }>;

/** The driver is loaded first, so `areas` are the addresses that the areas have at every level. */
export function driverFor(subject: Subject): Driver {
  const { entries, codePage } = subject.module;
  const code = new Set(instructionsOf(subject).map(({ at }) => at.offset));
  const [main, ...others] = entries.filter(
    ({ name, offset }, at) => isExternalName(name) && (at === 0 || code.has(offset)),
  );
  const lines = [
    "UNSDRIVE CSECT",
    " STM 14,12,12(13)",
    " LR 12,15",
    " USING UNSDRIVE,12",
    " ST 13,UNSSAVE+4",
    " LA 13,UNSSAVE",
    " OPEN (UNSIN,(INPUT),UNSOUT,(OUTPUT))",
    "UNSNEXT GET UNSIN,UNSBLOCK",
    " LM 0,1,UNSBLOCK",
    ...others
      .slice(0, MOST_ENTRIES)
      .flatMap(({ name }, at) => [
        ` CLI UNSBLOCK+12,${at + 1}`,
        ` BNE UNSNOT${at}`,
        ` L 15,=V(${name})`,
        " BALR 14,15",
        " J UNSBACK",
        `UNSNOT${at} DS 0H`,
      ]),
    ` L 15,=V(${main?.name})`,
    " BALR 14,15",
    // A main program often gives back none of the registers that it should.
    "UNSBACK LARL 12,UNSDRIVE",
    " LA 13,UNSSAVE",
    " STM 0,1,UNSBLOCK",
    " ST 15,UNSBLOCK+8",
    " PUT UNSOUT,UNSBLOCK",
    " B UNSNEXT",
    "UNSEND CLOSE (UNSIN,,UNSOUT)",
    " L 13,UNSSAVE+4",
    " RETURN (14,12),RC=0",
    " LTORG",
    "UNSSAVE DS 36F",
    `UNSIN DCB DDNAME=${PARAMETERS},DSORG=PS,MACRF=GM,LRECL=${RECORD_LENGTH},EODAD=UNSEND`,
    `UNSOUT DCB DDNAME=${RESULTS},DSORG=PS,MACRF=PM,LRECL=${RECORD_LENGTH}`,
    " DS 0D",
    `UNSBLOCK DS CL${RECORD_LENGTH}`,
    " END",
  ];
  const driver = helper("UNSDRIVE", lines, codePage);
  const block = driver.module.symbols.get("UNSBLOCK")?.value;
  const first = AREA.modules + (block?.kind === "location" ? block.offset : 0) + HEAD_LENGTH;
  return { ...driver, areas: Array.from({ length: AREA_COUNT }, (_, index) => first + index * AREA_LENGTH) };
}

export const canBeCalled = ({ module }: Subject): boolean => isExternalName(module.entries[0]?.name ?? "");

/** What lies at an offset in a record of the driver's. `pointers` gives the offsets of the areas' addresses, in order. */
export function placeInRecord(offset: number, pointers: readonly number[]): string {
  if (offset < HEAD_LENGTH) return REGISTERS[offset >> 2] ?? "the choice of entry";
  const split = (at: number): readonly [number | undefined, number] => [
    pointers[Math.floor((at - HEAD_LENGTH) / AREA_LENGTH)],
    (at - HEAD_LENGTH) % AREA_LENGTH,
  ];
  const [pointer, within] = split(offset);
  if (pointer === undefined) return "storage that was not passed";
  const [holder, word] = split(pointer);
  const isListed = pointer >= HEAD_LENGTH && holder === R1_OFFSET && word % 4 === 0;
  const area = isListed ? `parameter ${word / 4 + 1}` : `the area addressed by ${placeInRecord(pointer, pointers)}`;
  return `byte ${within + 1} of ${area}`;
}
