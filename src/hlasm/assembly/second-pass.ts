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
  /** The bytes that instructions were given, for them to be compared with what a later ORG and DC leave. */
  readonly encoded: Uint8Array;

  constructor(context: Context, image: Image) {
    this.context = context;
    this.image = image;
    this.encoded = new Uint8Array(image.bytes.length);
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
        (fault) => {
          this.usings.failed = true;
          this.context.report(source, fault);
        },
      );
    if (failure) this.opaque(scope, 0, failure);
    else this.statements.push(directiveStatement(source, this.locate(scope.here)));
  }

  private instruction(scope: Scope, instruction: Instruction): void {
    const { source } = scope;
    const at = this.locate(scope.here);
    const length = instruction.template.length;
    if (at.dsect !== undefined) {
      const items = [{ type: "X", offset: at.offset, length, count: 1 }];
      this.statements.push(dataStatement({ source, reserved: true, literal: false }, at, length, items));
      return;
    }
    attempt(
      () => {
        const { bytes, operands } = encodeInstruction(instruction, scope, this);

        this.image.bytes.set(bytes, at.offset);
        this.encoded.set(bytes, at.offset);
        this.statements.push(instructionStatement(source, at, length, operands));
      },
      (fault) => {
        this.context.report(source, fault);
        this.opaque(scope, length, fault.message);
      },
    );
  }

  private filler({ source, here }: Scope, end: Value): void {
    const at = this.locate(here);
    this.statements.push(directiveStatement(source, at));
    if (at.dsect !== undefined) return;
    const generated = { ...source, label: "", operation: "BCR", operands: "0,0", remark: "" };
    for (let { offset } = at; offset < this.locate(end).offset; offset += 2) {
      this.image.bytes.set(NO_OPERATION, offset);
      this.statements.push(instructionStatement(generated, { offset }, 2, [ZERO, ZERO]));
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
    this.statements.push({
      ...directiveStatement(source, at),
      kind: "opaque",
      length,
      reason,
      mentions,
      amongData: false,
    });
  }

  private data(placed: PlacedData): void {
    const { source, runs, reserved, literal } = placed;
    const at = this.locate(placed.here);
    let items: readonly DataItem[] = [];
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
      items = items.concat(itemsOf(shapes, offset));
      end = offset + sizeOf(shapes);
      if (reserved || at.dsect !== undefined) continue;
      const fault = this.write(shapes, run.start, placed);
      if (fault instanceof UnknownValue) unresolved ??= fault.symbol;
      else if (fault && literal) unresolved ??= `=${source.operands}`;
      else failure ??= fault;
    }
    const length = end - at.offset;
    if (failure) this.opaque(placed, length, failure.message);
    else this.statements.push(dataStatement(placed, at, length, items, unresolved));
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

/** Each kind is built whole, in one literal, which keeps the statements of a large module small and alike. */
function instructionStatement(
  source: SourceStatement,
  at: Location,
  length: number,
  operands: readonly Operand[],
): Statement {
  const { line, label, operation, operands: operandText, remark, macro, builtIn } = source;
  return { kind: "instruction", line, label, operation, operandText, remark, macro, builtIn, at, length, operands };
}

function dataStatement(
  { source, reserved, literal }: Pick<PlacedData, "source" | "reserved" | "literal">,
  at: Location,
  length: number,
  items: readonly DataItem[],
  unresolved?: string,
): Statement {
  const { line, label, operation, operands: operandText, remark, macro, builtIn } = source;
  return {
    kind: "data",
    line,
    label,
    operation,
    operandText,
    remark,
    macro,
    builtIn,
    at,
    length,
    reserved,
    literal,
    items,
    unresolved,
  };
}

function directiveStatement(source: SourceStatement, at: Location): Extract<Statement, { kind: "directive" }> {
  const { line, label, operation, operands: operandText, remark, macro, builtIn } = source;
  return { kind: "directive", line, label, operation, operandText, remark, macro, builtIn, at };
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
