/** The layout of a QSAM data control block, as IBM documents it. */

export const DCB_LENGTH = 96;

/** Offsets of the fields that the services read or write. */
export const DCB = {
  dsorg: 0x1a,
  eodad: 0x20,
  recfm: 0x24,
  ddname: 0x28,
  oflgs: 0x30,
  macrf: 0x32,
  optcd: 0x34,
  blksize: 0x3e,
  lrecl: 0x52,
} as const;

export const DSORG_PS = 0x40;
export const OFLGS = { closed: 0x02, open: 0x10 } as const;

/** RECFM=U is F and V together. */
export const RECFM = { F: 0x80, V: 0x40, T: 0x20, B: 0x10, S: 0x08, A: 0x04, M: 0x02 } as const;

/** The bits of each MACRF byte; the first byte is for input and the second for output. */
export const MACRF = { queued: 0x40, basic: 0x20, move: 0x10, locate: 0x08 } as const;

/** An address field that was not given holds 1. */
export const NO_ADDRESS = 1;

/** The RECFM byte for letters such as FBA, or undefined unless they describe fixed or variable records. */
export function recordFormatBits(letters: string): number | undefined {
  if (!/^[FV]B?S?T?[AM]?$/.test(letters)) return undefined;
  return Object.entries(RECFM).reduce((bits, [letter, bit]) => (letters.includes(letter) ? bits | bit : bits), 0);
}

export const LONGEST_RECORD = 32760;

/** LRECL; or, for unblocked fixed records, BLKSIZE. 0 if the DCB gives neither. */
export function declaredLength(dcb: DataView): number {
  const unblocked = (dcb.getUint8(DCB.recfm) & (RECFM.F | RECFM.V | RECFM.B)) === RECFM.F;
  return dcb.getUint16(DCB.lrecl) || (unblocked ? dcb.getUint16(DCB.blksize) : 0);
}

const HAS_EXTENSION = 0x84;
const TRANSLATES_ASCII = 0x08;

/** A DCB may come from a library's macro or be changed as the program runs, so OPEN has to look for itself. */
export function unmodelledFeature(dcb: DataView): string | undefined {
  if (dcb.getUint8(DCB.oflgs) !== OFLGS.closed) return "an area that is not a closed DCB";
  if ((dcb.getUint8(DCB.dsorg) & 0xfe) !== DSORG_PS) return "a DSORG other than PS";
  if (dcb.getUint8(DCB.macrf) & 0x80) return "EXCP";
  if ((dcb.getUint32(DCB.recfm) & 0xff_ffff) !== 0) return "a DCB with an exit list";
  if ((dcb.getUint8(DCB.eodad) & HAS_EXTENSION) === HAS_EXTENSION) return "a DCB with a DCBE";
  return dcb.getUint8(DCB.optcd) & TRANSLATES_ASCII ? "OPTCD=Q" : undefined;
}
