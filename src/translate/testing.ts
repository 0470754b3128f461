/** For tests: small programs, written on one line with "; " between statements and ": " after a label. */
import { assemble } from "../hlasm/assemble.ts";
import type { Module } from "../hlasm/module.ts";
import { liftedProgram } from "../machine/system/lifted.ts";
import { run } from "../machine/system/run.ts";
import { assembledProgram } from "../programs.ts";
import { type Translation, translate } from "./translate.ts";

export function moduleOf(source: string): Module {
  const cards = source.split("; ").map((statement) => {
    const [, label = "", rest = ""] = /^(?:(\w+): )?(.*)$/.exec(statement) ?? [];
    return rest.startsWith("*") ? rest : `${label.padEnd(8)} ${rest}`;
  });
  const [module] = assemble({ file: "test.asm", text: cards.join("\n") });
  if (!module) throw new Error("the source holds no module");
  return module;
}

/** A module whose code, from line 6 on, ends at EXIT and returns what is in R2. */
export function routine(code: string, data = ""): string {
  const enter = "TEST: CSECT; LR 11,14; LR 12,15; USING TEST,12; SR 2,2";
  return [enter, code, "EXIT: LR 15,2; BR 11", data, "END"].filter((part) => part !== "").join("; ");
}

export const translated = (source: string): Translation => translate(moduleOf(source));

/** How a run ends on the emulator, and then as raw WSL: with a return code, an abend code, or "failure". */
export function endings(...sources: readonly string[]): (number | string)[] {
  const modules = sources.map(moduleOf);
  const assembled = modules.map((module) => assembledProgram("test.asm", module));
  const lifted = modules.map(translate).map(({ program, layout }) => liftedProgram("test.wsl", program, layout));
  return [assembled, lifted].map((programs) => {
    const { ending } = run(programs, { maxSteps: 10_000 });
    return ending.kind === "failure" ? ending.kind : ending.code;
  });
}
