/** Bytes as hexadecimal digits. */

const DIGITS = Array.from("0123456789ABCDEF", (digit) => digit.charCodeAt(0));
const ASCII = new TextDecoder();

/** In capitals. A string holds a byte in each character. */
export function hexOf(bytes: string | ArrayLike<number>): string {
  const digits = new Uint8Array(2 * bytes.length);
  for (let index = 0; index < bytes.length; index++) {
    const byte = typeof bytes === "string" ? bytes.charCodeAt(index) : (bytes[index] as number);
    digits[2 * index] = DIGITS[byte >> 4] as number;
    digits[2 * index + 1] = DIGITS[byte & 15] as number;
  }
  return ASCII.decode(digits);
}
