/** `unspool lift`. A terminal gets a progress bar; anything else, a line for each module. */
import { join } from "node:path";
import { type LiftOptions, liftFiles } from "../../host/estate/lift-files.ts";
import type { Summary } from "../../summary.ts";
import { conclude, headline, showModule, troublesOf } from "../lift-report.ts";
import { say, warn } from "../output.ts";
import { ProgressBar } from "../progress.ts";

type Options = LiftOptions & Readonly<{ json?: boolean; open?: boolean }>;

const MOST_IN_FULL = 3;
/** On a terminal, more modules than this are not listed. */
const MOST_LISTED = 30;

export async function main(sources: readonly string[], options: Options): Promise<number> {
  const { output, json, shard } = options;
  const bar = process.stderr.isTTY && process.env.TERM !== "dumb" ? new ProgressBar(process.stderr) : undefined;
  const listAtEnd = bar && process.stdout.isTTY;
  process.once("SIGINT", () => {
    bar?.erase();
    warn("unspool: interrupted; the same command goes on from what is finished");
    process.kill(process.pid, "SIGINT");
  });

  const result = await liftFiles(sources, options, {
    progress: (done, total) => bar?.show(done, total),
    finished({ modules }) {
      for (const { summary } of modules) {
        if (!json && !listAtEnd) say(headline(summary));
        for (const trouble of troublesOf(summary)) {
          bar?.erase();
          warn(trouble);
        }
      }
    },
  }).finally(() => bar?.erase());

  const modules = json ? [] : result.modules;
  if (listAtEnd && modules.length <= MOST_LISTED) for (const { summary } of modules) say(headline(summary));
  if (modules.length <= MOST_IN_FULL && !shard)
    for (const { summary, details } of modules) if (details) showModule(summary, details, output);
  if (options.open && !shard) await open(result.summary, output);
  return conclude(result, options, shard && `Shard ${shard.number}/${shard.of} is ready for unspool merge.`);
}

async function open({ modules: [first, second] }: Summary, folder: string): Promise<void> {
  const { openInBrowser } = await import("../../host/pages.ts");
  const page = join(folder, first?.page && !second ? `${first.name}.html` : "index.html");
  if (!(await openInBrowser(page))) warn(`unspool: no browser could be started; set BROWSER, or open ${page} yourself`);
}
