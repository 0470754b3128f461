/** The SVC numbers of the system services, which the built-in macros call and `services.ts` gives a meaning. */
export const SVC = {
  // IBM's numbers, with IBM's use of registers.
  getmainList: 4,
  freemainList: 5,
  linkList: 6,
  load: 8,
  delete: 9,
  getOrFreeMain: 10,
  time: 11,
  abend: 13,
  openList: 19,
  closeList: 20,
  wto: 35,
  obtainOrRelease: 120,
  // Our own, below the range 200-255 that belongs to installations.
  openInput: 180,
  openOutput: 181,
  openExtend: 182,
  close: 183,
  get: 184,
  getLocate: 185,
  put: 186,
  putLocate: 187,
  wtoText: 188,
  link: 189,
  getmain: 190,
  obtain: 191,
  freemain: 192,
  timeAndDate: 193,
  /** In a program for z390, where GET and PUT are true SVCs, and keep R14. */
  getKeeping: 194,
  putKeeping: 195,
} as const;

/** The option bits in R15 for `obtain`, which are those of SVC 120. */
export const OBTAIN = { unconditional: 2, pageBoundary: 4 } as const;

/** The flags at offset 8 of the list of SVC 4 and 5. A variable request has the bit of a list too. */
export const STORAGE_REQUEST = { list: 0x80, variable: 0x40, conditional: 0x20, pageBoundary: 0x10 } as const;

/** The code in R1 for `time`, and in the low byte of R0 for `timeAndDate`. */
export const TIME_UNIT = { BIN: 1, DEC: 2 } as const;

/** The second byte from the right of R0 for `timeAndDate` is an index into this list. */
export const DATE_TYPES: readonly string[] = ["YYYYDDD", "MMDDYYYY", "DDMMYYYY", "YYYYMMDD"];

/** The low four bits of the option byte in an entry of an OPEN list. */
export const OPEN_OPTION = { INPUT: 0x00, OUTPUT: 0x0f, EXTEND: 0x0e } as const;

export type OpenMode = keyof typeof OPEN_OPTION;

export const isOpenMode = (text: string): text is OpenMode => Object.hasOwn(OPEN_OPTION, text);
