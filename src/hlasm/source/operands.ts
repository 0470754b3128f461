/** Finds the parts of an operand field, where a quote may open a string or belong to an attribute, as in L'FIELD. */

const QUOTE = 39;
const OPEN = 40;
const CLOSE = 41;
const COMMA = 44;

const SYMBOL_CHARACTERS = new Uint8Array(128).map((_, code) => (/[\w$#@]/.test(String.fromCharCode(code)) ? 1 : 0));

export function isSymbolCharacter(code: number): boolean {
  return SYMBOL_CHARACTERS[code] === 1;
}

export function isSymbol(text: string): boolean {
  return /^[A-Za-z_$#@][\w$#@]{0,62}$/.test(text);
}

/** Whether the quote at `at`, outside any string, is that of an attribute reference. */
export function isAttributeQuote(text: string, at: number): boolean {
  if (at < 1 || !"LTKNDISOltkndiso".includes(text.charAt(at - 1))) return false;
  if (isSymbolCharacter(text.charCodeAt(at - 2)) || text[at - 2] === "&") return false;
  if (text[at + 1] !== "&") return /[A-Za-z_$#@*=]/.test(text.charAt(at + 1));
  // D'&X' and L'&X' are floating-point constants.
  return !/^[DL]'&[\w$#@]+(\([^()']*\))?\.?'/i.test(text.slice(at - 1));
}

/** The index of the quote that closes the string opened at `at`, or -1. */
export function closingQuote(text: string, at: number): number {
  let close = text.indexOf("'", at + 1);
  while (close >= 0 && text.charCodeAt(close + 1) === QUOTE) close = text.indexOf("'", close + 2);
  return close;
}

/** The index of the first comma or unmatched right parenthesis from `start` that is outside strings and parentheses. */
export function operandEnd(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE && !isAttributeQuote(text, at)) {
      at = closingQuote(text, at);
      if (at < 0) break;
    } else if (code === OPEN) depth++;
    else if (code === CLOSE && --depth < 0) return at;
    else if (code === COMMA && depth === 0) return at;
  }
  return text.length;
}

/** Splits at the commas outside strings and parentheses. An empty field has no operands. */
export function splitOperands(field: string): string[] {
  const operands: string[] = [];
  if (field === "") return operands;
  for (let start = 0; start <= field.length; ) {
    let end = operandEnd(field, start);
    while (field.charCodeAt(end) === CLOSE) end = operandEnd(field, end + 1);
    operands.push(field.slice(start, end));
    start = end + 1;
  }
  return operands;
}

/** The entries of "(A,B)", or undefined if the operand is not a sublist. "()" has one empty entry. */
export function sublist(operand: string): string[] | undefined {
  if (operand.charCodeAt(0) !== OPEN) return undefined;
  const entries: string[] = [];
  for (let start = 1; start < operand.length; ) {
    const end = operandEnd(operand, start);
    entries.push(operand.slice(start, end));
    if (operand.charCodeAt(end) === CLOSE) return end === operand.length - 1 ? entries : undefined;
    start = end + 1;
  }
  return undefined;
}
