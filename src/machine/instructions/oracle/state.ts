/** The machine before and after one case, and how the change is written in the recorded vectors. */
import { hexOf } from "../../../wsl/hex.ts";

/** Where a case's instructions and data lie. All other storage near them is zero, which stops the machine. */
export const CODE = 0x8100;
export const CODE_LENGTH = 16;
export const DATA = 0x9000;
export const DATA_LENGTH = 768;

export type MachineState = {
  /** r0 to r15, h0 to h15, ar0 to ar15. */
  registers: Int32Array;
  cc: number;
  programMask: number;
  amode: 24 | 31;
  data: Uint8Array;
};

export type Case = Readonly<{ code: readonly number[]; before: MachineState; anyConditionCode: boolean }>;

/** A program check's code, or the state in which control came to `address`. */
export type Outcome = string | Readonly<{ address: number; after: MachineState }>;

export const hex = (bytes: ArrayLike<number>): string => hexOf(bytes).toLowerCase();

/** Like `2,r3=ff,@40=c1c2`: the condition code, and whatever else is not as it was. */
export function describe({ code, before, anyConditionCode }: Case, outcome: Outcome): string {
  if (typeof outcome === "string") return outcome;
  const { address, after } = outcome;
  const parts = [anyConditionCode ? "?" : String(after.cc)];
  if (address !== CODE + code.length) parts.push(`to=${address.toString(16)}`);
  if (after.amode !== before.amode) parts.push(`amode=${after.amode}`);
  if (after.programMask !== before.programMask) parts.push(`mask=${after.programMask}`);
  after.registers.forEach((value, index) => {
    if (value !== before.registers[index])
      parts.push(`${["r", "h", "ar"][index >> 4]}${index & 15}=${(value >>> 0).toString(16)}`);
  });
  const differs = (byte: number, index: number) => byte !== before.data[index];
  const first = after.data.findIndex(differs);
  if (first >= 0)
    parts.push(`@${first.toString(16)}=${hex(after.data.subarray(first, after.data.findLastIndex(differs) + 1))}`);
  return parts.join();
}
