/** The files that an output folder has one of. They are made from the summary alone, so merged shards give the same. */
import type { Summary } from "../summary.ts";

/** Text by file name. */
type Files = Readonly<Record<string, string>>;

/** A maker imports its code when it is called, and gives nothing if no module has what it serves. */
const makers: readonly ((summary: Summary) => Promise<Files>)[] = [
  async (summary) => ({ "summary.json": `${JSON.stringify(summary, undefined, 2)}\n` }),
  async (summary) => {
    const { overviewPage, sharedPageFiles } = await import("./pages.ts");
    return { "index.html": overviewPage(summary), ...Object.fromEntries(sharedPageFiles()) };
  },
  async ({ modules }) => (modules.some(({ c }) => c) ? (await import("./c-runtime.ts")).runtimeFiles() : {}),
];

export async function folderFiles(summary: Summary): Promise<Map<string, string>> {
  const made = await Promise.all(makers.map((make) => make(summary)));
  return new Map(made.flatMap((files) => Object.entries(files)));
}
