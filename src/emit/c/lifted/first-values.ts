/** Statements that give a module's storage its first contents, in the terms in which the source declared them. */
import { extentOf } from "../../../analysis/lifted.ts";
import { DCB, DCB_LENGTH, MACRF, NO_ADDRESS, RECFM, recordFormatBits } from "../../../machine/system/dcb.ts";
import { codePage } from "../../../wsl/code-page.ts";
import { looksHex } from "../../../wsl/hex.ts";
import type { Field } from "../../../wsl/layout.ts";
import { callOf, type Part, quoted, remark } from "../text.ts";
import { storingLiteral } from "./assignments.ts";
import type { Context } from "./context.ts";
import { elementOf, operandText } from "./places.ts";
import { endOf } from "./structs.ts";

type Source = Pick<Context, "lifted" | "structs">;

/** Bytes of the image at `start`, which are `offset` bytes into an operand of `size` bytes. */
type Stretch = Readonly<{ operand: string; size: number; offset: number; start: number; length: number }>;

/** A run of one byte that is this long gets a statement of its own. */
const LONG_RUN = 48;
const DIGITS_PER_LINE = 80;
const MOST_ELEMENTS = 300;

const hexAt = ({ lifted }: Source, start: number, length: number): string =>
  lifted.layout.image.slice(2 * start, 2 * (start + length)).toUpperCase();

const isZero = (digits: string): boolean => !/[^0]/.test(digits);
const isUniform = (digits: string): boolean => digits === digits.slice(0, 2).repeat(digits.length / 2);

export function firstValues(source: Source): Part[] {
  const gaps: Part[] = [];
  const fields = ofMembers(source, "*ws", source.structs.root, 0, (stretch) => {
    gaps.push(...ofBytes(source, stretch).map((statement) => `${statement};`));
    return [];
  });
  const heading = remark(
    "Between the fields lay instructions and literals. They never run, but a pointer may read them.",
  );
  return [...fields, gaps.length > 0 ? [fields.length > 0 ? "" : [], heading, gaps] : []];
}

const allOf = (operand: string, start: number, length: number): Stretch => ({
  operand,
  size: length,
  offset: 0,
  start,
  length,
});

function ofMembers(
  source: Source,
  text: string,
  parent: Field,
  start: number,
  unnamed: (stretch: Stretch) => Part[],
): Part[] {
  const prefix = text === "*ws" ? "ws->" : `${text}.`;
  const gap = (offset: number, length: number): Part[] => {
    const filler = source.structs.filler(parent, offset, length);
    if (filler) return unnamed(allOf(prefix + filler, start + offset, length));
    return unnamed({ operand: callOf("whole", text), size: parent.length, offset, start: start + offset, length });
  };
  const parts: Part[][] = [];
  let reached = 0;
  for (const { field, member } of source.structs.members(parent)) {
    if (field.offset < reached) continue;
    parts.push(gap(reached, field.offset - reached), ofField(source, prefix + member, field, start + field.offset));
    reached = endOf(field);
  }
  return [...parts.flat(), ...gap(reached, parent.length - reached)];
}

function ofField(source: Source, text: string, field: Field, start: number): Part[] {
  const size = extentOf(field);
  const digits = hexAt(source, start, size);
  if (isZero(digits)) return [];
  const operand = operandText(source, text, field);
  const placed = (statement: string): Part => ({ text: `${statement};`, origin: [field.line] });
  const bytes = (stretch = allOf(operand, start, size)): Part[] => ofBytes(source, stretch).map(placed);
  const typed = field.count === undefined && ofType(source, operand, field, start);
  if (typed) return [placed(typed)];
  if (isUniform(digits)) return bytes();
  if (field.count === undefined)
    return source.structs.isStruct(field) ? ofMembers(source, text, field, start, bytes) : bytes();

  const first = digits.slice(0, 2 * field.length);
  if (field.count > 1 && digits === first.repeat(field.count))
    return [placed(callOf("fill_with", operand, `hex("${first}")`))];
  if (field.count > MOST_ELEMENTS || field.length === 1) return bytes();
  const element = (_: unknown, index: number): Part[] =>
    ofField(source, `${text}[${index}]`, elementOf(field), start + index * field.length);
  return Array.from({ length: field.count }, element).flat();
}

function ofType(source: Source, operand: string, field: Field, start: number): string | undefined {
  const digits = hexAt(source, start, field.length);
  if (field.type === "file" && field.length === DCB_LENGTH) return ofDcb(source, operand, start);
  if (field.type === "binary" && field.length <= 4)
    return callOf("set_int", operand, binaryText(source, digits, start));
  const [, magnitude, sign] = (field.type === "packed" && /^0*(\d{1,18})([CD])$/.exec(digits)) || [];
  if (magnitude === undefined || (sign === "D" && magnitude === "0")) return undefined;
  return callOf("set_packed", operand, sign === "D" ? `-${magnitude}` : magnitude);
}

/** An address constant holds an offset until the loader adds the module's address. */
function binaryText({ lifted, structs }: Source, digits: string, start: number): string {
  const value = Number(BigInt.asIntN(4 * digits.length, BigInt(`0x${digits}`)));
  const relocation = lifted.relocations.get(start);
  const offset = value & 0x7fffffff;
  const target = relocation && !relocation.external && digits.length === 8 ? lifted.fieldAt(offset) : undefined;
  const member = target && structs.children(structs.root).get(target.name)?.member;
  if (!target || !member) return `${value}`;
  const further = offset > target.offset ? ` + ${offset - target.offset}` : "";
  const text = `OFFSET(struct storage, ${member})${further}`;
  return value < 0 ? `${text} + 0x80000000` : text;
}

const ACCESS: ReadonlyMap<number, readonly string[]> = new Map([
  [0, ["", ""]],
  [MACRF.queued | MACRF.move, ["GM", "PM"]],
  [MACRF.queued | MACRF.locate, ["GL", "PL"]],
  [MACRF.basic, ["R", "W"]],
]);

/** What the runtime's define_dcb makes. A dot stands for a digit that its operands decide. */
const DEFINED_DCB = /^0{47}10{4}40000000000100.{8}000000.{16}0200.{4}000000010000000100{3}.{4}0{36}.{4}0{24}$/;

function ofDcb(source: Source, operand: string, start: number): string | undefined {
  const number = (offset: number, length: number): number => Number.parseInt(hexAt(source, start + offset, length), 16);
  const ddname = codePage(source.lifted.layout.codePage)
    .decode(source.lifted.initial(start + DCB.ddname, 8))
    .trimEnd();
  const macrf = [0, 1].map((side) => ACCESS.get(number(DCB.macrf + side, 1))?.[side]);
  const bits = number(DCB.recfm, 1);
  const recfm = Array.from("FVBSTAM")
    .filter((letter) => bits & RECFM[letter as keyof typeof RECFM])
    .join("");
  const eodad = number(DCB.eodad, 4);
  const isPlain =
    /^[A-Z0-9@#$]*$/.test(ddname) && !macrf.includes(undefined) && (recordFormatBits(recfm) ?? 0) === bits && eodad > 0;
  if (!isPlain || !DEFINED_DCB.test(hexAt(source, start, DCB_LENGTH))) return undefined;
  const operands = {
    ddname: quoted(ddname),
    macrf: quoted(macrf.filter(Boolean).join(",")),
    recfm: recfm && quoted(recfm),
    lrecl: number(DCB.lrecl, 2),
    blksize: number(DCB.blksize, 2),
    eodad: eodad !== NO_ADDRESS && eodad,
  };
  const given = Object.entries(operands).flatMap(([name, value]) => (value ? `.${name} = ${value}` : []));
  return callOf("define_dcb", operand, ...given);
}

/** Cuts out the long runs of one byte, but for the blanks that end some text. */
function piecesOf(digits: string): [from: number, to: number][] {
  const pieces: [number, number][] = [];
  const length = digits.length / 2;
  const same = (x: number, y: number): boolean =>
    digits[2 * x] === digits[2 * y] && digits[2 * x + 1] === digits[2 * y + 1];
  let from = 0;
  for (let run = 0, at = 1; at <= length; at++) {
    if (at < length && same(at, run)) continue;
    const pads = at === length && run > from && digits.endsWith("40") && length <= 256;
    if (at - run >= LONG_RUN && !pads) {
      pieces.push([from, run], [run, at]);
      from = at;
    }
    run = at;
  }
  pieces.push([from, length]);
  return pieces;
}

function inHex(digits: string): string {
  const lines = digits.match(new RegExp(`.{1,${DIGITS_PER_LINE}}`, "g")) ?? [];
  return lines.length > 1 ? `hex(${lines.map((line) => `\n"${line}"`).join("")})` : `hex("${digits}")`;
}

/** A message between a few bytes that are not text, such as its length. */
const MESSAGE = /^(.{0,8}?)([ -~]{6,})(.{0,8})$/s;

function ofBytes(source: Source, { operand, size, offset, start, length }: Stretch): string[] {
  const { lifted } = source;
  return piecesOf(hexAt(source, start, length)).flatMap(([from, to]) => {
    const digits = hexAt(source, start + from, to - from);
    if (isZero(digits)) return [];
    const target = to - from === size ? operand : callOf("part", operand, `${offset + from}`, `${to - from}`);
    const text = codePage(lifted.layout.codePage).decode(lifted.initial(start + from, to - from));
    if (/^[ -~]*$/.test(text) && !looksHex(text)) return storingLiteral(source, target, text);
    if (to - from > 1 && isUniform(digits)) return callOf("fill_with", target, inHex(digits.slice(0, 2)));
    const [, before = "", message, after = ""] = MESSAGE.exec(text) ?? [];
    if (!message) return callOf("move", target, inHex(digits));
    const pieces = [
      before && inHex(digits.slice(0, 2 * before.length)),
      quoted(message),
      after && inHex(digits.slice(-2 * after.length)),
    ];
    return callOf(
      "move",
      target,
      pieces.filter(Boolean).reduce((x, y) => callOf("joined", x, y)),
    );
  });
}
