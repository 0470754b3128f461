/** What the source declares of its storage, beyond what a layout keeps. */
import type { Module } from "./module.ts";

/** For each byte of the image, 1 if DS reserves it and no statement gives it a value. */
export function reservedBytes({ image, statements }: Module): Uint8Array {
  const reserved = new Uint8Array(image.length);
  const located = statements.flatMap((one) => ("length" in one && one.at.dsect === undefined ? [one] : []));
  for (const { at, length } of located) reserved.fill(1, at.offset, at.offset + length);
  for (const one of located)
    if (one.kind !== "data" || !one.reserved) reserved.fill(0, one.at.offset, one.at.offset + one.length);
  return reserved;
}

/** The label that each line defines, leaving out the lines of macro calls. */
export function labelsByLine({ statements }: Module): Map<number, string> {
  return new Map(
    statements.flatMap((one) => (one.kind !== "comment" && one.label && !one.macro ? [[one.line, one.label]] : [])),
  );
}
