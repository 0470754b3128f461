/** The time and date in the forms that TIME gives. A Date here stands for the wall clock by its UTC fields. */
import { ToolFailure } from "../../wsl/library/errors.ts";
import { DATE_TYPES, TIME_UNIT } from "./svc.ts";

const DAY = 86_400_000;

export function localTime(): Date {
  const now = new Date();
  return new Date(now.getTime() - 60_000 * now.getTimezoneOffset());
}

const digits = (value: number, width: number): string => `${value}`.padStart(width, "0");

/** A word with a decimal digit in each half byte. */
const packedWord = (text: string): number => Number.parseInt(text, 16) | 0;

function dayOfYear(now: Date): string {
  return digits(Math.floor((now.getTime() - Date.UTC(now.getUTCFullYear(), 0, 1)) / DAY) + 1, 3);
}

/** HHMMSSth, or hundredths of a second since midnight. */
export function timeWord(now: Date, unit: number): number {
  if (unit === TIME_UNIT.BIN) return Math.floor((now.getTime() % DAY) / 10);
  if (unit !== TIME_UNIT.DEC) throw new ToolFailure("TIME is modelled only for DEC and BIN");
  return packedWord(now.toISOString().slice(11, 22).replace(/\D/g, ""));
}

/** 0CYYDDDF, where C counts centuries from 1900. */
export function julianDateWord(now: Date): number {
  return packedWord(`${now.getUTCFullYear() - 1900}${dayOfYear(now)}F`);
}

/** The three words of LINKAGE=SYSTEM: the time, its finer digits, and the date. */
export function timeAndDateWords(now: Date, request: number): number[] {
  const unit = request & 0xff;
  const date = (DATE_TYPES[request >> 8] ?? "")
    .replace("YYYY", digits(now.getUTCFullYear(), 4))
    .replace("DDD", dayOfYear(now))
    .replace("MM", digits(now.getUTCMonth() + 1, 2))
    .replace("DD", digits(now.getUTCDate(), 2));
  const thousandths = unit === TIME_UNIT.DEC ? packedWord(`${now.getUTCMilliseconds() % 10}0000000`) : 0;
  return [timeWord(now, unit), thousandths, packedWord(date)];
}
