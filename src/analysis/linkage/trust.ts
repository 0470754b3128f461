/**
 * An exploration trusts that a word still holds what it last saw stored there. This checks that trust against all that
 * the program stores.
 */

import type { Expr } from "../../wsl/ast.ts";
import type { Field } from "../../wsl/layout.ts";
import type { Access, Survey } from "./survey.ts";
import { type Atom, atom, type Base, exactAtom, UNKNOWN } from "./values.ts";

/** The words of the caller's save area that are ours to use. */
export const isInSaveArea = (address: Atom | undefined): address is Atom & { saved?: true } =>
  address?.base.kind === "entry" && address.base.name === "r13" && address.offset >= 8 && address.offset < 72;

/** A routine saves or restores a register in the area that it was given for that. */
export const usesSaveArea = ({ word, local }: Access): boolean =>
  word !== undefined && isInSaveArea(local) && local.offset % 4 === 0;

/** A return address or a pointer to the caller's save area, which nothing but linkage is assumed to touch. */
export function holdsLinkage({ word, context }: Access, survey: Survey): boolean {
  const isLink = ({ base, offset }: Atom): boolean =>
    base.kind === "entry" && (context.links.has(base.name) || (base.name === "r13" && offset === 0));
  return (
    word !== undefined &&
    (word.register === "r13" ||
      word.value.atoms.some((one) => isLink(one) || (one.dirty && survey.machine.isCode(one))))
  );
}

/** Tells whether a pointer that is not followed may lead to an address. */
export function reachableByPointer(survey: Survey): (address: Atom) => boolean {
  const { lifted, module } = survey.machine;
  const holder = ({ base, offset }: Atom): Field | Base | undefined =>
    base === module ? lifted.fieldAt(offset) : base.cellAt(offset);
  const holders = new Set(survey.taken.filter(({ base }) => base === module || base.kind === "heap").map(holder));
  for (const { target } of lifted.innerAddresses) holders.add(lifted.fieldAt(target));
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

/** Notes where return addresses are pushed, so that no table of addresses is seen there. Gives whether that is news. */
export function noteStacks(survey: Survey): boolean {
  const { stacks, module } = survey.machine;
  const before = stacks.size;
  for (const access of survey.accesses) {
    if (!access.isStore || access.word?.register === "r13" || !holdsLinkage(access, survey)) continue;
    for (const { base, loose, offset } of access.address.atoms) if (base === module && loose) stacks.add(offset);
  }
  return stacks.size > before;
}

const isGiven = ({ base }: Atom): boolean => base.isSymbolic || base.kind === "heap";

/** The loads that were trusted, mattered, and should not have been. */
export function misplacedTrust(survey: Survey): Expr[] {
  const { machine } = survey;
  const isReachable = reachableByPointer(survey);
  const mayChange = (address: Atom, load: Access): boolean => {
    const stores = survey
      .touching(address)
      .filter((other) => other.isStore && !(usesSaveArea(load) && usesSaveArea(other)));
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
    .filter((load) => load.address.atoms.some((one) => !one.loose && mayChange(one, load)))
    .map(({ place }) => place);
}

export function isWordAt(access: Access, { base, offset }: Atom): access is Access & Required<Pick<Access, "word">> {
  const address = exactAtom(access.address);
  return access.word !== undefined && address?.base === base && address.offset === offset;
}
