/** Expands one module: runs its conditional assembly and macro calls, and hands the assembler what is left. */
import { codePage } from "../../machine/code-page.ts";
import type { Diagnostic } from "../module.ts";
import { operandFieldEnd, UNLISTED, type Written } from "../source/cards.ts";
import { isSymbol, splitOperands } from "../source/operands.ts";
import type { Assembler, Attributes, Calls, ExpandOptions, SourceStatement } from "../source/statement.ts";
import { diagnose } from "../source/statement.ts";
import type { BuiltInMacro, MacroCall } from "./built-in.ts";
import { CONDITIONALS, setterOf } from "./conditional.ts";
import { arithmetic, character, substitute } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import type { Input } from "./input.ts";
import type { Members } from "./members.ts";
import { type Meaning, Operations } from "./operations.ts";
import { Scope, type Surroundings, type Variable } from "./scope.ts";
import { argumentsOf, type Definition, KEYWORD, readDefinition, Script, templatesOf } from "./script.ts";
import { Parser } from "./syntax.ts";
import { SystemVariables } from "./system-variables.ts";

const DEFAULT_BRANCHES = 4096;
const MAX_DEPTH = 255;
const MAX_STEPS = 10_000_000;
const MAX_STATEMENTS = 500_000;

/** Open code, or one call of a macro. */
type Frame = {
  readonly scope: Scope;
  /** Undefined in open code, which reads from the input. */
  readonly body: Script | undefined;
  readonly calls: Calls;
  /** The macros being expanded, innermost first. */
  readonly macros: readonly string[];
  /** What a built-in macro generates is final text, with no variable symbols. */
  readonly builtIn: boolean;
  next: number;
  branchesLeft: number;
  severity: number;
  done: boolean;
};

export class Expander {
  private readonly operations: Operations;
  private readonly system: SystemVariables;
  private readonly surroundings: Surroundings;
  private readonly open: Frame;
  private readonly reported = new Set<string>();
  /** The statement being carried out, and where. */
  private current: Readonly<{ written: Written; frame: Frame }> | undefined;
  private pendingRemark = "";
  private callCount = 0;
  private steps = 0;
  private emitted = 0;
  /** The latest error, and whether it cut an expansion short. */
  private failure: Readonly<{ message: string; abandoned: boolean }> | undefined;

  constructor(
    private readonly input: Input,
    private readonly members: Members,
    private readonly assembler: Assembler,
    private readonly options: ExpandOptions,
  ) {
    this.operations = new Operations(assembler, members, options.preferLibrary ?? false);
    this.system = new SystemVariables(options.sysparm ?? "");
    this.surroundings = {
      page: codePage(options.codePage),
      globals: new Map(),
      systemVariable: (name) => this.system.get(name),
      attributes: (symbol) => this.attributes(symbol),
      isDefined: (symbol) => assembler.attributes(symbol.toUpperCase()) !== undefined,
      operationType: (operation) => this.operations.typeOf(operation),
      report: (fault) => this.report("error", fault.code, fault.message),
    };
    this.open = newFrame(new Scope(this.surroundings), undefined, [], []);
  }

  /** Reads up to and including END. */
  expandModule(): void {
    this.run(this.open);
    const unclosed = this.operations.structured.unclosed();
    if (unclosed) this.report("error", "unmatched-block", `the module ends inside a ${unclosed} block`);
  }

  private run(frame: Frame): void {
    while (!frame.done && !this.open.done && !(frame.body && this.failure?.abandoned)) {
      const written = this.nextIn(frame);
      if (!written) return;
      if (written.kind === "statement") this.attempt(written, frame);
      else if (written.kind === "comment" && !frame.body && written === this.input.current)
        this.assembler.comment(written.line, written.remark);
    }
  }

  private nextIn(frame: Frame): Written | undefined {
    return frame.body ? frame.body.statements[frame.next++] : this.input.next();
  }

  /** Whatever fails to generate its code leaves an unknown statement in its place, so that nothing is dropped. */
  private attempt(written: Written, frame: Frame): void {
    const emitted = this.emitted;
    let meaning: Meaning | undefined;
    this.current = { written, frame };
    if (frame === this.open) this.failure = undefined;
    try {
      if (written.warning) this.report("warning", "continuation", written.warning);
      if (++this.steps > MAX_STEPS || emitted > MAX_STATEMENTS) this.stop();
      else {
        meaning = this.operations.meaningOf(this.field(written, "operation", frame).trim().toUpperCase());
        this.execute(meaning, written, frame);
      }
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      this.current = { written, frame };
      this.report("error", error.code, error.message);
      if (meaning?.kind !== "conditional" && meaning?.kind !== "control")
        this.unknown(this.asWritten(written, frame), error.message);
    }
    const { failure } = this;
    if (
      frame === this.open &&
      meaning?.kind === "macro" &&
      failure &&
      (failure.abandoned || this.emitted === emitted)
    ) {
      const call = this.asWritten(written, frame);
      this.unknown(this.emitted === emitted ? call : { ...call, label: "" }, failure.message);
    }
  }

  private stop(): void {
    this.abandon("too-many-steps", "conditional assembly does not come to an end; the rest of the module is not read");
    this.open.done = true;
  }

  private execute(meaning: Meaning, written: Written, frame: Frame): void {
    if (written.expansion && (meaning.kind !== "built-in" || this.options.preferLibrary))
      this.replay(written.expansion, written, frame);
    else if (meaning.kind === "conditional") {
      const target = CONDITIONALS.get(meaning.name)?.(written)(frame.scope);
      if (target !== undefined) this.branch(target, frame);
    } else if (meaning.kind === "control") this.control(meaning.name, written, frame);
    else if (meaning.kind === "macro") this.callDefined(meaning, written, frame);
    else if ("expand" in meaning) this.callBuiltIn(meaning.name, meaning.expand, written, frame);
    else if (meaning.kind === "unknown") this.callUnknown(this.generate(meaning.name, written, frame));
    else this.emit(this.generate(meaning.name, written, frame));
  }

  private field(written: Written, name: "label" | "operation" | "operands", frame: Frame): string {
    const text = written[name];
    return frame.builtIn || !text.includes("&") ? text : substitute(templatesOf(written)[name], frame.scope);
  }

  private label(written: Written, frame: Frame): string {
    return written.label.startsWith(".") ? "" : this.field(written, "label", frame).trim();
  }

  private generate(operation: string, written: Written, frame: Frame): SourceStatement {
    let operands = this.field(written, "operands", frame);
    if (operands !== written.operands && operands.includes(" ") && operation !== "EXEC") {
      // A blank that substitution brings in starts the remark.
      operands = operands.trimStart();
      const end = operandFieldEnd(operands, 0);
      if (end >= 0) operands = operands.slice(0, end);
    }
    return this.statementOf(this.label(written, frame).toUpperCase(), operation, operands, written, frame);
  }

  private asWritten(written: Written, frame: Frame): SourceStatement {
    const label = isSymbol(written.label) ? written.label.toUpperCase() : "";
    return this.statementOf(label, written.operation, written.operands, written, frame);
  }

  private statementOf(label: string, operation: string, operands: string, written: Written, frame: Frame) {
    const remark = frame.body ? this.pendingRemark : written.remark;
    const line = this.input.current?.line ?? written.line;
    const { file, line: fileLine } = written;
    const [calls, macro, builtIn] = [this.callsTo(frame), frame.macros.at(-1), frame.builtIn];
    const statement: SourceStatement = { label, operation, operands, remark, line, file, fileLine, calls };
    return macro === undefined ? statement : { ...statement, macro, builtIn };
  }

  private callsTo(frame: Frame): Calls {
    return frame.body ? frame.calls : this.input.calls;
  }

  private emit(statement: SourceStatement): void {
    this.emitted++;
    this.pendingRemark = "";
    this.system.noteStatement(statement);
    this.assembler.statement(statement);
    if (statement.operation === "END") this.open.done = true;
  }

  private unknown(statement: SourceStatement, reason: string): void {
    this.emitted++;
    this.pendingRemark = "";
    this.assembler.unknown(statement, reason);
  }

  private callUnknown(statement: SourceStatement): void {
    const { operation, operands } = statement;
    if (operation === "EXEC") {
      this.unknown(statement, `EXEC ${operands.split(" ")[0]?.toUpperCase()} is not modelled`);
    } else if (operation === UNLISTED) {
      this.unknown(statement, "the listing leaves out the code before this line; assemble it with PRINT ON,GEN");
    } else if (isSymbol(operation)) {
      this.assembler.missing(operation);
      this.unknown(statement, `the macro ${operation} was not found`);
    } else
      throw new Fault("bad-operation", operation ? `${operation} is not an operation` : "the operation is missing");
  }

  private report(severity: Diagnostic["severity"], code: string, message: string): void {
    if (!this.current) return;
    if (severity === "error" && !this.failure?.abandoned) this.failure = { message, abandoned: false };
    const { written, frame } = this.current;
    const key = `${written.file}:${written.line}:${this.input.current?.line}:${code}`;
    if (this.reported.has(key)) return;
    this.reported.add(key);
    const statement = { ...this.asWritten(written, frame), label: written.label };
    this.assembler.diagnostic(diagnose(statement, severity, code, message));
  }

  /** Gives up every macro call under way. */
  private abandon(code: string, message: string): void {
    this.report("error", code, message);
    this.failure = { message, abandoned: true };
  }

  private branch(target: string, frame: Frame): void {
    if (--frame.branchesLeft < 0) {
      this.abandon("too-many-branches", "the ACTR limit on AIF and AGO branches is exceeded");
      frame.done = true;
    } else if (frame.body ? !jump(frame, frame.body, target) : !this.input.jump(target))
      this.abandon("undefined-sequence-symbol", `the sequence symbol ${target} is not defined`);
  }

  private attributes(symbol: string): Attributes | undefined {
    if (symbol.startsWith("=")) return this.assembler.attributesOf("DC", symbol.slice(1));
    const name = symbol.toUpperCase();
    const defined = this.assembler.attributes(name);
    const ahead = defined ? undefined : this.input.statementLabelled(name);
    if (!ahead) return defined;
    const kind = this.assembler.operationKind(ahead.operation);
    return kind ? this.assembler.attributesOf(ahead.operation, ahead.operands) : { type: "M", length: 1 };
  }

  private control(operation: string, written: Written, frame: Frame): void {
    const { scope } = frame;
    switch (operation) {
      case "MACRO":
        this.define(frame);
        break;
      case "MEND":
      case "MEXIT":
        if (!frame.body) throw new Fault("outside-macro", `${operation} is outside a macro definition`);
        frame.done = true;
        break;
      case "ACTR":
        frame.branchesLeft = arithmetic(new Parser(written.operands).expression(), scope);
        break;
      case "AREAD": {
        const clock = /^CLOCK[BD]/i.test(written.operands);
        setterOf(written)(scope, "C", [clock ? "00000000" : this.input.nextCard()]);
        break;
      }
      case "AINSERT": {
        const [card = "", end = ""] = splitOperands(written.operands);
        const text = character(new Parser(card).expression(), scope).replaceAll("&&", "&");
        this.input.insert(text, substitute(new Parser(end).template(false), scope).toUpperCase() === "FRONT");
        break;
      }
      case "MNOTE":
        this.note(this.field(written, "operands", frame), frame);
        break;
      case "COPY":
        this.copy(this.generate(operation, written, frame), written, frame);
        break;
      case "OPSYN": {
        const { label, operands } = this.generate(operation, written, frame);
        this.operations.makeSynonym(label, splitOperands(operands)[0]?.toUpperCase() ?? "");
        break;
      }
      case "REPRO":
        if (frame.body) frame.next++;
        else this.input.nextCard();
        break;
      case "SETAF":
      case "SETCF":
        throw new Fault("external-function", `${operation} calls a program, which cannot be run here`);
    }
  }

  private define(frame: Frame): void {
    const statements = this.members.withCopies(this.input.rest());
    this.operations.define(readDefinition(() => (frame.body ? this.nextIn(frame) : statements.next().value)));
  }

  private note(operands: string, frame: Frame): void {
    const [first = "", second] = splitOperands(operands);
    if (second === undefined || first === "*") return;
    const severity = first === "" ? 1 : arithmetic(new Parser(first).expression(), frame.scope);
    const message = second.replace(/^'|'$/g, "").replace(/(['&])\1/g, "$1");
    frame.severity = Math.max(frame.severity, severity);
    if (severity > 0) this.report(severity < 8 ? "warning" : "error", "mnote", message.trim());
  }

  private copy(statement: SourceStatement, written: Written, frame: Frame): void {
    const name = statement.operands.toUpperCase();
    if (this.operations.copiesToolkit(name)) return;
    const member = this.members.script(name);
    if (member) {
      // In a macro, only a member that is named by a variable symbol is still to be copied.
      if (frame.body) this.enter(newFrame(frame.scope, member, frame.calls, [name, ...frame.macros]));
      else this.input.copy(member, name, written);
    } else {
      this.assembler.missing(name);
      this.unknown(statement, `the COPY member ${name} was not found`);
    }
  }

  private frameFor(name: string, scope: Scope, body: Script, written: Written, caller: Frame): Frame {
    if (!caller.body) this.pendingRemark = written.remark;
    const calls = [{ macro: name, file: written.file, line: written.line }, ...this.callsTo(caller)];
    return newFrame(scope, body, calls, [name, ...caller.macros]);
  }

  private enter(frame: Frame): void {
    if (frame.macros.length <= MAX_DEPTH) this.run(frame);
    else this.abandon("too-deep", `macro calls are nested more than ${MAX_DEPTH} deep`);
    this.system.noteSeverity(frame.severity);
  }

  private nextIndex(): string {
    return String(++this.callCount).padStart(4, "0");
  }

  private callDefined(definition: Definition, written: Written, caller: Frame): void {
    const entries = [this.label(written, caller)];
    const variables = new Map<string, Variable>(this.system.sectionVariables());
    for (const { keyword, text } of argumentsOf(written)) {
      const value = substitute(text, caller.scope);
      if (keyword && definition.keywords.has(keyword)) variables.set(keyword, value.slice(keyword.length + 1));
      else entries.push(value);
    }
    // A lone comma only stands before a remark.
    if (written.operands === ",") entries.length = 1;
    if (definition.labelParameter) variables.set(definition.labelParameter, entries[0] ?? "");
    for (const [index, name] of definition.positional.entries()) variables.set(name, entries[index + 1] ?? "");

    const scope = new Scope(this.surroundings, variables, definition.keywords);
    const frame = this.frameFor(definition.name, scope, definition.body, written, caller);
    variables.set("SYSLIST", { entries }).set("SYSNDX", this.nextIndex());
    variables.set("SYSMAC", { entries: [...frame.macros, "OPEN CODE"] }).set("SYSNEST", String(frame.macros.length));
    this.enter(frame);
  }

  /** Takes the statements that a listing shows, in place of the call or the model statement that gave them. */
  private replay(expansion: readonly Written[], written: Written, caller: Frame): void {
    this.enter(this.frameFor(written.operation, caller.scope, new Script(expansion), written, caller));
  }

  private callBuiltIn(name: string, expand: BuiltInMacro, written: Written, caller: Frame): void {
    const statement = this.generate(name, written, caller);
    const generated = expand(this.builtInCall(statement));
    if (generated) {
      const body = generated.map(([label, operation, operands]) => {
        return { ...written, label, operation, operands, warning: undefined, expansion: undefined };
      });
      this.enter({ ...this.frameFor(name, caller.scope, new Script(body), written, caller), builtIn: true });
      return;
    }
    const definition = this.members.macro(name);
    if (written.expansion) this.replay(written.expansion, written, caller);
    else if (definition) this.callDefined(definition, written, caller);
    else this.unknown(statement, `this form of ${name} is not built in, and no library has the macro`);
  }

  private builtInCall({ operation: name, label, operands }: SourceStatement): MacroCall {
    const positional: string[] = [];
    const keywords = new Map<string, string>();
    for (const operand of operands === "," ? [] : splitOperands(operands)) {
      const keyword = KEYWORD.exec(operand)?.[1];
      if (keyword) keywords.set(keyword.toUpperCase(), operand.slice(keyword.length + 1));
      else positional.push(operand);
    }
    return { name, label, positional, keywords, index: this.nextIndex(), attributes: this.surroundings.attributes };
  }
}

function newFrame(scope: Scope, body: Script | undefined, calls: Calls, macros: readonly string[]): Frame {
  return {
    scope,
    body,
    calls,
    macros,
    builtIn: false,
    next: 0,
    branchesLeft: DEFAULT_BRANCHES,
    severity: 0,
    done: false,
  };
}

function jump(frame: Frame, body: Script, target: string): boolean {
  const index = body.find(target);
  frame.next = index ?? frame.next;
  return index !== undefined;
}
