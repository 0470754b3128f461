/** Expands one module: runs its conditional assembly and macro calls, and hands the assembler what is left. */
import { codePage } from "../../wsl/code-page.ts";
import { InputError } from "../../wsl/note.ts";
import { UNLISTED, type Written } from "../source/cards.ts";
import { isSymbol, splitOperands } from "../source/operands.ts";
import type { Assembler, Attributes, ExpandOptions, SourceStatement } from "../source/statement.ts";
import type { BuiltInMacro, MacroCall } from "./built-in.ts";
import { CONDITIONALS } from "./conditional.ts";
import { CONTROLS } from "./controls.ts";
import { substitute } from "./evaluate.ts";
import { Fault, faultOf } from "./fault.ts";
import { Frame } from "./frame.ts";
import type { Input } from "./input.ts";
import type { Members } from "./members.ts";
import { isCall, type Meaning, Operations } from "./operations.ts";
import { Output } from "./output.ts";
import { Scope, type Surroundings, type Variable } from "./scope.ts";
import { argumentsOf, type Definition, KEYWORD, Script } from "./script.ts";
import { SystemVariables } from "./system-variables.ts";

const MAX_DEPTH = 255;
/** The steps that are allowed grow with the length of the source, from the first figure to the second. */
const [BASE_STEPS, MAX_STEPS, STEPS_PER_STATEMENT] = [3_000_000, 10_000_000, 100];
const MAX_STATEMENTS = 200_000;
/** Calls and faults are slow, so they count for more than a step. */
const CALL_STEPS = 10;
const FAULT_STEPS = 50;

export class Expander {
  readonly operations: Operations;
  readonly output: Output;
  private readonly system: SystemVariables;
  private readonly surroundings: Surroundings;
  private readonly open: Frame;
  private readonly pastKeywords = new Map<string, ReadonlyMap<string, string>>();
  private readonly latestLabels = new Map<string, string>();
  private callCount = 0;
  private steps = 0;

  constructor(
    readonly input: Input,
    readonly members: Members,
    private readonly assembler: Assembler,
    options: ExpandOptions,
  ) {
    this.operations = new Operations(assembler, members, options.preferLibrary ?? false);
    this.output = new Output(assembler, input);
    this.system = new SystemVariables(options.sysparm ?? "");
    this.surroundings = {
      page: codePage(options.codePage),
      globals: new Map(),
      systemVariable: (name) => this.system.get(name),
      attributes: (symbol) => this.attributes(symbol),
      isDefined: (symbol) => assembler.attributes(symbol.toUpperCase()) !== undefined,
      operationType: (operation) => this.operations.typeOf(operation),
      report: (fault) => this.output.report("error", fault.code, fault.message),
    };
    this.open = new Frame(new Scope(this.surroundings), input);
  }

  /** Reads up to and including END. */
  expandModule(): void {
    const { input, output, open } = this;
    for (let written = input.next(); written; written = open.done ? undefined : input.next()) {
      if (written.kind === "comment" && written === input.current) this.assembler.comment(written.line, written.remark);
      if (written.kind !== "statement") continue;
      output.beginOpenStatement(written);
      const meaning = this.attempt(written, open);
      output.endOpenStatement(written, open, meaning !== undefined && isCall(meaning));
    }
    const unclosed = this.operations.structured.unclosed();
    if (unclosed) output.report("error", "unmatched-block", `the module ends with ${unclosed} still open`);
  }

  /** Runs the frame of a macro call. */
  enter(frame: Frame): void {
    this.steps += CALL_STEPS;
    if (frame.macros.length > MAX_DEPTH)
      this.output.abandon("too-deep", `macro calls are nested more than ${MAX_DEPTH} deep`);
    while (!frame.done && !this.open.done && !this.output.abandoned) {
      const written = frame.statements.next();
      if (!written) break;
      if (written.kind === "statement") this.attempt(written, frame);
    }
    this.system.noteSeverity(frame.severity);
  }

  /** Whatever fails to generate its code leaves an opaque statement in its place, so that nothing is dropped. */
  private attempt(written: Written, frame: Frame): Meaning | undefined {
    const { output } = this;
    output.at(written, frame);
    if (written.warning) output.report("warning", "continuation", written.warning);
    if (output.count > MAX_STATEMENTS) {
      const { file, line } = this.input.current ?? written;
      throw new InputError(
        `${file}:${line}: the module passes the limit of ${MAX_STATEMENTS} statements, with its macros expanded`,
      );
    }
    if (++this.steps > Math.min(BASE_STEPS + STEPS_PER_STATEMENT * this.input.position, MAX_STEPS)) {
      output.abandon("too-many-steps", "the expansion does not come to an end; the rest of the module is not read");
      this.open.done = true;
      return undefined;
    }
    let meaning: Meaning | undefined;
    try {
      const operation = frame.field(written, "operation").trim().toUpperCase();
      meaning = this.operations.meaningWith(operation, () => frame.field(written, "operands"));
      if (written.expansion) this.executeListed(meaning, written, written.expansion, frame);
      else if (!(written.settled && isCall(meaning))) this.execute(meaning, written, frame);
    } catch (error) {
      const { code, message } = faultOf(error);
      this.steps += FAULT_STEPS;
      output.at(written, frame);
      output.report("error", code, message);
      if (meaning?.kind !== "conditional" && meaning?.kind !== "control")
        output.unknown(output.asWritten(written, frame), message);
    }
    return meaning;
  }

  private execute(meaning: Meaning, written: Written, frame: Frame): void {
    if (meaning.kind === "conditional") {
      const target = CONDITIONALS.get(meaning.name)?.(written)(frame.scope);
      if (target !== undefined) this.branch(target, frame);
    } else if (meaning.kind === "control") CONTROLS.get(meaning.name)?.(written, frame, this);
    else if (meaning.kind === "macro") this.callDefined(meaning, written, frame);
    else if ("expand" in meaning) {
      if (!this.callBuiltIn(meaning.name, meaning.expand, written, frame)) this.fallBack(meaning.name, written, frame);
    } else if (meaning.kind === "unknown") this.callUnknown(this.output.generate(meaning.name, written, frame));
    else this.emit(this.output.generate(meaning.name, written, frame));
  }

  /** What a listing shows stands for the call or model statement that gave it, unless a built-in service can. */
  private executeListed(meaning: Meaning, written: Written, expansion: readonly Written[], frame: Frame): void {
    const isService = meaning.kind === "built-in" && !written.settled;
    if (isService && this.callBuiltIn(meaning.name, meaning.expand, written, frame)) return;
    const isModel = /&[^&]/.test((written.label + written.operands).replaceAll("&&", ""));
    if (meaning.kind === "directive" && !isModel) this.execute(meaning, written, frame);
    this.enter(frame.child(written.operation, written, new Script(expansion)));
  }

  private emit(statement: SourceStatement): void {
    this.system.noteStatement(statement);
    this.output.emit(statement);
    if (statement.operation === "END") this.open.done = true;
  }

  private branch(target: string, frame: Frame): void {
    if (--frame.branchesLeft < 0) {
      this.output.abandon("too-many-branches", "the ACTR limit on AIF and AGO branches is exceeded");
      frame.done = true;
    } else if (!frame.statements.jump(target))
      this.output.abandon("undefined-sequence-symbol", `the sequence symbol ${target} is not defined`);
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

  private nextIndex(): string {
    return String(++this.callCount).padStart(4, "0");
  }

  private callDefined(definition: Definition, written: Written, caller: Frame): void {
    const entries = [caller.label(written)];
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
    const frame = caller.child(definition.name, written, definition.body, scope);
    variables.set("SYSLIST", { entries }).set("SYSNDX", this.nextIndex());
    variables.set("SYSMAC", { entries: [...frame.macros, "OPEN CODE"] }).set("SYSNEST", String(frame.macros.length));
    this.enter(frame);
  }

  /** Gives false if the built-in macro declines this form. */
  private callBuiltIn(name: string, expand: BuiltInMacro, written: Written, caller: Frame): boolean {
    const generated = expand(this.builtInCall(this.output.generate(name, written, caller)));
    if (!generated) return false;
    const { file, line } = written;
    const body = generated.map(([label, operation, operands]): Written => {
      return { kind: "statement", label, operation, operands, remark: "", file, line, cards: [], warning: undefined };
    });
    this.enter(caller.child(name, written, new Script(body), caller.scope, true));
    return true;
  }

  private builtInCall({ operation: name, label, operands }: SourceStatement): MacroCall {
    const { positional, keywords } = sorted(operands);
    this.pastKeywords.set(label, keywords);
    this.latestLabels.set(name, label);
    return {
      ...{ name, label, positional, keywords, index: this.nextIndex(), attributes: this.surroundings.attributes },
      keywordsAt: (other) => this.pastKeywords.get(other) ?? this.keywordsAhead(other),
      latestLabel: (macro) => this.latestLabels.get(macro),
    };
  }

  private keywordsAhead(label: string): ReadonlyMap<string, string> | undefined {
    const ahead = this.input.statementLabelled(label);
    return ahead && sorted(ahead.operands).keywords;
  }

  private fallBack(name: string, written: Written, caller: Frame): void {
    const { output } = this;
    const definition = this.members.macro(name);
    const reason = `this form of ${name} is not built in, and no library has the macro`;
    if (definition) this.callDefined(definition, written, caller);
    else output.unknown(output.generate(name, written, caller), reason);
  }

  private callUnknown(statement: SourceStatement): void {
    const { output } = this;
    const { operation, operands } = statement;
    if (operation === "EXEC")
      output.unknown(statement, `EXEC ${operands.split(" ")[0]?.toUpperCase()} is not modelled`);
    else if (operation === UNLISTED)
      output.unknown(statement, "the listing leaves out code here; it needs to be whole, and made with PRINT ON,GEN");
    else if (isSymbol(operation)) output.missing(statement, operation, "macro");
    else throw new Fault("bad-operation", operation ? `${operation} is not an operation` : "the operation is missing");
  }
}

function sorted(operands: string): Pick<MacroCall, "positional" | "keywords"> {
  const positional: string[] = [];
  const keywords = new Map<string, string>();
  for (const operand of operands === "," ? [] : splitOperands(operands)) {
    const keyword = KEYWORD.exec(operand)?.[1];
    if (keyword) keywords.set(keyword.toUpperCase(), operand.slice(keyword.length + 1));
    else positional.push(operand);
  }
  return { positional, keywords };
}
