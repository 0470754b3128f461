/** Inputs past the limits of docs/limits.md. Each must be refused, with the file's name, within 10 s in a 1 GiB heap. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Benchmark, costOfCommand, type Figure } from "./measure.ts";

const program = (...lines: readonly string[]): string =>
  ["P CSECT", " USING *,15", ...lines, " BR 14", " END", ""].join("\n");
const macro = (...lines: readonly string[]): string => [" MACRO", " M &A", ...lines, " MEND"].join("\n");
const ENDLESS = " ACTR 2000000000";

/** One statement, continued over as many cards as it needs. */
const continued = (statement: string): string =>
  [statement.slice(0, 71), ...(statement.slice(71).match(/.{1,56}/g) ?? [])].join(`X\n${" ".repeat(15)}`);

const nested = (open: string, inner: string, close: string): string =>
  open.repeat(50_000) + inner + close.repeat(50_000);

type Excess = readonly [what: string, command: string, text: string, says: RegExp];

const EXCESSES: readonly Excess[] = [
  ["file size", "lift", "*\n".repeat(2 ** 25 + 1), /larger than the limit/],
  ["lines in a file", "lift", program(" LR 1,2\n".repeat(7_000_000)), /limit of .* lines/],
  ["macro depth", "lift", program(macro(" M"), " M"), /nested more than/],
  ["macro calls that multiply", "lift", program(macro(" M", " M"), " M"), /nested more than/],
  ["COPY depth", "lift", program(" COPY EXCESS"), /copies itself/],
  ["conditional-assembly steps", "lift", program(".A ANOP", ENDLESS, " AGO .A"), /does not come to an end/],
  ["generated statements", "lift", program(".A ANOP", ENDLESS, " LR 1,2", " AGO .A"), /limit of .* statements/],
  ["a string that doubles", "lift", program("&S SETC 'A'", ".A ANOP", "&S SETC '&S&S'", " AGO .A"), /longer than|ACTR/],
  ["an operand that doubles", "lift", program(macro(" M &A&A"), " M A"), /longer than/],
  ["subscripts", "lift", program("&S(2000000000) SETA 1"), /subscript/],
  ["AINSERT", "lift", program(macro(".A AINSERT ' M',BACK", ENDLESS, " AGO .A"), " M"), /cards waiting/],
  ["nesting in an operand", "lift", program(continued(` LA 1,${nested("(", "1", ")")}`)), /nested|terms|longer/],
  ["nesting in conditional assembly", "lift", program(continued(`&N SETA ${nested("(", "1", ")")}`)), /nested/],
  ["module size", "lift", program(" DS 16000000X\n".repeat(200)), /the limit is 16777216/],
  ["duplicated constants", "lift", program(" DC 4000000A(*)"), /values/],
  ["nesting in WSL", "fmt", nested("DO ", "SKIP", " OD"), /nest/],
  [
    "storage at run time",
    "run",
    program(" LR 12,15", " USING P,12", " DROP 15", "A GETMAIN R,LV=4000", " B A"),
    /no room/,
  ],
  ["depth of calls", "run", program(" LINK EP=P"), /deep/],
  ["instructions run", "run --max-steps 50000000", program(" B *"), /limit/],
  ["lists in WSL", "run", "x := <1>; DO x := x ++ x OD", /too long|too large/],
];

export const measure: Benchmark = (scratch) =>
  EXCESSES.map(([what, command, text, says]): Figure => {
    const file = join(scratch, text.startsWith("P ") || what === "file size" ? "EXCESS.asm" : "EXCESS.wsl");
    writeFileSync(file, text);
    const more =
      command === "lift" ? ["--maclib", scratch, "--memory-limit", "1024", "--force", "-o", join(scratch, "out")] : [];
    const { seconds, messages } = costOfCommand([...command.split(" "), file, ...more], 1, [0, 1, 125, 255]);
    if (!says.test(messages) || !messages.includes(file) || /internal error|-limit allows/.test(messages))
      throw new Error(`${what}: the refusal is not as it should be:\n${messages.slice(0, 1000)}`);
    return { what, value: seconds, unit: "s", target: { atMost: 10 } };
  });
