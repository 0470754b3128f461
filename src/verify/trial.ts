/** Settles how a module is to be run, finds the inputs, and records what the original does with each. */
import { decode } from "../machine/instructions/index.ts";
import type { Attributes, DataSet, RecordFormat } from "../machine/system/data-sets/data-set.ts";
import { fileBindings } from "../machine/system/files.ts";
import { codePage } from "../wsl/code-page.ts";
import type { Decimal } from "../wsl/library/index.ts";
import { InputError } from "../wsl/note.ts";
import { canBeCalled, PARAMETERS } from "./harness/driver.ts";
import { type Linkage, link, originals, type Wishes, withSignatures } from "./harness/linkage.ts";
import { isExternalName } from "./harness/source.ts";
import { type Signatures, withoutFilling } from "./harness/stand-in.ts";
import { type Executor, executor, type Input, type Outcome, PARM, type Subject } from "./input.ts";
import { recordsOf } from "./records.ts";
import { type Limits, Search, stepsFor } from "./search.ts";
import { instructionsOf } from "./trace/probe.ts";

export type TrialOptions = Partial<Limits> &
  Readonly<{
    /** The user's own input. Only the data sets that the original reads are opened, and none is written. */
    dataSets?: ReadonlyMap<string, DataSet> | undefined;
    parm?: string | undefined;
    /** Without this, the module's use of R1 decides. */
    as?: "step" | "subprogram" | undefined;
    /** Byte strings and integers to try in every field, besides the module's own. */
    constantsOf?: (subject: Subject) => readonly Decimal[];
  }>;

export type Trial = Readonly<{
  linkage: Linkage;
  limits: Limits;
  attributes: ReadonlyMap<string, Attributes>;
  search: Search;
  /** The user's input, if there is one. */
  given: Input | undefined;
  /** Why the original could not be run to its end on that. */
  givenFault: string | undefined;
  runs: readonly Readonly<{ input: Input; expected: Outcome }>[];
  original: Executor;
  notes: readonly string[];
}>;

const DEFAULT_LIMITS: Limits = { seed: 1, runs: 4000, maxSteps: 200_000 };
const CARD_LENGTH = 80;
const MOST_WANTED = 30;
const MOST_RESTARTS = 12;

/** `others` are there to be called. */
export function prepareTrial(entry: Subject, others: readonly Subject[], options: TrialOptions = {}): Trial {
  const { seed = DEFAULT_LIMITS.seed, runs = DEFAULT_LIMITS.runs, maxSteps = DEFAULT_LIMITS.maxSteps } = options;
  const limits = { seed, runs, maxSteps };
  const as =
    options.as ??
    (options.parm !== undefined || !canBeCalled(entry)
      ? "step"
      : options.dataSets?.has(PARAMETERS)
        ? "subprogram"
        : undefined);
  if (as === "subprogram" && !canBeCalled(entry)) throw new InputError(`${entry.file} has no name by which to call it`);
  let wishes: Wishes = { called: as ? as === "subprogram" : !usesServices(entry), wanted: [], signatures: new Map() };
  let [restarts, spent] = [0, 0];

  // The search starts again whenever the original turns out to need a caller, one more module, or results from one.
  for (;;) {
    const linkage = link(entry, others, wishes);
    const { attributes, notes } = attributesFor(linkage, options.dataSets);
    const search = new Search(
      linkage,
      attributes,
      limits,
      linkage.subjects.flatMap((it) => options.constantsOf?.(it) ?? []),
    );
    const given = givenInput(linkage, attributes, options, limits);
    const before = wishes;
    for (const { ending } of search.explore(given)) {
      const name = ending.kind === "failure" ? /^(\S+) is needed/.exec(ending.message)?.[1] : undefined;
      if (name && isExternalName(name) && !wishes.wanted.includes(name) && wishes.wanted.length < MOST_WANTED)
        wishes = { ...wishes, wanted: [...wishes.wanted, name] };
      else if (!as && search.study.entry.expectsCaller) wishes = { ...wishes, called: true };
      else if (restarts < MOST_RESTARTS && spent <= runs && wantsResults(search.study.signatures, wishes.signatures))
        wishes = { ...wishes, signatures: new Map([...search.study.signatures, ...wishes.signatures]) };
      if (wishes !== before) break;
    }
    [restarts, spent] = [restarts + 1, spent + (runs > 0 ? search.runs : 0)];
    if (wishes !== before) continue;

    // Calls that were first seen too late are recorded, but get no results, as they got none in the search.
    const late = [...search.study.signatures].map(([list, signature]) => [list, withoutFilling(signature)] as const);
    const settled = withSignatures(linkage, new Map([...wishes.signatures, ...late, ...wishes.signatures]));
    const original = executor(originals(settled), { attributes });
    const recorded = search.inputs.map((input) => ({ input, expected: original(input, 2 * stepsFor(input, limits)) }));
    const unread = [...(options.dataSets?.keys() ?? [])].filter((ddname) => !search.formats.has(ddname));
    return {
      ...{ linkage: settled, limits, attributes, search, given, original },
      givenFault: search.givenFault,
      runs: recorded.filter(({ expected }) => expected.ending.kind !== "failure"),
      notes: [...notes, ...unread.map((ddname) => `DD ${ddname} was given, and the program never opened it`)],
    };
  }
}

const wantsResults = (seen: Signatures, known: Signatures): boolean =>
  [...seen].some(([list, signature]) => !known.has(list) && signature.some(({ filled }) => filled));

/** A module that asks nothing of the system, and calls nothing, can only be there to be called. */
function usesServices(subject: Subject): boolean {
  const { image, relocations } = subject.module;
  const isService = (offset: number): boolean => {
    const instruction = decode(image, offset)?.instruction;
    return instruction?.control === "supervisor" || instruction?.mnemonic === "ASSISTIO";
  };
  return relocations.some(({ external }) => external) || instructionsOf(subject).some(({ at }) => isService(at.offset));
}

function attributesFor({ subjects }: Linkage, dataSets: TrialOptions["dataSets"]) {
  const attributes = new Map<string, Attributes>(
    [...(dataSets ?? [])].map(([name, { recfm, lrecl }]) => [name, { recfm, lrecl }]),
  );
  const notes: string[] = [];
  for (const { ddname, recordLength } of subjects.flatMap(({ module }) => fileBindings(module))) {
    if (!ddname || recordLength !== undefined || attributes.get(ddname)?.lrecl !== undefined) continue;
    attributes.set(ddname, { ...attributes.get(ddname), lrecl: CARD_LENGTH });
    notes.push(`the record length of ${ddname} is not known, and is taken to be ${CARD_LENGTH}`);
  }
  return { attributes, notes };
}

/** Only OPEN knows a file's format, so the files are read in the course of a run. */
function givenInput(
  linkage: Linkage,
  attributes: Trial["attributes"],
  { dataSets, parm }: TrialOptions,
  limits: Limits,
): Input | undefined {
  if (!dataSets?.size && parm === undefined) return undefined;
  const page = codePage(linkage.subjects[0].module.codePage);
  const input = new Map<string, readonly string[]>(parm ? [[PARM, [page.encode(parm.normalize())]]] : []);
  let fault: unknown;
  function opened(ddname: string, format: RecordFormat, reads: boolean): void {
    const dataSet = dataSets?.get(ddname);
    try {
      if (reads && dataSet && !input.has(ddname)) input.set(ddname, recordsOf(dataSet, format));
    } catch (error) {
      fault ??= error;
    }
  }
  const execute = executor(originals(linkage), { attributes, watcher: { opened } });
  for (let known = -1; known < input.size; execute(input, stepsFor(input, limits))) known = input.size;
  if (fault) throw fault;
  return input;
}
