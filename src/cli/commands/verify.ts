/** `unspool verify`. */
import { diskDataSets } from "../../host/data-files.ts";
import { SavedInputs } from "../../host/verify/saved-inputs.ts";
import { type LevelName, type VerifyOptions, verifyFiles } from "../../host/verify/verify-files.ts";
import { parseDefinition } from "../../machine/system/data-sets/file.ts";
import { shellWord } from "../../verify/shell.ts";
import { EXIT, plural, say } from "../output.ts";
import { hasPassed, type Keep, reportOn } from "../verify-report.ts";

type Options = VerifyOptions & Readonly<{ dd?: readonly string[]; level?: readonly LevelName[]; save?: string }>;

export async function main(sources: readonly string[], options: Options): Promise<number> {
  const dataSets = diskDataSets((options.dd ?? []).map(parseDefinition));
  const saved = new SavedInputs(options.save);
  const keep: Keep = (trial, input, label) => {
    const { folder, options: again } = saved.save(trial, input, label);
    const files = new Set(trial.linkage.subjects.map(({ file }) => file));
    return {
      folder,
      command: ["unspool", "verify", ...files, ...carriedOver(options), ...again].map(shellWord).join(" "),
    };
  };
  const passes: boolean[] = [];
  const unread = (fault: string): void => {
    say(`not verified: ${fault}`);
    passes.push(false);
  };
  for await (const result of verifyFiles(sources, { ...options, dataSets, levels: options.level, unread })) {
    say(`${passes.length > 0 ? "\n" : ""}${reportOn(result, keep).join("\n")}`);
    passes.push(hasPassed(result));
  }
  if (passes.length > 1) say(`\n${passes.filter(Boolean).length} of ${plural(passes.length, "program")} passed.`);
  return passes.every(Boolean) ? EXIT.ok : EXIT.badInput;
}

function carriedOver({ maclib = [], preferLibrary, codepage, sysparm, against, maxSteps }: Options): string[] {
  const valued = Object.entries({ codepage, sysparm, against, "max-steps": maxSteps });
  return [
    ...maclib.flatMap((folder) => ["--maclib", folder]),
    ...(preferLibrary ? ["--prefer-library"] : []),
    ...valued.flatMap(([name, value]) => (value === undefined ? [] : [`--${name}`, `${value}`])),
  ];
}
