/**
 * An exploration trusts that a word still holds what it last saw stored there. This checks that trust against all that
 * the program stores, and finds the words that only ever serve linkage.
 */
import { effectsOf } from "../flow/effects.ts";
import type { Expr } from "../../wsl/ast.ts";
import type { Field } from "../../wsl/layout.ts";
import { type Context, hasGuess } from "./explore.ts";
import type { Access, Survey } from "./survey.ts";
import { atom, UNKNOWN, type Atom, type Base, exactAtom, isExactly } from "./values.ts";

/** The words of the caller's save area that are ours to use. */
const isInSaveArea = ({ base, offset }: Atom): boolean =>
  base.kind === "entry" && base.name === "r13" && offset >= 8 && offset < 72;

/** A return address or a pointer to the caller's save area, which nothing but linkage is assumed to touch. */
function holdsLinkage({ word, context }: Access, survey: Survey): boolean {
  const isLink = ({ base, offset }: Atom): boolean =>
    base.kind === "entry" && (context.links.has(base.name) || (base.name === "r13" && offset === 0));
  return (
    word !== undefined &&
    (word.register === "r13" ||
      word.value.atoms.some((one) => isLink(one) || (one.dirty && survey.machine.isCode(one))))
  );
}

/** Tells whether a pointer that is not followed may lead to an address. */
function reachableByPointer(survey: Survey): (address: Atom) => boolean {
  const { lifted, module } = survey.machine;
  const holder = ({ base, offset }: Atom): Field | Base | undefined =>
    base === module ? lifted.fieldAt(offset) : base.cellAt(offset);
  const holders = new Set(survey.taken.filter(({ base }) => base === module || base.kind === "heap").map(holder));
  for (const { offset, length } of lifted.layout.relocations) {
    const target = lifted.addressConstant(offset + length - 4);
    if (typeof target === "number") holders.add(lifted.fieldAt(target));
  }
  for (const area of survey.saveAreas) holders.delete(holder(area));
  holders.delete(undefined);
  return (address) => holders.has(holder(address));
}

/** Adds what is stored over address constants to what they may hold. Gives whether that is news. */
export function noteReplacedConstants(survey: Survey): boolean {
  const { machine } = survey;
  let changed = false;
  for (const { offset, length } of machine.lifted.layout.relocations) {
    const address = atom(machine.module, offset + length - 4);
    const stores = survey.touching(address).filter(({ isStore }) => isStore);
    const known = machine.varying.get(address.offset) ?? machine.constantAt(address.offset);
    if (!known || stores.length === 0) continue;
    const stored = stores.map((store) =>
      isWordAt(store, address) ? survey.overall(store.context, store.word.value) : UNKNOWN,
    );
    // What the module was given means nothing inside a procedure.
    const all = machine.union([known, ...stored.map((value) => (value.atoms.some(isGiven) ? UNKNOWN : value))]);
    if (all === known) continue;
    machine.varying.set(address.offset, all);
    changed = true;
  }
  return changed;
}

const isGiven = ({ base }: Atom): boolean => base.isSymbolic || base.kind === "heap";

/** The loads that were trusted, mattered, and should not have been. */
export function misplacedTrust(survey: Survey): Expr[] {
  const { machine } = survey;
  const isReachable = reachableByPointer(survey);
  const mayChange = (address: Atom): boolean => {
    const stores = survey.touching(address).filter(({ isStore }) => isStore);
    const constant = address.base === machine.module ? machine.constantAt(address.offset) : undefined;
    if (constant) return isReachable(address) && !constant.atoms.some(machine.isCode);
    return (
      isReachable(address) || stores.some((store) => !isWordAt(store, address) || !machine.isFollowed(store.word.value))
    );
  };
  const mattered = ({ word, context }: Access): boolean =>
    word !== undefined && machine.isFollowed(survey.overall(context, word.value));
  return survey.accesses
    .filter(
      (load) => !load.isStore && !machine.distrusted.has(load.place) && mattered(load) && !holdsLinkage(load, survey),
    )
    .filter(({ address }) => address.atoms.some((one) => !one.loose && mayChange(one)))
    .map(({ place }) => place);
}

function isWordAt(access: Access, { base, offset }: Atom): access is Access & Required<Pick<Access, "word">> {
  const address = exactAtom(access.address);
  return access.word !== undefined && address?.base === base && address.offset === offset;
}

/** A word that can be a variable. It is `shared` if its value passes from one routine to another. */
export type SavedWord = Readonly<{ register: string; shared: boolean; accesses: readonly Access[] }>;

/** The words that hold saved registers and nothing else. */
export function savedWords(survey: Survey): SavedWord[] {
  const { machine, main } = survey;
  const isReachable = reachableByPointer(survey);
  const guessing = new Set([...survey.sites.keys()].filter(hasGuess));
  const isChainLost = survey.accesses.some(
    ({ isStore, word, place, address }) =>
      !isStore && word && effectsOf(place).uses.includes("r13") && !exactAtom(address),
  );
  const seen = new Set<Base>();
  const words: SavedWord[] = [];
  for (const store of survey.accesses) {
    const address = store.isStore && store.word ? exactAtom(store.address) : undefined;
    const cell = address && machine.cellOf(address);
    if (!address || !cell || seen.has(cell)) continue;
    seen.add(cell);

    const touching = survey.touching(address);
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
      touching.some((other) => !isWordAt(other, address) && !(isLinkage && isIncidental(other, address)))
    )
      continue;
    // Where a branch was guessed at, a load that was not followed may need the word.
    if (accesses.some(({ context }) => guessing.has(context) || (isChainLost && context === main))) continue;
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

/** Clearing a whole work area, or marking a save area as done with, does not make a linkage word data. */
const isIncidental = (access: Access, address: Atom): boolean =>
  access.isStore && (access.length > 4 || isReturnMark(access, address));

export const isReturnMark = ({ isStore, length }: Access, address: Atom | undefined): boolean =>
  isStore && length === 1 && address !== undefined && isInSaveArea(address) && address.offset >> 2 === 3;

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
