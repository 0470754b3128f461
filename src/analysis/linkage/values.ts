/** Sets of addresses, each an offset from something whose own value need not be known. */

/**
 * `entry` is what a variable held when the routine began, and `cell` what a word of storage did.
 * `heap` is the storage that one statement obtained.
 */
export type BaseKind = "number" | "module" | "entry" | "cell" | "heap" | "outside" | "undefined" | "nowhere";

export class Base {
  readonly kind: BaseKind;
  readonly name: string;
  /** For a cell, where it is. */
  readonly at: Atom | undefined;
  readonly self: Value;
  /** Whether only the routine's caller can tell what it is. */
  readonly isSymbolic: boolean;
  readonly #cells = new Map<number, Base>();

  constructor(kind: BaseKind, name: string, at?: Atom) {
    this.kind = kind;
    this.name = name;
    this.at = at;
    this.isSymbolic = kind === "entry" || kind === "cell";
    this.self = only(atom(this, 0));
  }

  cellAt(offset: number): Base {
    const known = this.#cells.get(offset);
    if (known) return known;
    const cell = new Base("cell", `[${this.name}+${offset}]`, atom(this, offset));
    this.#cells.set(offset, cell);
    return cell;
  }
}

export type Atom = Readonly<{
  base: Base;
  offset: number;
  /** The bits above the address may be anything, as in a link word. */
  dirty: boolean;
  /** Some unknown amount has been added. */
  loose: boolean;
}>;

/** Any of the atoms; or, if `unknown`, anything at all. */
export type Value = Readonly<{ atoms: readonly Atom[]; unknown: boolean }>;

export const atom = (base: Base, offset: number): Atom => ({ base, offset, dirty: false, loose: false });
/** The atom at a distance, and dirty if either it or what is added is. */
export const moved = ({ base, offset, dirty, loose }: Atom, distance: number, isDirty: boolean): Atom => ({
  base,
  offset: offset + distance,
  dirty: dirty || isDirty,
  loose,
});
export const only = (single: Atom): Value => ({ atoms: [single], unknown: false });
export const NOTHING: Value = { atoms: [], unknown: false };
export const UNKNOWN: Value = { atoms: [], unknown: true };

/** The one address that a value stands for, if it is sure. */
export function exactAtom({ atoms, unknown }: Value): Atom | undefined {
  return !unknown && atoms.length === 1 && !atoms[0]?.loose ? atoms[0] : undefined;
}

export function isExactly(value: Value, base: Base): boolean {
  const single = exactAtom(value);
  return single?.base === base && single.offset === 0 && !single.dirty;
}

export const mapAtoms = (value: Value, map: (atom: Atom) => Atom): Value => ({
  atoms: value.atoms.map(map),
  unknown: value.unknown,
});

export const valueKey = ({ atoms, unknown }: Value): string =>
  atoms
    .map(({ base, offset, dirty, loose }) => `${base.name}+${offset}${dirty ? "*" : ""}${loose ? "~" : ""}`)
    .sort()
    .join() + (unknown ? "?" : "");

/** Offsets from one base that are told apart before they become one loose atom. */
const MOST_OFFSETS: Partial<Record<BaseKind, number>> = { entry: 3, module: 2 };
const MOST_ATOMS = 400;
const MOST_POINTERS = 5;

/** A register that points to many kinds of data is not worth following. What a routine was given may be its link. */
const isOneTooMany = ({ base }: Atom, atoms: readonly Atom[], isCode: (atom: Atom) => boolean): boolean =>
  (base.kind === "cell" || (base.kind === "entry" && atoms.length > 3 * MOST_POINTERS)) &&
  atoms.length >= MOST_POINTERS &&
  !atoms.some((other) => other.base === base) &&
  atoms.filter((other) => !isCode(other)).length >= MOST_POINTERS;

const FEW_ATOMS = 4;

const places = new WeakMap<readonly Atom[], ReadonlyMap<number, Atom>>();

/** One exact atom for each offset, to spare searching a long list. */
function placesIn(atoms: readonly Atom[]): ReadonlyMap<number, Atom> {
  const found = places.get(atoms) ?? new Map(atoms.filter(({ loose }) => !loose).map((one) => [one.offset, one]));
  places.set(atoms, found);
  return found;
}

/** Gives back `first` itself if it already covers `second`. `isCode` picks the atoms that must never be blurred. */
export function join(first: Value, second: Value, isCode: (atom: Atom) => boolean): Value {
  if (first === second) return first;
  let { atoms } = first;
  let unknown = first.unknown || second.unknown;
  const known = Math.min(first.atoms.length, second.atoms.length) > FEW_ATOMS ? placesIn(first.atoms) : undefined;
  for (const added of second.atoms) {
    const held = added.loose ? undefined : known?.get(added.offset);
    if (held?.base === added.base && (held.dirty || !added.dirty)) continue;
    if (unknown && added.base.kind === "number") continue;
    const kin = (other: Atom): boolean => other.base === added.base && !isCode(other);
    const same = atoms.find((other) =>
      other.loose
        ? kin(other) && !isCode(added)
        : other.base === added.base && other.offset === added.offset && !added.loose,
    );
    if (same) {
      if (added.dirty && !same.dirty) atoms = atoms.map((other) => (other === same ? { ...same, dirty: true } : other));
    } else if (isCode(added) ? atoms.length >= MOST_ATOMS : isOneTooMany(added, atoms, isCode)) unknown = true;
    else if (isCode(added) || (!added.loose && atoms.filter(kin).length < (MOST_OFFSETS[added.base.kind] ?? 1)))
      atoms = [...atoms, added];
    else if (added.base.kind === "number") unknown = true;
    else {
      const offset = Math.min(added.offset, ...atoms.filter(kin).map((other) => other.offset));
      atoms = [...atoms.filter((other) => !kin(other)), { base: added.base, offset, dirty: true, loose: true }];
    }
  }
  return atoms === first.atoms && unknown === first.unknown ? first : { atoms, unknown };
}
