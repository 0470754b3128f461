/** The second pass follows the USINGs, writes the object bytes, and describes each statement for the translator. */
import type { Instruction } from "../../machine/instruction.ts";
import type { DataItem, Location, Operand, Statement } from "../module.ts";
import type { SourceStatement } from "../source/statement.ts";
import { locate } from "./addresses.ts";
import { numericAttributes, type Shape, sizeOf } from "./constant-shapes.ts";
import { type Writer, writeConstant } from "./constants.ts";
import type { Context, Scope } from "./context.ts";
import { UnknownValue } from "./evaluate.ts";
import { attempt, Fault } from "./fault.ts";
import type { Image } from "./image.ts";
import { encodeInstruction } from "./instructions.ts";
import type { Placed, PlacedData } from "./placed.ts";
import { drop, pop, push, using } from "./using-directives.ts";
import { Usings } from "./usings.ts";
import { displaced, type Value } from "./value.ts";

const USING_DIRECTIVES = new Map([
  ["USING", using],
  ["DROP", drop],
  ["PUSH", push],
  ["POP", pop],
]);

const NO_OPERATION = [0x07, 0x00];
const ZERO: Operand = { text: "0", symbols: [] };

export class SecondPass implements Writer {
  readonly context: Context;
  readonly image: Image;
  readonly usings = new Usings();
  readonly statements: Statement[] = [];
  /** The bytes that each instruction was given, which a later ORG and DC may write over. */
  readonly encodings = new Map<Statement, readonly number[]>();

  constructor(context: Context, image: Image) {
    this.context = context;
    this.image = image;
  }

  assemble(placed: Placed): void {
    if (placed.kind === "comment") this.statements.push(placed);
    else if (placed.kind === "directive") this.directive(placed);
    else if (placed.kind === "instruction") this.instruction(placed, placed.instruction);
    else if (placed.kind === "data") this.data(placed);
    else if (placed.kind === "filler") this.filler(placed, placed.end);
    else this.opaque(placed, placed.length, placed.reason);
  }

  private directive(scope: Scope): void {
    const { source } = scope;
    const failure = this.context.failedOrigins.get(source);
    const obey = USING_DIRECTIVES.get(source.operation);
    if (obey)
      attempt(
        () => obey(scope, this),
        (fault) => this.context.report(source, fault),
      );
    if (failure) this.opaque(scope, 0, failure);
    else this.statements.push(described(source, { kind: "directive", at: this.locate(scope.here) }));
  }

  private instruction(scope: Scope, instruction: Instruction): void {
    const { source } = scope;
    const at = this.locate(scope.here);
    const length = instruction.template.length;
    if (at.dsect !== undefined) {
      const items = [{ type: "X", offset: at.offset, length, count: 1 }];
      this.statements.push(described(source, { kind: "data", at, length, reserved: true, literal: false, items }));
      return;
    }
    attempt(
      () => {
        const { bytes, operands } = encodeInstruction(instruction, scope, this);
        const statement = described(source, { kind: "instruction", at, length, operands } as const);
        this.image.bytes.set(bytes, at.offset);
        this.statements.push(statement);
        this.encodings.set(statement, bytes);
      },
      (fault) => {
        this.context.report(source, fault);
        this.opaque(scope, length, fault.message);
      },
    );
  }

  private filler({ source, here }: Scope, end: Value): void {
    const at = this.locate(here);
    this.statements.push(described(source, { kind: "directive", at }));
    if (at.dsect !== undefined) return;
    const generated = { ...source, label: "", operation: "BCR", operands: "0,0", remark: "" };
    for (let { offset } = at; offset < this.locate(end).offset; offset += 2) {
      this.image.bytes.set(NO_OPERATION, offset);
      this.statements.push(
        described(generated, { kind: "instruction", at: { offset }, length: 2, operands: [ZERO, ZERO] }),
      );
    }
  }

  private opaque({ source, here }: Scope, length: number, reason: string): void {
    const at = this.locate(here);
    // An earlier statement may have written here, before an ORG.
    if (at.dsect === undefined) this.image.bytes.fill(0, at.offset, at.offset + length);
    const words = source.operands
      .replace(/\b[LTSI]'(?=[A-Z$#@_])|\w?'[^']*'/gi, " ")
      .toUpperCase()
      .match(/[\w$#@]+(?![\w$#@=])/g);
    const mentions = [...new Set(words)].filter((word) => this.context.symbols.has(word));
    this.statements.push(described(source, { kind: "opaque", at, length, reason, mentions, amongData: false }));
  }

  private data(placed: PlacedData): void {
    const { source, runs, reserved, literal } = placed;
    const at = this.locate(placed.here);
    const items: DataItem[] = [];
    let end = at.offset;
    let unresolved: string | undefined;
    let failure: Fault | undefined;
    for (const run of runs) {
      const shapes = this.context.resolver.get(run.shapes);
      if (shapes instanceof Fault) {
        // With no size it maps nothing, and what follows it is misplaced.
        this.opaque(placed, end - at.offset, shapes.message);
        return;
      }
      const { offset } = this.locate(run.start);
      items.push(...itemsOf(shapes, offset));
      end = offset + sizeOf(shapes);
      if (reserved || at.dsect !== undefined) continue;
      const fault = this.write(shapes, run.start, placed);
      if (fault instanceof UnknownValue) unresolved ??= fault.symbol;
      else if (fault && literal) unresolved ??= `=${source.operands}`;
      else failure ??= fault;
    }
    const length = end - at.offset;
    if (failure) this.opaque(placed, length, failure.message);
    else this.statements.push(described(source, { kind: "data", at, length, reserved, literal, items, unresolved }));
  }

  private write(shapes: readonly Shape[], start: Value, { source, scope }: PlacedData): Fault | undefined {
    const first = 8 * this.locate(start).offset;
    let bits = 0;
    return attempt<Fault | undefined>(
      () => {
        for (const shape of shapes) {
          writeConstant(shape, first + bits, scope ?? { source, here: displaced(start, bits >> 3) }, !scope, this);
          for (const width of shape.widths) bits += shape.count * width;
        }
        return undefined;
      },
      (fault) => {
        this.context.report(scope?.source ?? source, fault);
        return fault;
      },
    );
  }

  private locate(value: Value): Location {
    return locate(this.context.settle(value)) ?? { offset: 0 };
  }
}

function described<const T extends object>(source: SourceStatement, facts: T) {
  const { line, label, operation, operands, remark, macro, builtIn } = source;
  return Object.assign(facts, { line, label, operation, operandText: operands, remark, macro, builtIn });
}

function itemsOf(shapes: readonly Shape[], offset: number): DataItem[] {
  const [shape] = shapes;
  if (!shape) return [];
  const { constant, count, widths } = shape;
  if (constant.inBits) return [{ type: "B", offset, length: sizeOf(shapes), count: 1 }];
  const type = constant.type.charAt(0);
  const scale = type === "P" || type === "Z" ? numericAttributes(constant, 1).scale || undefined : undefined;
  const [width = 8] = widths;
  if (count === 0 || widths.every((other) => other === width))
    return [{ type, offset, length: width / 8, count: count * widths.length, scale }];
  if (count > 1) return [{ type: "X", offset, length: sizeOf(shapes) / count, count }];
  let next = offset;
  return widths.map((bits) => {
    next += bits / 8;
    return { type, offset: next - bits / 8, length: bits / 8, count: 1 };
  });
}
