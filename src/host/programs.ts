/** Reads the programs of a run from disk. Each kind of file loads only the code that it needs. */
import type { Diagnostic } from "../hlasm/module.ts";
import type { Program } from "../machine/system/program.ts";
import { readSource, readText } from "./files.ts";
import type { SourceOptions } from "./modules.ts";

type Report = (diagnostics: readonly Diagnostic[]) => void;

type Kind = Readonly<{
  pattern: RegExp;
  read(path: string, options: SourceOptions, report: Report): Promise<Program[]>;
}>;

export const isWsl = (path: string): boolean => /\.wsl$/i.test(path);

/** NAME.layout.json serves NAME.raw.wsl, NAME.wsl and NAME.spec.wsl. */
export const layoutPathOf = (path: string): string => path.replace(/(\.raw|\.spec)?\.wsl$/i, ".layout.json");

async function readLifted(path: string): Promise<Program[]> {
  const [{ parse }, { parseLayout }, { liftedProgram }] = await Promise.all([
    import("../wsl/parser.ts"),
    import("../wsl/layout-file.ts"),
    import("../machine/system/lifted.ts"),
  ]);
  const program = parse(readText(path), path);
  const layoutPath = layoutPathOf(path);
  return [liftedProgram(path, program, parseLayout(readText(layoutPath), layoutPath))];
}

async function readSpecification(path: string): Promise<Program[]> {
  const [{ parseSpecification }, { specProgram }, { parseLayout }] = await Promise.all([
    import("../abstract/run/files.ts"),
    import("../abstract/run/program.ts"),
    import("../wsl/layout-file.ts"),
  ]);
  const layoutPath = layoutPathOf(path);
  return [specProgram(path, parseSpecification(path, readText), parseLayout(readText(layoutPath), layoutPath))];
}

async function readAssembler(path: string, sourceOptions: SourceOptions, report: Report): Promise<Program[]> {
  const [{ assemblyOptions, modulesIn }, { assembledProgram }] = await Promise.all([
    import("./modules.ts"),
    import("../programs.ts"),
  ]);
  const options = assemblyOptions(sourceOptions);
  return modulesIn(readSource(path, options.codePage), options).map((module) => {
    report(module.diagnostics);
    return assembledProgram(path, module);
  });
}

/** The first pattern that matches decides; any other file is assembler. */
const KINDS: readonly Kind[] = [
  { pattern: /\.spec\.wsl$/i, read: readSpecification },
  { pattern: /\.wsl$/i, read: readLifted },
];

export async function readPrograms(
  paths: readonly string[],
  options: SourceOptions = {},
  report: Report = () => {},
): Promise<Program[]> {
  const programs: Program[] = [];
  for (const path of paths) {
    const read = KINDS.find(({ pattern }) => pattern.test(path))?.read ?? readAssembler;
    programs.push(...(await read(path, options, report)));
  }
  return programs;
}
