/** Finds the words of storage that only ever serve linkage, and so can be variables. */
import { effectsOf } from "../flow/effects.ts";
import { type Context, hasGuess } from "./points.ts";
import type { Access, Survey } from "./survey.ts";
import { holdsLinkage, isInSaveArea, isWordAt, reachableByPointer, usesSaveArea } from "./trust.ts";
import { type Base, exactAtom, isExactly } from "./values.ts";

/** A word that can be a variable. It is `shared` if its value passes from one routine to another. */
export type SavedWord = Readonly<{ register: string; shared: boolean; accesses: readonly Access[] }>;

/** The words that hold saved registers and nothing else. */
export function savedWords(survey: Survey): SavedWord[] {
  const own = ownSaveAreas(survey);
  return [...own, ...fixedWords(survey, new Set(own.flatMap(({ accesses }) => accesses)))];
}

/** A procedure that is called with different save areas still has each to itself, if it passes it to no other. */
function ownSaveAreas(survey: Survey): SavedWord[] {
  const { machine } = survey;
  const r13 = machine.entry("r13");
  const users = new Map<Context, Access[]>();
  for (const access of survey.accesses) {
    if (access.context === survey.main || !isInSaveArea(access.local) || isReturnMark(access)) continue;
    if (!users.has(access.context)) users.set(access.context, []);
    users.get(access.context)?.push(access);
  }
  const passesOn = ({ points }: Context): boolean =>
    points.some(
      ({ kind, state }) => kind === "call" && machine.read(state, "r13").atoms.some(({ base }) => base === r13),
    );
  const isAlone = ([context, accesses]: [Context, Access[]]): boolean =>
    !hasGuess(context) &&
    !passesOn(context) &&
    accesses.every((access) => usesSaveArea(access) && (access.isStore || !readsGiven(access))) &&
    accesses.every(({ address }) =>
      address.atoms.every((one) => survey.touching(one).every((other) => other.isStore || restoresOwn(other))),
    );
  const restoresOwn = (load: Access): boolean => usesSaveArea(load) && !readsGiven(load);
  const readsGiven = ({ word, local }: Access): boolean =>
    word?.value.atoms.some(({ base }) => base.at?.base === r13 && base.at.offset === local?.offset) ?? true;

  return [...users].filter(isAlone).flatMap(([, accesses]) =>
    [...new Set(accesses.map(({ local }) => local?.offset))].map((offset) => {
      const same = accesses.filter(({ local }) => local?.offset === offset);
      return { register: same[0]?.word?.register ?? "r0", shared: false, accesses: same };
    }),
  );
}

function fixedWords(survey: Survey, settled: ReadonlySet<Access>): SavedWord[] {
  const { machine, main } = survey;
  const isReachable = reachableByPointer(survey);
  const guessing = new Set([...survey.sites.keys()].filter(hasGuess));
  const isChainLost = survey.accesses.some(
    ({ isStore, word, place, address }) =>
      !isStore && word && effectsOf(place).uses.includes("r13") && !exactAtom(address),
  );
  const handedBack = storageHandedBack(survey);
  const seen = new Set<Base>();
  const words: SavedWord[] = [];
  for (const store of survey.accesses) {
    const address = store.isStore && store.word && !settled.has(store) ? exactAtom(store.address) : undefined;
    const cell = address && machine.cellOf(address);
    if (!address || !cell || seen.has(cell)) continue;
    seen.add(cell);

    const touching = survey.touching(address).filter((access) => !settled.has(access));
    const accesses = touching.filter((access) => isWordAt(access, address));
    const loads = accesses.filter(({ isStore }) => !isStore);
    const isLinkage =
      isInSaveArea(address) || accesses.some((access) => access.isStore && holdsLinkage(access, survey));
    const isSaved =
      loads.length > 0 &&
      !isReachable(address) &&
      accesses.every((access) => savesRegister(access, store.word?.register, survey));
    if (
      !(isLinkage || isSaved) ||
      touching.some((other) => !isWordAt(other, address) && !(isLinkage && isIncidental(other)))
    )
      continue;
    // Where a branch was guessed at, a load that was not followed may need the word.
    const isOnChain = ({ context, word }: Access): boolean => context === main || word?.register === "r13";
    if (accesses.some((access) => guessing.has(access.context) || (isChainLost && isOnChain(access)))) continue;
    if (handedBack.has(address.base)) continue;
    if (address.base === machine.module && machine.constantAt(address.offset)) continue;
    if (address.base.kind === "entry" && !isInSaveArea(address)) continue;
    if (loads.some((load) => mayBeUnset(load, cell, survey))) continue;

    const isOwn = ({ context, word }: Access): boolean =>
      exactAtom(word?.value ?? cell.self)?.base.kind === "entry" && context !== main;
    const shared = new Set<Context>(accesses.map(({ context }) => context)).size > 1 && !loads.every(isOwn);
    words.push({ register: store.word?.register ?? "r0", shared, accesses });
  }
  return words;
}

/** Storage that a procedure obtains and leaves a pointer to. Its callers' loads from it are not followed. */
function storageHandedBack({ sites }: Survey): Set<Base> {
  const values = [...sites.keys()].flatMap(({ outcomes }) =>
    outcomes.flatMap(({ state }) => [
      ...state.variables.values(),
      ...[...state.cells].flatMap(([cell, value]) => (cell.at?.base.kind === "heap" ? [] : value)),
    ]),
  );
  return new Set(values.flatMap(({ atoms }) => atoms.flatMap(({ base }) => (base.kind === "heap" ? base : []))));
}

/** Clearing a whole work area, or marking a save area as done with, does not make a linkage word data. */
const isIncidental = (access: Access): boolean => (access.isStore && access.length > 4) || isReturnMark(access);

export const isReturnMark = ({ isStore, length, local }: Access): boolean =>
  length === 1 && isInSaveArea(local) && (isStore ? local.offset >> 2 === 3 : local.offset === 15);

function savesRegister({ word, context }: Access, register: string | undefined, { machine, main }: Survey): boolean {
  return (
    word !== undefined &&
    register !== undefined &&
    context !== main &&
    word.register === register &&
    isExactly(word.value, machine.entry(register))
  );
}

function mayBeUnset({ context, word }: Access, cell: Base, survey: Survey): boolean {
  return word === undefined || survey.overall(context, word.value).atoms.some(({ base }) => base === cell);
}
