/** Keeps an input as files, and gives the options with which `verify` runs just that input again. */
import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Input, PARM, parmOf } from "../../verify/input.ts";
import { bytesOfRecords } from "../../verify/records.ts";
import type { Trial } from "../../verify/trial.ts";
import { makeFolder, onFile } from "../files.ts";
import { optionsOf } from "./c-level.ts";

export class SavedInputs {
  private root: string | undefined;

  /** Without a folder, a temporary one is made when there is something to keep. */
  constructor(root: string | undefined) {
    this.root = root;
  }

  /** Nothing that exists is replaced. */
  save(trial: Trial, input: Input, label: string): Readonly<{ folder: string; options: string[] }> {
    const [{ name, module }] = trial.linkage.subjects;
    this.root ??= mkdtempSync(join(tmpdir(), "unspool-verify-"));
    const wanted = join(this.root, `${name}-${label}`);
    let folder = wanted;
    for (let number = 2; existsSync(folder); number++) folder = `${wanted}-${number}`;
    makeFolder(folder);
    const files = [...trial.search.study.shapes].filter(([ddname]) => ddname !== PARM && /^[A-Z0-9@#$]+$/.test(ddname));
    const options = files.flatMap(([ddname, { format }]) => {
      const path = join(folder, `${ddname}.bin`);
      onFile("write", path, () => writeFileSync(path, bytesOfRecords(input.get(ddname) ?? [], format)));
      return ["--dd", `${ddname}=${path}${optionsOf(trial, ddname)}`];
    });
    const parm = parmOf(input, module.codePage);
    const how = trial.linkage.driver
      ? ["--as", "subprogram"]
      : parm !== "" || files.length === 0
        ? [`--parm=${parm}`]
        : [];
    return { folder, options: [...options, ...how, "--runs", "0"] };
  }
}
