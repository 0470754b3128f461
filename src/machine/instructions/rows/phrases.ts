/** Pieces of WSL that the meanings of several families share. */

/** The second operand, as a signed integer of each size, and as an unsigned one. */
export const HALF = "!XF int(a[A2, 2])";
export const WORD = "!XF int(a[A2, 4])";
export const DOUBLE = "!XF int(a[A2, 8])";
export const LOGICAL_BYTE = "!XF uint(a[A2, 1])";
export const LOGICAL_HALF = "!XF uint(a[A2, 2])";
export const LOGICAL_WORD = "!XF uint(a[A2, 4])";
export const LOGICAL_DOUBLE = "!XF uint(a[A2, 8])";

export const unsigned = (x: string): string => `!XF unsigned(${x})`;
export const unsigned64 = (x: string): string => `!XF unsigned64(${x})`;

const programCheck = (code: string): string => `!P program_check("${code}"); ABORT`;
export const checked = (fault: string, code: string): string => `IF ${fault} THEN ${programCheck(code)} FI`;
export const aligned = (address: string, size: number): string => checked(`${address} MOD ${size} <> 0`, "S0C6");

const overflowCheck = (maskBit: number, code: string): string =>
  checked(`CHECKS_MASK = 1 AND overflow = 1 AND !XF bit_and(program_mask, ${maskBit}) <> 0`, code);

/** Sets the condition code from a signed result and `overflow`, which the program mask may turn into an abend. */
export const signedResult = (x: string): string => `cc := !XF sign(${x}, overflow); ${overflowCheck(8, "S0C8")}`;
export const decimalResult = `cc := !XF sign(!XF dec(S1), overflow); ${overflowCheck(4, "S0CA")}`;

export const signOf = (x: string): string => `cc := !XF compare(${x}, 0)`;
export const zeroOrNot = (x: string, zero = "0"): string => `cc := IF ${x} = ${zero} THEN 0 ELSE 1 FI`;

/** The register with its low byte replaced. */
export const withLowByte = (register: string, byte: string): string => `${register} - ${register} MOD 256 + ${byte}`;

/** Bits `shift` to `shift + width - 1` of a word, counted from the right, replaced by an unsigned value. */
export function withBits(register: string, value: string, shift: number, width: number): string {
  const below = `${value} * ${2 ** shift} + ${register} MOD ${2 ** shift}`;
  return shift + width === 32
    ? `!XF wrap(${below})`
    : `${register} - ${register} MOD ${2 ** (shift + width)} + ${below}`;
}

/** A run of adjacent bytes that a mask selects: where it lies in the register, and in the storage operand. */
export type Run = Readonly<{ shift: number; offset: number; length: number }>;

export function maskRuns(mask: number): Run[] {
  let offset = 0;
  return [...mask.toString(2).padStart(4, "0").matchAll(/1+/g)].map(({ 0: { length }, index }) => {
    offset += length;
    return { shift: 8 * (4 - index - length), offset: offset - length, length };
  });
}

export const maskLength = (mask: number): number => maskRuns(mask).reduce((total, run) => total + run.length, 0);
export const runBytes = (register: string, { shift, length }: Run): string =>
  `!XF bytes(!XF shift_right(${register}, ${shift}), ${length})`;

export const RS_MASK = "R1@8 M3@12 S2@16";
export const RSY_MASK = "R1@8 M3@12 S2@16y";
