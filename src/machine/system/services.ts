/**
 * What each SVC means, as WSL. The emulator runs these meanings and the translator copies them.
 *
 * A service's arguments are all that it reads and its VAR results all that it writes, except that a file service also
 * reads and writes the DCB that it is given. Registers with no documented result become `undefined()`. A true SVC
 * keeps R14, and programs rely on that; GET and PUT are really subroutine calls, and do not.
 */
import type { Block } from "../../wsl/ast.ts";
import { parse } from "../../wsl/parser.ts";
import { DCB } from "./dcb.ts";
import { SVC } from "./svc.ts";

const lose = (...registers: number[]): string =>
  [...registers.map((register) => `r${register} := !XF undefined()`), "cc := 0"].join("; ");

const SUCCEED = `r15 := 0; ${lose(0, 1)}`;
const AFTER_QSAM = lose(0, 1, 14, 15);

const atEnd = (dcb: string, after = AFTER_QSAM): string => `
  IF !XC end_of_file(${dcb})
  THEN t2 := !XF addr24(!XF int(a[${dcb} + ${DCB.eodad}, 4])); ${after}; destination := t2; CALL dispatch FI`;

const get = (after: string): string => `!P get(r1 VAR a[r0, !XF record_length(r1)]); ${atEnd("r1", after)}; ${after}`;
const put = (after: string): string => `!P put(r1, a[r0, !XF record_length(r1)]); ${after}`;

const link = (name: string): string => `!P link(a[${name}, 8], r0, r1 VAR r0, r1, r15, a); cc := 0`;
const obtain = `!P obtain(r0, r15 VAR r1, r15); ${lose(0)}`;
const getmain = (length: string): string => `!P getmain(${length} VAR r1); r15 := 0; ${lose(0)}`;
const freemain = (length: string): string => `!P freemain(r1, ${length}); ${SUCCEED}`;

/** SVC 10 has the subpool in the high byte of the length. */
const LENGTH_24 = "r0 MOD 16777216";

const MEANINGS = new Map<number, string>([
  [SVC.openInput, `!P open(r1, "INPUT"); ${SUCCEED}`],
  [SVC.openOutput, `!P open(r1, "OUTPUT"); ${SUCCEED}`],
  [SVC.openExtend, `!P open(r1, "EXTEND"); ${SUCCEED}`],
  [SVC.close, `!P close(r1); ${SUCCEED}`],
  [SVC.openList, `!P open_list(r0, r1 VAR a); ${SUCCEED}`],
  [SVC.closeList, `!P close_list(r0, r1 VAR a); ${SUCCEED}`],
  [SVC.get, get(AFTER_QSAM)],
  [SVC.getKeeping, get(lose(0, 1, 15))],
  [SVC.getLocate, `t1 := r1; !P get_locate(t1 VAR r1); ${atEnd("t1")}; ${lose(0, 14, 15)}`],
  [SVC.put, put(AFTER_QSAM)],
  [SVC.putKeeping, put(lose(0, 1, 15))],
  [SVC.putLocate, `!P put_locate(r1 VAR r1); ${lose(0, 14, 15)}`],
  [SVC.wto, `!P wto(a[r1 + 4, !XF int(a[r1, 2]) - 4]); ${SUCCEED}`],
  [SVC.wtoText, `!P wto(a[r1 + 2, !XF int(a[r1, 2])]); ${SUCCEED}`],
  [SVC.link, link("r15")],
  [SVC.linkList, link("!XF int(a[r15, 4])")],
  [SVC.load, "!P load(a[r0, 8] VAR r0, r1, r15); cc := 0"],
  [SVC.delete, `!P delete(a[r0, 8] VAR r15); ${lose(0, 1)}`],
  [SVC.getmain, getmain("r0")],
  [SVC.getmainList, `!P getmain_list(r1 VAR r15, a); ${lose(0, 1)}`],
  [SVC.freemainList, `!P freemain_list(r1 VAR a); ${SUCCEED}`],
  [SVC.obtain, obtain],
  [SVC.freemain, freemain("r0")],
  [SVC.getOrFreeMain, `IF r1 < 0 THEN ${getmain(LENGTH_24)} ELSE ${freemain(LENGTH_24)} FI`],
  [SVC.obtainOrRelease, `IF r15 MOD 2 = 0 THEN ${obtain} ELSE ${freemain("r0")} FI`],
  [SVC.time, "!P time(r1 VAR r0, r1); r15 := 0; cc := 0"],
  [SVC.timeAndDate, `!P time_and_date(r0 VAR a[r1, 12]); r15 := 0; ${lose(0, 1, 14)}`],
  [SVC.abend, "!P abend(r1); ABORT"],
]);

const parsed = new Map<number, Block>();

/** Undefined for an SVC that is not modelled. */
export function serviceMeaning(svc: number): Block | undefined {
  const text = MEANINGS.get(svc);
  if (text === undefined) return undefined;
  const meaning = parsed.get(svc) ?? parse(text);
  parsed.set(svc, meaning);
  return meaning;
}
