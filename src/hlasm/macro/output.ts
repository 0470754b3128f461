/** Hands the assembler its statements and diagnostics, each with its place in the user's file. */
import type { Diagnostic } from "../module.ts";
import { operandFieldEnd, type Written } from "../source/cards.ts";
import { isSymbol } from "../source/operands.ts";
import { type Assembler, diagnose, type SourceStatement } from "../source/statement.ts";
import type { Frame } from "./frame.ts";
import type { Input } from "./input.ts";

/** What has come of one statement of open code so far. */
type Outcome = { emitted: number; opaque: boolean; error: string | undefined; abandoned: boolean };

function newOutcome(): Outcome {
  return { emitted: 0, opaque: false, error: undefined, abandoned: false };
}

export class Output {
  /** The statements given to the assembler. */
  count = 0;
  private outcome = newOutcome();
  /** A macro call's remark, until a statement carries it. */
  private remark = "";
  private written: Written | undefined;
  private frame: Frame | undefined;
  private readonly reported = new Set<string>();

  constructor(
    private readonly assembler: Assembler,
    private readonly input: Input,
  ) {}

  /** Whether every macro call under way has been given up. */
  get abandoned(): boolean {
    return this.outcome.abandoned;
  }

  /** Names the statement that diagnostics are about. */
  at(written: Written, frame: Frame): void {
    this.written = written;
    this.frame = frame;
  }

  beginOpenStatement({ remark }: Written): void {
    this.outcome = newOutcome();
    this.remark = remark;
  }

  /** A call that went wrong leaves an opaque statement, so that what it did generate is not taken on trust. */
  endOpenStatement(written: Written, frame: Frame, isCall: boolean): void {
    const { emitted, opaque, error, abandoned } = this.outcome;
    if (error === undefined || opaque || !(isCall || abandoned)) return;
    const call = this.asWritten(written, frame);
    this.unknown(emitted === 0 ? call : { ...call, label: "" }, error);
  }

  /** The statement with its variable symbols replaced. */
  generate(operation: string, written: Written, frame: Frame): SourceStatement {
    let operands = frame.field(written, "operands");
    if (operands !== written.operands && operands.includes(" ") && operation !== "EXEC") {
      // A blank that substitution brings in starts the remark.
      operands = operands.trimStart();
      const end = operandFieldEnd(operands, 0);
      if (end >= 0) operands = operands.slice(0, end);
    }
    const statement = this.statementOf(frame.label(written).toUpperCase(), operation, operands, written, frame);
    return written.literalOrder ? { ...statement, literalOrder: written.literalOrder } : statement;
  }

  asWritten(written: Written, frame: Frame): SourceStatement {
    const label = isSymbol(written.label) ? written.label.toUpperCase() : "";
    return this.statementOf(label, written.operation, written.operands, written, frame);
  }

  private statementOf(
    label: string,
    operation: string,
    operands: string,
    { file, line: fileLine }: Written,
    { statements: { calls }, macros, builtIn }: Frame,
  ): SourceStatement {
    const { remark } = this;
    const line = this.input.current?.line ?? fileLine;
    const macro = macros.at(-1);
    return macro === undefined
      ? { label, operation, operands, remark, line, file, fileLine, calls }
      : { label, operation, operands, remark, line, file, fileLine, calls, macro, builtIn };
  }

  emit(statement: SourceStatement): void {
    this.noteEmitted();
    this.assembler.statement(statement);
  }

  unknown(statement: SourceStatement, reason: string): void {
    this.noteEmitted();
    this.outcome.opaque = true;
    this.assembler.unknown(statement, reason);
  }

  missing(statement: SourceStatement, member: string, what: string): void {
    this.assembler.missing(member);
    this.unknown(statement, `the ${what} ${member} was not found`);
  }

  private noteEmitted(): void {
    this.count++;
    this.outcome.emitted++;
    this.remark = "";
  }

  /** A statement in a loop is reported once. */
  report(severity: Diagnostic["severity"], code: string, message: string): void {
    const { written, frame } = this;
    if (!written || !frame) return;
    if (severity === "error") this.outcome.error ??= message;
    const key = `${written.file}:${written.line}:${this.input.current?.line}:${code}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    const statement = { ...this.asWritten(written, frame), label: written.label };
    this.assembler.diagnostic(diagnose(statement, severity, code, message));
  }

  abandon(code: string, message: string): void {
    this.report("error", code, message);
    this.outcome.abandoned = true;
  }
}
