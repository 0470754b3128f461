/** Literals (=F'4', =C'AB', =A(X)) as values. One that is stored into, or whose address is needed, stays a field. */
import { libraryCall, sum } from "../../machine/instructions/fold.ts";
import type { Block, Expr, Term } from "../../wsl/ast.ts";
import { assign, external, number } from "../../wsl/build.ts";
import type { Relocation } from "../../wsl/layout.ts";
import { library, procedures } from "../../wsl/library/index.ts";
import { rewriteStatements } from "../../wsl/statements.ts";
import { isPlace } from "../../wsl/terms.ts";
import { type Code, numberAt } from "../code/code.ts";
import { imageOffset, type Located, type Reference } from "../code/step.ts";
import type { Extent } from "../layout/extent.ts";
import { shapeOf } from "../layout/shape.ts";
import type { Names } from "../names.ts";
import type { Spelling } from "./spelling.ts";

type Literal = Extract<Located, { kind: "data" }>;

/** The number that a literal's bytes were written as: in binary, or in decimal with as few bytes as will hold it. */
type Reading = Readonly<{ signed?: Expr; unsigned?: Expr; decimal?: Expr; isShortest?: boolean }>;

export class Literals {
  readonly #code: Code;
  readonly #spelling: Spelling;
  readonly #address: (offset: number) => Expr;
  readonly #relocations = new Map<number, Relocation[]>();
  readonly #storedInto = new Set<Literal>();
  /** Those that are needed in storage, with the lines that need them. */
  readonly #kept = new Map<Literal, number[]>();
  readonly #readings = new WeakMap<Expr, Reading>();

  constructor(code: Code, spelling: Spelling, address: (offset: number) => Expr) {
    this.#code = code;
    this.#spelling = spelling;
    this.#address = address;
    for (const relocation of code.module.relocations)
      for (let at = relocation.offset; at < relocation.offset + relocation.length; at++)
        this.#relocations.set(at, [...(this.#relocations.get(at) ?? []), relocation]);
    for (const reference of code.steps.flatMap((step) => step.references)) {
      const literal = reference.written ? this.#literalOf(reference) : undefined;
      if (literal) this.#storedInto.add(literal);
    }
  }

  #literalOf(reference: Reference): Literal | undefined {
    const statement = this.#code.statementAt(imageOffset(reference) ?? -1);
    return statement?.kind === "data" && statement.literal ? statement : undefined;
  }

  /** Whether the word at `offset` is the address of something in another module. */
  isExternal(offset: number): boolean {
    return this.#relocations.get(offset)?.some((relocation) => relocation.external !== undefined) ?? false;
  }

  /** The values of an operand's bytes, if it is a literal that can be inlined. */
  placeOf(
    reference: Reference,
    line: number,
    varies: boolean,
  ): ((offset: number, length: Expr) => Expr | undefined) | undefined {
    const literal = this.#literalOf(reference);
    const start = imageOffset(reference);
    if (!literal || start === undefined) return undefined;
    const keep = (): undefined => {
      this.#kept.set(literal, [...(this.#kept.get(literal) ?? []), line]);
    };
    const fits = start + reference.length <= literal.at.offset + literal.length;
    if (varies || !fits || reference.asAddress || reference.registers.length > 0 || this.#storedInto.has(literal))
      return keep();
    return (offset, length) =>
      (length.kind === "number" ? this.#valueOf(literal, start + offset, Number(length.value)) : undefined) ?? keep();
  }

  #valueOf(literal: Literal, offset: number, length: number): Expr | undefined {
    const { image } = this.#code.module;
    const relocations = new Set(Array.from({ length }, (_, at) => this.#relocations.get(offset + at) ?? []).flat());
    if (relocations.size > 0) return this.#addressIn([...relocations], offset, length);
    const bytes = image.subarray(offset, offset + length);
    const type = literal.items[0]?.type.charAt(0) ?? "X";
    const value = this.#spelling.bytes(bytes, type === "C");
    if ("FHAY".includes(type)) this.#readings.set(value, binaryReading(bytes));
    if (type === "P") this.#readings.set(value, decimalReading(bytes));
    return value;
  }

  #addressIn([relocation, ...others]: readonly Relocation[], offset: number, length: number): Expr | undefined {
    const isWhole = relocation?.offset === offset && relocation.length === length && length <= 4;
    if (!isWhole || others.length > 0 || relocation.sign < 0 || relocation.weak) return undefined;
    const addend = numberAt(this.#code.module.image, offset, length) | 0;
    const address = relocation.external
      ? sum([external("entry_address", this.#spelling.quoted(relocation.external)), number(addend)])
      : this.#address(addend);
    const value = external("bytes", address, number(length));
    if (length === 4 && addend < 2 ** 30) this.#readings.set(value, { signed: address });
    return value;
  }

  /** Turns a literal's bytes into its number, where the number is what a function takes from them. */
  asNumber(term: Term): Term {
    if (term.kind !== "external") return term;
    const reading = term.args[0] && this.#readings.get(term.args[0]);
    if (term.name === "int") return reading?.signed ?? term;
    if (term.name === "uint") return reading?.unsigned ?? term;
    if (term.name === "dec") return reading?.decimal ?? term;
    // Only a function that checks its operand as packed reads it as a number. `compare` takes bytes as they are.
    const { parameters = [], traps } = library.get(term.name) ?? {};
    if (!traps?.includes("S0C7")) return term;
    const args = term.args.map((arg, index) => {
      const { decimal, isShortest } = this.#readings.get(arg) ?? {};
      // How many leading zeros a multiplicand needs depends on the length of the multiplier.
      return parameters[index] === "decimal" && decimal && (isShortest || term.name !== "mp") ? decimal : arg;
    });
    return args.some((arg, index) => arg !== term.args[index]) ? { ...term, args } : term;
  }

  /** A field for each literal that is needed in storage. */
  extents(names: Names): Extent[] {
    return [...this.#kept].flatMap(([literal, lines]) => {
      const [first, ...others] = literal.items;
      if (!first) return [];
      const usedAt = [...new Set(lines)].sort((a, b) => a - b);
      const place = {
        name: names.fresh(stemOf(literal.operandText)),
        offset: literal.at.offset,
        line: usedAt[0] ?? literal.line,
      };
      return [{ ...place, ...shapeOf([first, ...others]), initialised: true, usedAt }];
    });
  }
}

/** A text is named for its first words. */
function stemOf(operand: string): string {
  const words = /^=?\d*C(?:L\d+)?'(.*)'$/i.exec(operand)?.[1]?.match(/[A-Z0-9]+/gi) ?? [];
  return ["literal", ...words.slice(0, 3)].join("_").toLowerCase();
}

function binaryReading(bytes: Uint8Array): Reading {
  const value = bytes.reduce((total, byte) => (total << 8n) | BigInt(byte), 0n);
  return { signed: number(BigInt.asIntN(8 * bytes.length, value)), unsigned: number(value) };
}

/** Negative zero has no integer, so it keeps its bytes. */
function decimalReading(bytes: Uint8Array): Reading {
  const nibbles = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const [, digits, sign] = /^(\d+)([cd])$/.exec(nibbles) ?? [];
  if (digits === undefined || (sign === "d" && BigInt(digits) === 0n)) return {};
  return {
    decimal: number(BigInt(sign === "d" ? `-${digits}` : digits)),
    isShortest: bytes.length === 1 || bytes[0] !== 0,
  };
}

/** A value overlaps nothing, so a procedure on storage that is given one is its pure twin. */
export function withPureTwins(block: Block): Block {
  return rewriteStatements(block, (statement) => {
    if (statement.kind !== "service") return statement;
    const [[source], [target]] = [statement.args, statement.results];
    const twin = procedures.get(statement.name)?.twin;
    if (!twin || !source || target?.kind !== "segment" || isPlace(source)) return statement;
    const args = twin.args.map((part) => (part === "source" ? source : part === "target" ? target : target.length));
    return [assign(target, twin.name ? libraryCall(twin.name, args) : source, statement.origin)];
  });
}
