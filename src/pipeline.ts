/** The way from an assembled module to its lifted files, as one table of stages. It does no input or output. */
import { abstractProgram } from "./abstract/abstract.ts";
import { specificationFiles } from "./abstract/run/files.ts";
import type { Specification } from "./abstract/specification.ts";
import { findDefects } from "./analysis/defects/index.ts";
import { defectsAmong } from "./analysis/defects/preconditions.ts";
import type { Prover } from "./analysis/prover/prover.ts";
import { type Emitted, emitC } from "./emit/c/emit.ts";
import { englishDocument, englishOf } from "./emit/english/index.ts";
import { latexDocument } from "./emit/latex.ts";
import { labelsByLine, reservedBytes } from "./hlasm/declarations.ts";
import type { Module } from "./hlasm/module.ts";
import { restructure } from "./restructure/restructure.ts";
import { liftedDerivation } from "./transform/derivation/automatic.ts";
import { printDerivation } from "./transform/derivation/file.ts";
import type { CheckedStep } from "./transform/step.ts";
import { translate } from "./translate/translate.ts";
import type { Block } from "./wsl/ast.ts";
import type { Layout } from "./wsl/layout.ts";
import { printLayout } from "./wsl/layout-file.ts";
import type { Note } from "./wsl/note.ts";
import { print } from "./wsl/printer.ts";

export const LEVELS = ["raw", "structured", "spec"] as const;
export type Level = (typeof LEVELS)[number];

/** What the stages have made so far. */
export type Products = Readonly<{
  /** The stem of the module's files. */
  name: string;
  module: Module;
  /** Without one, what needs proof is left unproved. */
  prover?: Prover;
  /** New names for those that the specification would use. */
  renames?: ReadonlyMap<string, string>;
  layout?: Layout;
  /** The WSL of each level that has been reached. */
  raw?: Block;
  structured?: Block;
  spec?: Block;
  /** `spec`, with its formats, preconditions and evidence; or else what stood in its way. */
  specification?: Specification;
  specObstacle?: Note;
  /** On the way to `structured`: procedures recovered, but storage still addressed by offset. */
  unnamed?: Block;
  /** The steps from `raw` to `structured`. */
  derivation?: readonly CheckedStep[];
  /** The C of `structured`, with the source lines of each of its lines. */
  c?: Emitted;
  /** Whether every statement is modelled. */
  complete: boolean;
  /** Whether `structured` is free of actions and of loops over a state variable. */
  isStructured: boolean;
  specKind: "closed" | "fold" | "none";
}>;

type Notes = Readonly<Record<"findings" | "assumptions" | "preconditions", readonly Note[]>>;

/** Text by file name. */
type Files = Readonly<Record<string, string>>;

export type Lifted = Products & Notes & Readonly<{ files: ReadonlyMap<string, string> }>;

type Stage = Readonly<{
  name: string;
  /** The lowest `--to` that asks for it. */
  level: Level;
  /** Gives what it adds; or nothing, if an earlier stage did not make what it needs. */
  run(products: Products & Notes): (Partial<Products> & Partial<Notes> & Readonly<{ files?: Files }>) | undefined;
}>;

const wslFile = (program: Block): string => `${print(program)}\n`;

const stages: readonly Stage[] = [
  {
    name: "translate",
    level: "raw",
    run({ name, module }) {
      const { program, layout, complete, findings, assumptions } = translate(module);
      const files = { [`${name}.raw.wsl`]: wslFile(program), [`${name}.layout.json`]: printLayout(layout) };
      return { raw: program, layout, complete, findings, assumptions, files };
    },
  },
  {
    name: "restructure",
    level: "structured",
    run({ name, raw, layout }) {
      if (!raw || !layout) return undefined;
      const { program, unnamed, structured, derivation, findings, assumptions } = restructure(raw, layout);
      const files = {
        [`${name}.wsl`]: wslFile(program),
        [`${name}.derivation.json`]: printDerivation(liftedDerivation(name, raw, derivation)),
      };
      return { structured: program, unnamed, isStructured: structured, derivation, findings, assumptions, files };
    },
  },
  {
    name: "c",
    level: "structured",
    run({ name, structured, layout }) {
      if (!structured || !layout) return undefined;
      const c = emitC(structured, layout, name);
      return { c, findings: c.findings, files: { [`${name}.c`]: c.text } };
    },
  },
  {
    name: "defects",
    level: "structured",
    run({ module, raw, unnamed, layout, complete }) {
      if (!raw || !unnamed || !layout) return undefined;
      const [reserved, labels] = [reservedBytes(module), labelsByLine(module)];
      return { findings: findDefects({ raw, unnamed, layout, reserved, labels, complete }) };
    },
  },
  {
    name: "abstract",
    level: "spec",
    run({ name, structured, layout, prover, renames }) {
      if (!structured || !layout) return undefined;
      const specification = abstractProgram(structured, layout, { prover, renames });
      if (specification.kind === "none") return { specObstacle: specification.obstacle };
      const { program, kind, preconditions } = specification;
      const notes = preconditions.map(({ code, line, message }) => ({ code, line, message }));
      const files = specificationFiles(name, specification);
      return { spec: program, specKind: kind, specification, preconditions: notes, files };
    },
  },
  {
    name: "explain",
    level: "spec",
    run({ name, structured, specification, findings }) {
      if (!structured || !specification) return undefined;
      const { program, formats, records, preconditions } = specification;
      const files = {
        [`${name}.spec.tex`]: latexDocument(name, program, preconditions),
        [`${name}.spec.txt`]: englishDocument(name, englishOf(program, formats, records), preconditions),
      };
      return { findings: defectsAmong(preconditions, findings, structured), files };
    },
  },
];

export type LiftSettings = Pick<Products, "prover" | "renames"> &
  Readonly<{
    /** Is called as each stage begins. If it gives a finding, that takes the stage's place. */
    begin?(stage: string): Note | undefined;
  }>;

/** A stage that throws leaves a finding, and what the others made. */
export function liftModule(
  module: Module,
  name: string,
  to: Level = "spec",
  { prover, renames, begin }: LiftSettings = {},
): Lifted {
  let lifted: Lifted = {
    ...{ name, module, prover, renames, complete: false, isStructured: false, specKind: "none" },
    ...{ findings: [], assumptions: [], preconditions: [], files: new Map() },
  };
  for (const stage of stages.filter(({ level }) => LEVELS.indexOf(level) <= LEVELS.indexOf(to))) {
    const made = attempt(stage, lifted, begin?.(stage.name));
    const { findings = [], assumptions = [], preconditions = [], files = {}, ...products } = made;
    lifted = {
      ...lifted,
      ...products,
      findings: [...lifted.findings, ...findings],
      assumptions: [...lifted.assumptions, ...assumptions],
      preconditions: [...lifted.preconditions, ...preconditions],
      files: new Map([...lifted.files, ...Object.entries(files)]),
    };
  }
  return lifted;
}

function attempt(stage: Stage, products: Lifted, instead?: Note): NonNullable<ReturnType<Stage["run"]>> {
  if (instead) return { findings: [instead] };
  try {
    return stage.run(products) ?? {};
  } catch (error) {
    const message = `the ${stage.name} stage failed: ${error instanceof Error ? error.message : error}`;
    return { findings: [{ code: "stage-failed", line: 0, message }] };
  }
}
