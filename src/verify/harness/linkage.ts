/** Which modules are loaded together, and in what order: any driver, the entry, what it calls, and any stand-in. */
import type { Program } from "../../machine/system/program.ts";
import { assembledProgram } from "../../programs.ts";
import type { Subject } from "../input.ts";
import { type Driver, driverFor } from "./driver.ts";
import { type Helper, isExternalName } from "./source.ts";
import { type Signatures, standInFor } from "./stand-in.ts";

export type Linkage = Readonly<{
  driver: Driver | undefined;
  subjects: readonly [Subject, ...Subject[]];
  /** The names that the stand-in answers to. */
  absent: readonly string[];
  standIn: Helper | undefined;
}>;

export type Wishes = Readonly<{
  signatures: Signatures;
  called: boolean /** Names that runs have asked for. */;
  wanted: readonly string[];
}>;

const MOST_ABSENT = 100;

export function link(entry: Subject, others: readonly Subject[], { called, wanted, signatures }: Wishes): Linkage {
  const subjects: [Subject, ...Subject[]] = [entry];
  const absent = new Set<string>();
  function resolve(name: string, weak = false): void {
    const definer = [entry, ...others].find(({ module }) => module.entries.some((it) => it.name === name));
    if (definer && !subjects.includes(definer)) subjects.push(definer);
    if (!definer && !weak && isExternalName(name) && absent.size < MOST_ABSENT) absent.add(name);
  }
  for (const name of wanted) resolve(name);
  for (const { module } of subjects)
    for (const { external, weak } of module.relocations) if (external !== undefined) resolve(external, weak);
  const linkage = { driver: called ? driverFor(entry) : undefined, subjects, absent: [...absent], standIn: undefined };
  return withSignatures(linkage, signatures);
}

export function withSignatures(linkage: Linkage, signatures: Signatures): Linkage {
  const { absent, subjects } = linkage;
  return absent.length > 0
    ? { ...linkage, standIn: standInFor(absent, signatures, subjects[0].module.codePage) }
    : linkage;
}

export const inLoadOrder = <T>(
  { driver, subjects, standIn }: Linkage,
  ofSubject: (subject: Subject) => T,
  ofHelper: (helper: Helper) => T,
): T[] => [...(driver ? [ofHelper(driver)] : []), ...subjects.map(ofSubject), ...(standIn ? [ofHelper(standIn)] : [])];

export const subjectsOf = (linkage: Linkage): (Subject | undefined)[] =>
  inLoadOrder<Subject | undefined>(
    linkage,
    (subject) => subject,
    () => undefined,
  );

/** The harness runs as machine code, and so does any module for which `lifted` gives nothing. */
export const programsOf = (linkage: Linkage, lifted: (subject: Subject) => Program | undefined): Program[] =>
  inLoadOrder(
    linkage,
    (subject) => lifted(subject) ?? assembledProgram(subject.file, subject.module),
    ({ name, module }) => assembledProgram(name, module),
  );

export const originals = (linkage: Linkage): Program[] => programsOf(linkage, () => undefined);
