/** The system variable symbols that do not belong to one macro call. */
import type { SourceStatement } from "../source/statement.ts";

/** The date and time are fixed, so that the same source always gives the same module. */
const CONSTANTS: Readonly<Record<string, string>> = {
  SYSASM: "HIGH LEVEL ASSEMBLER",
  SYSVER: "1.6.0",
  SYSTEM_ID: "z/OS 02.05.00",
  SYSDATE: "01/01/00",
  SYSDATC: "20000101",
  SYSTIME: "00.00",
  SYSCLOCK: "2000-01-01 00:00:00.000000",
  SYSJOB: "(NOJOB)",
  SYSSTEP: "(NOSTEP)",
  SYSSEQF: "",
  SYSOPT_DBCS: "0",
  SYSOPT_RENT: "0",
  SYSOPT_XOBJECT: "0",
  SYSOPT_OPTABLE: "UNI",
  SYSOPT_CURR_OPTABLE: "UNI",
  SYSM_SEV: "000",
  SYSM_HSEV: "000",
  SYSECT: "",
  SYSLOC: "",
  SYSSTYP: "",
};

const DATA_SET = /^SYS(IN|LIB|LIN|PRINT|PUNCH|TERM|ADATA)_(DSN|MEMBER|VOLUME)$/;
const SECTION_TYPES = new Set(["START", "CSECT", "RSECT", "DSECT", "COM"]);

export class SystemVariables {
  private readonly values = new Map(Object.entries(CONSTANTS));
  /** The section, and its type, that each location counter belongs to. */
  private readonly counters = new Map<string, readonly [section: string, type: string]>();
  private statements = 0;

  constructor(sysparm: string) {
    this.values.set("SYSPARM", sysparm);
  }

  get(name: string): string | undefined {
    if (name === "SYSSTMT") return String(this.statements + 1).padStart(8, "0");
    return this.values.get(name) ?? (DATA_SET.test(name) ? "" : undefined);
  }

  /** A macro sees the section in which it was called, whatever it then generates. */
  sectionVariables(): [string, string][] {
    return ["SYSECT", "SYSLOC", "SYSSTYP"].map((name) => [name, this.values.get(name) ?? ""]);
  }

  noteStatement({ label, operation }: SourceStatement): void {
    this.statements++;
    if (SECTION_TYPES.has(operation)) this.counters.set(label, [label, operation === "START" ? "CSECT" : operation]);
    else if (operation !== "LOCTR") return;
    const [section, type] = this.counters.get(label) ?? [this.get("SYSECT") ?? "", this.get("SYSSTYP") ?? ""];
    this.counters.set(label, [section, type]);
    this.values.set("SYSECT", section).set("SYSSTYP", type).set("SYSLOC", label);
  }

  /** Called as each macro ends, with the highest severity of its own MNOTEs. */
  noteSeverity(severity: number): void {
    const digits = (value: number) => String(value).padStart(3, "0");
    this.values.set("SYSM_SEV", digits(severity));
    this.values.set("SYSM_HSEV", digits(Math.max(severity, Number(this.get("SYSM_HSEV")))));
  }
}
