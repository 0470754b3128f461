/** Rewrites the addresses and places in a statement as the fields that they are. */

import { withShorterSource } from "../../../analysis/algebra/decimal-laws.ts";
import { constantValue } from "../../../analysis/algebra/lengths.ts";
import { constantOf, fromLinear, type Linear, linear, plus, remaining } from "../../../analysis/algebra/linear.ts";
import { knownAnywhere } from "../../../analysis/algebra/ranges.ts";
import { simplify } from "../../../analysis/algebra/simplify.ts";
import { EDITS, isCallOf } from "../../../analysis/algebra/traps.ts";
import { extentOf, type Lifted } from "../../../analysis/lifted.ts";
import { fixedExtent, isStored, recordPointer, STORAGE, type Stored } from "../../../analysis/storage.ts";
import type { Condition, Expr, Of, Place, Stmt, Term } from "../../../wsl/ast.ts";
import { addressOf, element, external, field, number, range, segment, string, variable } from "../../../wsl/build.ts";
import { looksHex } from "../../../wsl/hex.ts";
import type { Field } from "../../../wsl/layout.ts";
import { mapTerms } from "../../../wsl/statements.ts";
import { mapSubterms } from "../../../wsl/terms.ts";
import { fieldFor, fieldPointedAt, type Step, wasNamed } from "./fields.ts";

/** `bytes` reads and writes the place as bytes. `integer` is there too if the place is a whole binary field. */
type Named = Readonly<{ bytes: Place; integer?: Place }>;

const WRAPS: Readonly<Record<number, string>> = { 2: "wrap16", 4: "wrap", 8: "wrap64" };

const LONGEST_BLANKS = 12;

function withoutLongBlanks(value: Expr): Expr {
  if (value.kind !== "string" || !value.value.endsWith(" ".repeat(LONGEST_BLANKS + 1))) return value;
  const [text, length, blank] = [value.value.replace(/ +$/, ""), number(value.value.length), string(" ")];
  if (looksHex(text)) return value;
  return text === "" ? external("fill", blank, length) : external("padded", string(text), length, blank);
}

export class Namer {
  readonly #lifted: Lifted;
  readonly #records: ReadonlyMap<string, Field>;
  /** Those of the statement at hand. */
  #lines: readonly number[] = [];

  constructor(lifted: Lifted) {
    this.#lifted = lifted;
    this.#records = new Map(lifted.layout.records.map((record) => [record.name, record]));
  }

  statement(statement: Stmt): Stmt {
    this.#lines = statement.origin;
    if (statement.kind === "assign" && isStored(statement.target)) {
      const { bytes, integer } = this.#place(statement.target);
      const length = constantOf(statement.target.length) as number;
      return {
        ...statement,
        target: integer ?? bytes,
        value: this.#term(integer ? this.#asInteger(statement.value, length) : withoutLongBlanks(statement.value)),
      };
    }
    return mapTerms(statement, (term) => this.#term(term));
  }

  #asInteger(bytes: Expr, length: number): Expr {
    const [value] = isCallOf(bytes, "bytes") ? bytes.args : [];
    return simplify(
      value ? external(WRAPS[length] as string, value) : external("int", bytes),
      knownAnywhere(this.#lifted),
    );
  }

  #term<T extends Term>(term: T): T {
    return (this.#special(term) ?? mapSubterms(term, (part) => this.#term(part))) as T;
  }

  #special(term: Term): Term | undefined {
    if (isStored(term)) return this.#place(term).bytes;
    if (term.kind === "relation") return this.#equality(term);
    if (term.kind === "builtin" || (term.kind === "operation" && (term.operator === "+" || term.operator === "-")))
      return this.#address(linear(term)) ?? this.#distance(linear(term));
    if (term.kind !== "external") return undefined;
    const [operand] = term.args;
    if (!operand || !isStored(operand)) return undefined;
    if (term.name === "int") return this.#place(operand).integer;
    const pattern = EDITS.includes(term.name) ? fixedExtent(operand, this.#lifted) : undefined;
    const shorter =
      pattern && withShorterSource(term, this.#lifted.initial(pattern.offset, pattern.length), this.#lifted);
    return shorter && this.#term(shorter);
  }

  /** Binary fields are equal as bytes just when they are as numbers. */
  #equality(test: Of<"relation">): Condition | undefined {
    const asNumber = (side: Expr): Expr | undefined => {
      if (isStored(side)) return this.#place(side).integer;
      const value =
        typeof constantValue(side, this.#lifted) === "string"
          ? constantValue(external("int", side), this.#lifted)
          : undefined;
      return value === undefined || typeof value === "string" ? undefined : number(value);
    };
    const left =
      test.operator === "=" || test.operator === "<>" ? isStored(test.left) && asNumber(test.left) : undefined;
    const right = left && asNumber(test.right);
    return left && right ? { ...test, left, right } : undefined;
  }

  /** The terms of a sum besides the module's address, if that is one of them. */
  #indexOf(sum: Linear): Linear | undefined {
    const others = remaining(sum).filter(({ term, factor }) => !(factor === 1 && this.#lifted.isStart(term)));
    if (others.length === remaining(sum).length) return undefined;
    return { summands: others.map(({ term, factor }) => ({ term: this.#term(term), factor })), constant: 0 };
  }

  #address(sum: Linear): Expr | undefined {
    const index = this.#indexOf(sum);
    const path = index ? fieldPointedAt(sum.constant, this.#lines, this.#lifted) : [];
    const last = path.at(-1);
    if (!index || !last) return undefined;
    const place = placeOf(path, undefined);
    if (last.field.type === "file" && last.offset === 0 && index.summands.length === 0) return place;
    return fromLinear({ summands: [{ term: addressOf(place), factor: 1 }, ...index.summands], constant: last.offset });
  }

  /** How far a pointer has come from the start of a field. */
  #distance({ summands, constant }: Linear): Expr | undefined {
    const others = summands.filter(({ term, factor }) => !(factor === -1 && this.#lifted.isStart(term)));
    if (others.length === summands.length) return undefined;
    const start = [0, 1, 2].find((extra) => this.#lifted.fieldAt(extra - constant)?.offset === extra - constant);
    const path = fieldPointedAt((start ?? 0) - constant, this.#lines, this.#lifted);
    const last = path.at(-1);
    if (!last) return undefined;
    const named = others.map(({ term, factor }) => ({ term: this.#term(term), factor }));
    const from = { term: addressOf(placeOf(path, undefined)), factor: -1 };
    return fromLinear({ summands: [...named, from], constant: (start ?? 0) - last.offset });
  }

  #place(place: Stored): Named {
    const pointer = recordPointer(place);
    const length = this.#term(place.length);
    if (pointer && place.base.kind === "field") {
      const over = element(STORAGE, this.#term(pointer));
      const { summands, constant } = linear(place.start);
      const index = { summands: summands.map(({ term, factor }) => ({ term: this.#term(term), factor })), constant: 0 };
      const extent = { offset: constant - 1, length: summands.length === 0 ? (constantOf(length) ?? 1) : 1 };
      const path = fieldFor(this.#records.get(place.base.name), extent, this.#lines);
      return path.length > 0
        ? partOfField(path, over, index, length)
        : { bytes: segment(field(over, place.base.name), this.#term(place.start), length) };
    }

    const sum = linear(place.start);
    const index = this.#indexOf(sum);
    const fixedLength = index?.summands.length === 0 ? constantOf(length) : undefined;
    const path = !index
      ? []
      : fixedLength === undefined
        ? fieldPointedAt(sum.constant, this.#lines, this.#lifted)
        : fieldFor(this.#lifted.fieldAt(sum.constant), { offset: sum.constant, length: fixedLength }, this.#lines);
    const isSure = fixedLength !== undefined || index?.summands.length === 0 || wasNamed(path, this.#lines);
    return index && path.length > 0 && isSure
      ? partOfField(path, undefined, index, length)
      : { bytes: segment(STORAGE, this.#term(place.start), length) };
  }
}

/** `over` is what a record is laid over. */
function placeOf(path: readonly Step[], over: Place | undefined): Place {
  return path.reduce<Place | undefined>(
    (base, step) => (base ? field(base, step.field.name) : variable(step.field.name)),
    over,
  ) as Place;
}

function partOfField(path: readonly Step[], over: Place | undefined, index: Linear, length: Expr): Named {
  const { field: last, offset } = path.at(-1) as Step;
  const whole = placeOf(path, over);
  const count = constantOf(length);
  const isFixed = index.summands.length === 0;
  const start = fromLinear({ summands: index.summands, constant: offset + 1 });
  const bytes = isFixed && count ? range(whole, start, plus(start, count - 1)) : segment(whole, start, length);
  const asOne = (place: Place): Named =>
    last.type === "binary" ? { bytes, integer: place } : { bytes: last.type === "file" ? bytes : place };

  if (!last.count) return isFixed && offset === 0 && count === last.length ? asOne(whole) : { bytes };
  if (isFixed && offset === 0 && count === extentOf(last) && last.type !== "binary") return { bytes: whole };
  if (count !== last.length || offset % count !== 0) return { bytes };
  if (index.summands.some(({ factor }) => factor % count !== 0)) return { bytes };
  const summands = index.summands.map(({ term, factor }) => ({ term, factor: factor / count }));
  return asOne(element(whole, fromLinear({ summands, constant: offset / count + 1 })));
}
