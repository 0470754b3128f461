/** Exact integer arithmetic that stays in numbers for as long as they are safe. */
import type { Integer } from "../ast.ts";

const LARGEST_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export const normal = (n: bigint): Integer => (n <= LARGEST_SAFE && n >= -LARGEST_SAFE ? Number(n) : n);
export const isWord = (n: Integer): n is number => typeof n === "number" && (n | 0) === n;
export const negate = (n: Integer): Integer => (typeof n === "number" ? 0 - n : -n);
export const magnitude = (n: Integer): Integer => (n < 0 ? negate(n) : n);

export function add(x: Integer, y: Integer): Integer {
  if (typeof x === "number" && typeof y === "number" && Number.isSafeInteger(x + y)) return x + y;
  return normal(BigInt(x) + BigInt(y));
}

export function multiply(x: Integer, y: Integer): Integer {
  if (typeof x === "number" && typeof y === "number" && Number.isSafeInteger(x * y)) return x * y + 0;
  return normal(BigInt(x) * BigInt(y));
}

/** Truncates towards zero. */
export function divide(x: Integer, y: Integer): Integer {
  if (typeof x === "number" && typeof y === "number") return (x - (x % y)) / y + 0;
  return normal(BigInt(x) / BigInt(y));
}

/** Has the sign of `x`. */
export function remainder(x: Integer, y: Integer): Integer {
  if (typeof x === "number" && typeof y === "number") return (x % y) + 0;
  return normal(BigInt(x) % BigInt(y));
}

const POWERS_OF_TEN = Array.from({ length: 64 }, (_, exponent) => normal(10n ** BigInt(exponent)));

export const powerOfTen = (exponent: number): Integer => POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
