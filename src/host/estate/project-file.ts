/** A project file: groups of sources, each with its own macro libraries and options. */
import { dirname, isAbsolute, join } from "node:path";
import * as v from "valibot";
import { InputError } from "../../wsl/note.ts";
import { readText } from "../files.ts";
import type { Group } from "./sources.ts";

const paths = v.array(v.pipe(v.string(), v.nonEmpty("Expected a path")));

const group = v.strictObject(
  {
    sources: v.pipe(paths, v.nonEmpty("Expected at least one source")),
    maclib: v.optional(paths, []),
    codepage: v.optional(v.string()),
    sysparm: v.optional(v.string()),
    preferLibrary: v.optional(v.boolean()),
  },
  "A group has sources, and may have maclib, codepage, sysparm and preferLibrary",
);

const project = v.object({
  version: v.literal(1, "This version of Unspool reads only version 1"),
  groups: v.pipe(v.array(group), v.nonEmpty("Expected at least one group")),
});

/** Its paths are relative to its own folder. */
export function readProject(file: string): Group[] {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), project), readText(file), { abortEarly: true });
  if (!result.success) {
    const [issue] = result.issues;
    throw new InputError(`${file}: ${v.getDotPath(issue) ?? "not a project file"}: ${issue.message}`);
  }
  const resolved = (path: string): string => (isAbsolute(path) ? path : join(dirname(file), path));
  return result.output.groups.map(({ sources, maclib, ...options }) => ({
    sources: sources.map(resolved),
    options: { ...options, maclib: maclib.map(resolved) },
  }));
}
