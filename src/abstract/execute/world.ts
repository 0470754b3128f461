/** What stays fixed while a module is executed symbolically: its code, fields and files. */

import { AREA } from "../../machine/system/memory.ts";
import type { Block, Expr } from "../../wsl/ast.ts";
import { codePage } from "../../wsl/code-page.ts";
import { digitsOfLiteral, hexOf } from "../../wsl/hex.ts";
import type { Field, Layout } from "../../wsl/layout.ts";
import { giveUp } from "../obstacle.ts";
import { number } from "../terms/integers.ts";
import type { Label } from "../terms/labels.ts";
import { recordOf } from "../terms/lists.ts";
import { type Term, unknown } from "../terms/term.ts";
import { join, slice, text } from "../terms/text.ts";
import { flatten, type Instruction } from "./code.ts";
import type { Span } from "./memory.ts";
import { contentOf, PARAMETER_LIST, parameterAt } from "./parameters.ts";

export const ORIGIN = AREA.modules;

/** Addresses that stand for the system's buffers, and for storage that is obtained. */
export const BUFFERS = 0x800000;
const BUFFER_SIZE = 0x8000;
export const HEAP = 0x400000;

/** What earlier calls may have changed: stretches of the module, and variables. */
export type Stale = Readonly<{ spans: readonly Span[]; variables: readonly string[] }>;

export const USED_REGISTER = "a register that a system service has used";
const STALE = "what an earlier call left";

export type DataFile = Readonly<{
  name: string;
  ddname: string;
  dcb: number;
  length: number;
  buffer: number;
  record: Term;
  /** If it stands for one of the caller's parameters, which. */
  parameter?: number;
}>;

/** Storage that an earlier loop filled, an entry to each record of `list`. Its first slot stands for any entry. */
export type Table = Readonly<{ name: string; base: number; stride: number; capacity: number; list: Term }>;

export class World {
  readonly layout: Layout;
  readonly code: readonly Instruction[];
  readonly fields: ReadonlyMap<string, Field>;
  readonly tables: Table[] = [];
  /** Names for the slices of records. The first wins. */
  readonly fieldNames = new Map<Term, string>();
  readonly outputs = new Set<DataFile>();
  readonly inputs = new Set<DataFile>();
  /** Off while a loop runs from its first state, where a total is just its first item. */
  namesValues = true;
  /** Works out what earlier loops left in a value. */
  settle: (term: Term) => Term = (term) => term;
  readonly #files = new Map<number, DataFile>();
  readonly #assignments = new Map<string, number>();
  readonly #image: string;

  readonly #stale: Stale;

  constructor(program: Block, layout: Layout, stale: Stale = { spans: [], variables: [] }) {
    this.#stale = stale;
    this.layout = layout;
    this.code = flatten(program);
    this.fields = new Map(layout.fields.map((field) => [field.name, field]));
    this.#image = relocated(layout);
    const targets = new Set(this.code.flatMap((step) => (step.kind === "assign" ? step.assigns : [])));
    for (const { target } of targets)
      for (const name of namesIn(target)) this.#assignments.set(name, (this.#assignments.get(name) ?? 0) + 1);
    for (const { name, type, fields = [] } of layout.fields)
      for (const part of type === "record" && fields.length > 2 ? [] : fields)
        this.#assignments.set(part.name, this.#assignments.get(name) ?? 0);
  }

  literal(value: string): Term {
    const hex = digitsOfLiteral(value);
    return text(hex?.toUpperCase() ?? hexOf(codePage(this.layout.codePage).encode(value)));
  }

  labelFor(name: string, line: number): Label {
    const isScratch = /^(r\d+|temporary)(_|$)|^ |^..?$/.test(name);
    const uses = this.#assignments.get(name) ?? 0;
    return {
      name: name.replace(/_value(_\d+)?$/, ""),
      line,
      rank: isScratch ? 99 : uses > 3 ? uses : 0,
    };
  }

  /** What storage holds when the module is entered. */
  loaded = ({ start, end }: Span): Term => {
    const parameter = parameterAt({ start, end });
    if (parameter) return contentOf(this.parameter(parameter), { start, end });
    const stale = this.#stale.spans.find((span) => span.start < end && span.end > start);
    if (stale) {
      const [first, last] = [Math.max(start, stale.start), Math.min(end, stale.end)];
      const around = (from: number, to: number): Term[] => (from < to ? [this.loaded({ start: from, end: to })] : []);
      return join([...around(start, first), unknown(STALE, "text", 2 * (last - first), first), ...around(last, end)]);
    }
    const [from, to] = [2 * (start - ORIGIN), 2 * (end - ORIGIN)];
    if (from < 0 || to > this.#image.length) return unknown("storage outside the module", "text", to - from, start);
    const hex = this.#image.slice(from, to);
    if (!hex.includes("?")) return text(hex);
    const foreign = unknown("the address of another module", "text", hex.length, start);
    return join(
      [...hex.matchAll(/\?+|[^?]+/g)].map(({ 0: run, index }) =>
        run[0] === "?" ? slice(foreign, index, run.length) : text(run),
      ),
    );
  };

  /** Notes that a parameter is used. */
  parameter(file: DataFile): DataFile {
    const known = [...this.inputs].find(({ name }) => name === file.name) ?? file;
    this.inputs.add(known);
    return known;
  }

  firstValue(name: string): Term {
    if (this.#stale.variables.includes(name)) return unknown(`${STALE} in ${name}`);
    const { statics, entries } = this.layout;
    const entry = entries[0]?.offset ?? 0;
    const known: Readonly<Record<string, number>> = {
      ...{ r13: AREA.saveAreas, r14: AREA.returnAddress, return_address: AREA.returnAddress },
      ...{ r15: ORIGIN + entry, r1: PARAMETER_LIST, entry_point: entry, ...statics },
    };
    if (Object.hasOwn(known, name)) return number(known[name] ?? 0);

    return /^r\d+$/.test(name) ? unknown(`what its caller left in ${name.toUpperCase()}`) : number(0);
  }

  fileAt(address: Term, line: number): DataFile {
    const dcb = address.op === "number" ? Number(address.value & 0xffffffn) : 0;
    const known = this.#files.get(dcb);
    if (known) return known;
    const binding = this.layout.files.find(({ offset }) => ORIGIN + offset === dcb);
    if (!binding) giveUp("it uses a DCB that is not fixed in the module", line);
    const { ddname, recordLength: length, variable } = binding;
    if (variable) giveUp(`${ddname} has records of varying length`, line);
    if (!length) giveUp(`the record length of ${ddname} is not known`, line);
    const others = [...this.#files.values()];
    if (others.some((other) => other.ddname === ddname)) giveUp(`two DCBs name ${ddname}`, line);
    const name = this.fieldsAt(dcb).find((field) => field.type === "file")?.name ?? `file_${others.length + 1}`;
    const file = {
      name,
      ddname,
      dcb,
      length,
      buffer: BUFFERS + BUFFER_SIZE * others.length,
      record: recordOf(name, 2 * length),
    };
    this.#files.set(dcb, file);
    return file;
  }

  /** The fields that overlap a stretch of storage, outermost first, with addresses for offsets. */
  fieldsAt(start: number, end = start + 1, fields = this.layout.fields, base: number = ORIGIN): Field[] {
    return fields.flatMap((field) => {
      const offset = base + field.offset;
      if (offset >= end || offset + field.length * (field.count ?? 1) <= start) return [];
      return [{ ...field, offset }, ...this.fieldsAt(start, end, field.fields ?? [], offset)];
    });
  }
}

function namesIn(place: Expr): string[] {
  const own = place.kind === "variable" || place.kind === "field" ? [place.name] : [];
  return "base" in place ? [...own, ...namesIn(place.base)] : own;
}

/** The image at its origin, in hexadecimal, with question marks for what only the loader knows. */
function relocated({ image, relocations }: Layout): string {
  let hex = image.toUpperCase();
  for (const { offset, length, sign, external } of relocations) {
    const old = hex.slice(2 * offset, 2 * (offset + length));
    const moved = (): string => BigInt.asUintN(8 * length, BigInt(`0x${old}`) + BigInt(sign * ORIGIN)).toString(16);
    const value = external !== undefined || old.includes("?") ? "?".repeat(2 * length) : moved().toUpperCase();
    hex = hex.slice(0, 2 * offset) + value.padStart(2 * length, "0") + hex.slice(2 * (offset + length));
  }
  return hex;
}
