/** Prints a module as a listing: location, object code, line and statement, and then its sections. */

import { hexNumber } from "../wsl/hex.ts";
import type { Module, Section, Statement } from "./module.ts";

const BYTES_SHOWN = 8;
const HEADING = "   Loc  Object code        Addr1  Addr2    Line  Source statement";

/** A `+` after the line marks what a macro generated, and a `?` what could not be assembled. */
export function printListing(module: Module): string {
  const lines = [
    `Module ${module.name}, AMODE ${module.amode}, ${module.image.length} bytes`,
    "",
    HEADING,
    ...module.statements.map((statement) => printStatement(statement, module)),
    "",
    "Section   Start  Length",
    ...module.sections.map(printSection),
  ];
  return `${lines.map((line) => line.trimEnd()).join("\n")}\n`;
}

function printStatement(statement: Statement, module: Module): string {
  const line = String(statement.line).padStart(6);
  if (statement.kind === "comment") return `${line.padStart(47)}  *${statement.text}`;
  const { kind, at, label, operation, operandText, remark, macro } = statement;
  const literal = kind === "data" && statement.literal;
  const located = kind !== "directive" || /SECT$|^(START|COM|LOCTR|ORG|LTORG|CNOP)$/.test(operation);
  const mark = kind === "opaque" ? "?" : macro && !literal ? "+" : " ";
  const text = literal ? `${"".padEnd(15)}=${operandText}` : `${label.padEnd(8)} ${operation.padEnd(5)} ${operandText}`;
  return [
    located ? hex(at.offset, 6) : "".padEnd(6),
    "  ",
    objectCode(statement, module).padEnd(19),
    addresses(statement, module).padEnd(14),
    `${line}${mark} `,
    remark === "" ? text : `${text.padEnd(38)} ${remark}`,
  ].join("");
}

function objectCode(statement: Statement, { image }: Module): string {
  const hasBytes = statement.kind === "instruction" || (statement.kind === "data" && !statement.reserved);
  if (!hasBytes || statement.at.dsect !== undefined) return "";
  const bytes = image.subarray(statement.at.offset, statement.at.offset + Math.min(statement.length, BYTES_SHOWN));
  const digits = Array.from(bytes, (byte) => hex(byte, 2)).join("");
  return statement.kind === "instruction" ? digits.replace(/.{4}/g, "$& ") : digits;
}

/** The addresses of an instruction's operands, or the value of an EQU. */
function addresses(statement: Statement, { symbols }: Module): string {
  if (statement.kind === "instruction")
    return statement.operands
      .slice(0, 1)
      .concat(statement.operands.slice(1).filter((operand) => operand.target))
      .map(({ target }) => (target ? hex(target.offset, 6) : "".padEnd(6)))
      .join(" ");
  const value = statement.kind === "directive" && statement.operation === "EQU" && symbols.get(statement.label)?.value;
  if (value && value.kind === "absolute") return hex(value.value, 6);
  return value && value.kind === "location" ? hex(value.offset, 6) : "";
}

function printSection({ name, dummy, offset, length }: Section): string {
  return `${(name || "(none)").padEnd(8)} ${dummy ? " dummy" : hex(offset, 6)}  ${hex(length, 6)}`;
}

function hex(value: number, digits: number): string {
  return hexNumber(value >>> 0, digits);
}
