/** One run split over processes or machines. Each shard names all the files alike, and lifts its own share of them. */
import { readFileSync } from "node:fs";
import type { Level } from "../../pipeline.ts";
import { InputError } from "../../wsl/note.ts";
import { identityOf, isFolder, onFile } from "../files.ts";
import { finishFolder, type RunResult, resultOf } from "./finish.ts";
import { digestOf, type Kept, OutputFolder } from "./output-folder.ts";
import { KINDS } from "./sources.ts";
import type { FileResult, NamedFile } from "./task.ts";
import { toolDigest } from "./tool.ts";

/** `number` counts from 1. */
export type Shard = Readonly<{ number: number; of: number }>;

/** What all the shards of a run must agree on. */
type Plan = Readonly<{ to: Level; files: readonly NamedFile[] }>;

/** `place` is the file's among all those of the run. */
type Entry = Readonly<{ place: number; stem: string; result: FileResult }>;

/** Written when a shard has finished. */
type Manifest = Readonly<{ shard: Shard; plan: string; entries: readonly Entry[]; passedOver: readonly string[] }>;

const PREFIX = "shard.";
const manifestName = ({ number, of }: Shard): string => `${PREFIX}${number}-of-${of}`;
const manifestNames = (folder: OutputFolder): string[] => folder.stateNames().filter((name) => name.startsWith(PREFIX));

/** By the stem alone, so that a file stays in its shard when others come and go. */
export const isInShard = (stem: string, { number, of }: Shard): boolean =>
  Number.parseInt(digestOf(stem).slice(0, 8), 16) % of === number - 1;

/** Forgets that this shard ever finished, and any earlier split into another number of shards. */
export function beginShard(folder: OutputFolder, shard: Shard): void {
  for (const name of manifestNames(folder))
    if (name === manifestName(shard) || !name.endsWith(`-of-${shard.of}`)) folder.removeState(name);
}

export function finishShard(
  folder: OutputFolder,
  shard: Shard,
  plan: Plan,
  results: readonly FileResult[],
  passedOver: readonly string[],
): void {
  const entries = plan.files
    .map(({ stem }, place) => ({ place, stem }))
    .filter(({ stem }) => isInShard(stem, shard))
    .map((entry, index) => ({ ...entry, result: results[index] as FileResult }));
  const manifest: Manifest = { shard, plan: digestOf(JSON.stringify([toolDigest(), plan])), entries, passedOver };
  folder.writeState(manifestName(shard), manifest);
}

type Finished = Manifest & Readonly<{ folder: OutputFolder }>;

/** The output may be one of the shards' folders, or the one folder that they all wrote to. */
export function mergeShards(paths: readonly string[], output: string, force?: boolean): Promise<RunResult> {
  const shards = allShards(paths.flatMap(shardsIn));
  const target = new OutputFolder({ path: output, force });
  target.create();
  const entries = shards.flatMap(({ entries, folder }) => entries.map((entry) => ({ ...entry, folder })));
  const results = entries
    .sort((a, b) => a.place - b.place)
    .map(({ stem, result, folder }): FileResult => {
      const inPlace = result.work === "untouched" || identityOf(folder.settings.path) === identityOf(output);
      return { modules: result.modules, kept: inPlace ? [] : copyGroup(stem, folder, target), work: "done" };
    });
  const kinds = shards[0]?.folder.readState<object>(KINDS);
  if (kinds) target.writeState(KINDS, kinds);
  const passedOver = new Set(shards.flatMap((shard) => shard.passedOver));
  return finishFolder(target, resultOf(results, [...passedOver]));
}

function shardsIn(path: string): Finished[] {
  if (!isFolder(path)) throw new InputError(`${path} is not a folder`);
  const folder = new OutputFolder({ path });
  const manifests = manifestNames(folder).flatMap((name) => folder.readState<Manifest>(name) ?? []);
  if (manifests.length === 0) throw new InputError(`no shard has finished in ${path}`);
  return manifests.map((manifest) => ({ ...manifest, folder }));
}

/** One of each shard, or an error that says which are absent or do not belong. */
function allShards(found: readonly Finished[]): Finished[] {
  const [first] = found as [Finished];
  const describe = ({ shard, folder }: Finished): string => `${shard.number}/${shard.of} in ${folder.settings.path}`;
  const stranger = found.find(({ plan, shard }) => plan !== first.plan || shard.of !== first.shard.of);
  if (stranger)
    throw new InputError(
      `shards ${describe(first)} and ${describe(stranger)} are not of one run: ` +
        "they need the same sources, paths and options, and the same version of Unspool",
    );
  const byNumber = new Map(found.map((finished) => [finished.shard.number, finished]));
  const absent = Array.from({ length: first.shard.of }, (_, index) => index + 1).filter(
    (number) => !byNumber.has(number),
  );
  if (absent.length > 0)
    throw new InputError(`of ${first.shard.of} shards, these have not finished: ${absent.join(", ")}`);
  return [...byNumber.values()];
}

/** A file that is not as its shard wrote it is refused: in the merged folder it would pass for ours, and be replaced. */
function copyGroup(stem: string, from: OutputFolder, to: OutputFolder): Kept[] {
  const { files, result } = from.record(stem);
  const again = "run its shard again, with --force";
  if (!result) throw new InputError(`${stem} is not finished in ${from.settings.path}: ${again}`);
  const contents = Object.entries(files).map(([file, digests]) => {
    const path = from.pathOf(file);
    const bytes = onFile("read", path, () => readFileSync(path));
    if (!digests.includes(digestOf(bytes))) throw new InputError(`${path} is not as its shard wrote it: ${again}`);
    return [file, bytes] as const;
  });
  return to.publish(stem, new Map(contents), result);
}
