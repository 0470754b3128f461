/** The first pass gives each statement its place and defines the symbols. The macro expander drives it. */
import type { Instruction } from "../../machine/instruction.ts";
import { findInstruction } from "../../machine/instructions/table.ts";
import type { Diagnostic } from "../module.ts";
import type { Assembler, Attributes, SourceStatement } from "../source/statement.ts";
import { attributesOfStatement, attributesOfSymbol } from "./attributes.ts";
import type { Context } from "./context.ts";
import { type Directive, directives } from "./directives.ts";
import { attempt } from "./fault.ts";
import { parseOperands } from "./instructions.ts";
import { Parser } from "./parser.ts";
import { Placer } from "./placer.ts";
import { absolute } from "./value.ts";

const ROOMLESS = /^(EQU|USING|DROP|PUSH|POP|[AR]MODE|ENTRY|PRINT|TITLE|SPACE|EJECT)$/;

export class FirstPass implements Assembler {
  readonly placer: Placer;
  readonly missingMembers = new Map<string, number>();
  private readonly context: Context;
  /** In a DSECT: a missing macro and the statements after it, as long as none of them has taken any room. */
  private sinceMacro: Readonly<{ source: SourceStatement; index: number; place: () => void }>[] = [];

  constructor(context: Context) {
    this.context = context;
    this.placer = new Placer(context);
  }

  operationKind(operation: string): "instruction" | "directive" | undefined {
    return findInstruction(operation) ? "instruction" : directives.has(operation) ? "directive" : undefined;
  }

  attributes(symbol: string): Attributes | undefined {
    return attributesOfSymbol(symbol, this.context);
  }

  attributesOf(operation: string, operands: string): Attributes | undefined {
    return attributesOfStatement(operation, operands, this.context);
  }

  fits(operation: string, operands: string): boolean {
    const slots = findInstruction(operation)?.operands ?? [];
    const count = attempt(
      () => parseOperands(new Parser(operands)).length,
      () => -1,
    );
    return (
      slots.length === 0 || (count >= 0 && count <= slots.length && slots.slice(count).every((slot) => slot.optional))
    );
  }

  statement(source: SourceStatement): void {
    if (source.literalOrder) this.placer.pool.listedOrder = source.literalOrder;
    const instruction = findInstruction(source.operation);
    const directive = directives.get(source.operation);
    if (instruction) {
      this.leaveDummyIfLed();
      this.instruction(instruction.operands.length > 0 ? source : withoutOperands(source), instruction);
    } else if (directive) this.directive(directive.takesOperands ? source : withoutOperands(source), directive);
    else this.unknown(source, `${source.operation} is not an operation`);
  }

  unknown(source: SourceStatement, reason: string): void {
    this.context.incomplete = true;
    if (source.label !== "" && source.operation !== "EXEC") this.sinceMacro = [];
    this.replayably(source, this.placer.inDummy, () => this.placer.opaque(source, reason, "M"));
  }

  comment(line: number, text: string): void {
    this.placer.placed.push({ kind: "comment", line, text });
  }

  missing(member: string): void {
    this.context.incomplete = true;
    this.missingMembers.set(member, (this.missingMembers.get(member) ?? 0) + 1);
  }

  diagnostic(diagnostic: Diagnostic): void {
    this.context.diagnostics.push(diagnostic);
  }

  private directive(source: SourceStatement, { place }: Directive): void {
    const takesNoRoom = ROOMLESS.test(source.operation) || (source.operation === "DS" && /^0\w$/.test(source.operands));
    this.replayably(source, takesNoRoom && this.sinceMacro.length > 0, () =>
      attempt(
        () => place(source, this.placer),
        (fault) => {
          this.context.report(source, fault);
          this.placer.opaque(source, fault.message, "U");
        },
      ),
    );
  }

  private replayably(source: SourceStatement, kept: boolean, place: () => void): void {
    if (kept) this.sinceMacro.push({ source, index: this.placer.placed.length, place });
    else if (this.sinceMacro.length > 0) this.sinceMacro = [];
    place();
  }

  /** An instruction straight after a missing macro in a DSECT shows that the macro went back to a control section. */
  private leaveDummyIfLed(): void {
    const { sinceMacro, placer, context } = this;
    const macro = sinceMacro[0]?.source;
    if (!macro) return;
    context.warn(macro, "assumed-section", `code follows ${macro.operation}, so it is taken to end the dummy section`);
    this.sinceMacro = [];
    placer.resumeControl();
    for (const { source } of sinceMacro)
      if (context.symbols.get(source.label)?.line === source.line) context.symbols.delete(source.label);
    for (const { index, place } of sinceMacro) {
      place();
      placer.placed.splice(index, 1, ...placer.placed.splice(-1));
    }
  }

  private instruction(source: SourceStatement, instruction: Instruction): void {
    const { counter, pool } = this.placer;
    const length = instruction.template.length;
    counter.align(2);
    const placed = { kind: "instruction", source, here: counter.here, hereLength: length, pool, instruction } as const;
    this.context.label(source, { value: placed.here, length: absolute(length), type: "I" });
    this.placer.add(placed);
    counter.advance(length);
    if (!source.operands.includes("=")) return;

    const parser = new Parser(source.operands);
    // The second pass parses the operands again, and reports what is wrong with them.
    attempt(
      () => parseOperands(parser),
      () => [],
    );
    const relative = instruction.operands.some((slot) => slot.kind === "relative");
    for (const term of parser.literals) pool.add(term, placed, relative);
  }
}

/** For an operation that takes no operands, what looked like one is the start of the remark. */
function withoutOperands(source: SourceStatement): SourceStatement {
  if (source.operands === "") return source;
  const remark = source.operands === "," ? source.remark : `${source.operands} ${source.remark}`.trimEnd();
  return { ...source, operands: "", remark };
}
