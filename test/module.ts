/** Small assembler modules, written briefly. */
import { expect } from "vitest";
import { assemble } from "../src/hlasm/assemble.ts";

/** Statements are separated by semicolons or lines, and a label ends with a colon. Long ones are continued. */
export function cards(text: string): string {
  const statements = text
    .split(/[;\n]/)
    .map((statement) => statement.trim())
    .filter(Boolean);
  const card = (line: string): string =>
    line.length <= 71 ? line : `${line.slice(0, 71)}X\n${card(" ".repeat(15) + line.slice(71))}`;
  return statements
    .map((statement) => card(/^\w+:/.test(statement) ? statement.replace(":", "") : ` ${statement}`))
    .join("\n");
}

/** Returns with the code in R15. */
export function moduleOf(code: string, data = "", name = "MAIN", macros = "") {
  const text = cards(`${macros}; ${name}: CSECT; SAVE (R14,R12),,*; BALR 12,0; USING *,12; ST 13,AREA+4; LA 13,AREA
    ${code}
    L 13,AREA+4; RETURN (14,12),T,RC=(15); LTORG; AREA: DS 18F
    ${data}
    YREGS; END`);
  const [module] = assemble({ file: name, text }, {});
  expect(module.diagnostics).toEqual([]);
  return module;
}
