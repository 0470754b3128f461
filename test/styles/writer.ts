/** Writes the parts of a batch program, each in the way that a style asks for. */

export type Style = Readonly<{
  control: Control;
  mode: "move" | "locate";
  arithmetic: "packed" | "binary" | "register";
  /** Whether the steps of the job are subroutines, or stand in line. */
  subroutines: boolean;
}>;

export type Control = "flags" | "priming" | "sentinel" | "switch" | "nested" | "lookahead";

/** Statements, with "; " between them. "LABEL:" stands alone, or before a statement. */
export type Code = string | readonly Code[];

export type Input = Readonly<{
  /** Reads a record. At the end of the file, goes to the label that `onEnd` defines. */
  get: Code;
  onEnd: string;
  prefix: string;
  /** In locate mode, the register that points at the record. */
  register: number;
}>;

const RECORD_FIELDS = { KEY: "CL3", SUB: "CL2", TYPE: "C", AMT: "CL5", NAME: "CL9" };
const OUTPUT_FIELDS = ["OKEY: DS CL4", "OSUB: DS CL3", "OTEXT: DS CL11", "ONUM: DS CL11", "ONUM2: DS CL11"];
const TOTAL_REGISTERS = [3, 4, 5, 6];

export class Writer {
  readonly style: Style;
  readonly #routines: (() => Code)[] = [];
  readonly #data = new Set<string>(["SAVE: DS 18F", "DWORD: DS D"]);
  readonly #layouts: Code[] = [];
  readonly #openings: string[] = [];
  readonly #usings: string[] = [];
  readonly #registers = new Map<string, number>();
  #labels = 0;

  constructor(style: Style) {
    this.style = style;
  }

  label(stem: string): string {
    return `${stem}${++this.#labels}`;
  }

  declare(statements: string): void {
    this.#data.add(statements);
  }

  /** Code that stands after the main line. It is asked for last, when all its users are known. */
  outOfLine(code: () => Code): void {
    this.#routines.push(code);
  }

  /** A step of the job, which does not branch out of itself. */
  step(name: string, code: Code): Code {
    if (!this.style.subroutines || statementsOf(code).length === 0) return code;
    this.outOfLine(() => [`${name}:`, code, "BR 11"]);
    return `BAL 11,${name}`;
  }

  input(prefix: string, ddname: string): Input {
    const locates = this.style.mode === "locate";
    const register = 8 + this.#openings.length;
    const fields = Object.entries(RECORD_FIELDS).map(([name, type]) => `${prefix}${name}: DS ${type}`);
    const record = [`${prefix}REC: DS 0CL20`, ...fields].join("; ");
    if (locates) {
      this.#layouts.push(`${prefix}MAP: DSECT; ${record}`);
      this.#usings.push(`USING ${prefix}MAP,${register}`);
    } else this.declare(record);
    const access = `MACRF=${locates ? "GL" : "GM"},LRECL=20,EODAD=${prefix}END`;
    this.declare(`${prefix}FILE: DCB DDNAME=${ddname},DSORG=PS,${access}`);
    this.#openings.push(`${prefix}FILE,INPUT`);
    const get = locates ? `GET ${prefix}FILE; LR ${register},1` : `GET ${prefix}FILE,${prefix}REC`;
    return { get, onEnd: `${prefix}END:`, prefix, register };
  }

  /** Writes a line of the output, with what `fill` puts in its fields. */
  line(...fill: Code[]): Code {
    return ["MVI OREC,C' '; MVC OREC+1(39),OREC", fill, "PUT OFILE,OREC"];
  }

  /** Gives AMOUNT the value of the record's amount. */
  get amount(): Code {
    if (this.style.arithmetic !== "packed") return "PACK DWORD,IAMT; CVB 2,DWORD";
    this.declare("AMOUNT: DS PL3");
    return "PACK AMOUNT,IAMT";
  }

  /** Works on a number that starts at 0. The operand is another such number, AMOUNT, or a constant. */
  compute(name: string, operation: keyof typeof OPERATIONS, operand: string | number): Code {
    const { packed, storage, registers } = OPERATIONS[operation];
    const [target, source] = [this.#place(name), typeof operand === "string" ? this.#place(operand) : undefined];
    if (this.style.arithmetic === "packed") return `${packed} ${name},${source ?? `=P'${operand}'`}`;
    const apply = (register: number): string =>
      typeof source === "number"
        ? `${registers} ${register},${source}`
        : `${storage} ${register},${source ?? `=F'${operand}'`}`;
    if (typeof target === "number")
      return operation === "set" && operand === 0 ? `SR ${target},${target}` : apply(target);
    return [operation === "set" ? [] : `L 0,${name}`, apply(0), operation === "compare" ? [] : `ST 0,${name}`];
  }

  /** Nine digits with leading zeros; or, with `edited`, ten places with none, and then any minus sign. */
  show(name: string, field: string, edited = false): Code {
    const place = this.#place(name);
    const convert = typeof place === "number" ? `CVD ${place},DWORD` : `L 0,${name}; CVD 0,DWORD`;
    const [before, packed] = this.style.arithmetic === "packed" ? [[], name] : [convert, "DWORD+3(5)"];
    if (!edited) return [before, `UNPK ${field}(9),${packed}; OI ${field}+8,X'F0'`];
    return [before, `MVC ${field},=X'4020202020202020212060'; ED ${field},${packed.replace("(5)", "")}`];
  }

  #place(name: string): string | number {
    const { arithmetic } = this.style;
    if (name === "AMOUNT") return arithmetic === "packed" ? name : 2;
    const free = arithmetic === "register" ? TOTAL_REGISTERS[this.#registers.size] : undefined;
    const register = this.#registers.get(name) ?? free;
    if (register !== undefined) this.#registers.set(name, register);
    else this.declare(`${name}: DC ${arithmetic === "packed" ? "PL5" : "F"}'0'`);
    return register ?? name;
  }

  /** The whole source. The main line leaves its return code in RC. */
  program(name: string, main: Code): string {
    const files = [...this.#openings, "OFILE,OUTPUT"];
    const code = [
      `${name}: CSECT; STM 14,12,12(13); LR 12,15; USING ${name},12`,
      this.#usings,
      "ST 13,SAVE+4; LA 13,SAVE",
      [...this.#registers.values()].map((register) => `SR ${register},${register}`),
      files.map((file) => `OPEN (${file.replace(",", ",(")}))`),
      main,
      files.map((file) => `CLOSE (${file.split(",")[0]})`),
      "LH 15,RC; L 13,SAVE+4; L 14,12(,13); LM 0,12,20(13); BR 14",
      this.#routines.map((routine) => routine()),
      "LTORG; RC: DC H'0'; OREC: DS 0CL40",
      OUTPUT_FIELDS,
      [...this.#data],
      "OFILE: DCB DDNAME=DDOUT,DSORG=PS,MACRF=PM,LRECL=40",
      this.#layouts,
      "END",
    ];
    return `${statementsOf(code).map(card).join("\n")}\n`;
  }
}

const OPERATIONS = {
  set: { packed: "ZAP", storage: "L", registers: "LR" },
  add: { packed: "AP", storage: "A", registers: "AR" },
  subtract: { packed: "SP", storage: "S", registers: "SR" },
  compare: { packed: "CP", storage: "C", registers: "CR" },
};

const statementsOf = (code: Code): string[] =>
  typeof code === "string" ? code.split("; ") : code.flatMap(statementsOf);

function card(statement: string): string {
  const [, label = "", operation = "DS", operands = ""] = /^(?:(\w+): ?)?(\w+)? ?(.*)$/.exec(statement) ?? [];
  return `${label.padEnd(8)} ${operation.padEnd(5)} ${statement.endsWith(":") ? "0H" : operands}`.trimEnd();
}
