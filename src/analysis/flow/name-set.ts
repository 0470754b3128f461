/** Sets of names as bits, for analyses that copy and unite a set at every node. */

/** Sets that are to be united share one of these. */
export class Numbering {
  readonly numbers = new Map<string, number>();
  readonly names: string[] = [];

  of(name: string): number {
    let number = this.numbers.get(name);
    if (number === undefined) {
      number = this.names.push(name) - 1;
      this.numbers.set(name, number);
    }
    return number;
  }
}

export type ReadonlyNameSet = Iterable<string> & Readonly<{ has(name: string): boolean }>;

/** As many as V8 keeps in an array without boxing them. */
const BITS = 30;

export class NameSet implements ReadonlyNameSet {
  readonly #numbering: Numbering;
  readonly #words: number[] = [];

  constructor(numbering: Numbering) {
    this.#numbering = numbering;
  }

  has(name: string): boolean {
    const number = this.#numbering.numbers.get(name);
    if (number === undefined || number >= BITS * this.#words.length) return false;
    return (((this.#words[(number / BITS) | 0] as number) >> (number % BITS)) & 1) === 1;
  }

  add(name: string): void {
    const number = this.#numbering.of(name);
    this.#include((number / BITS) | 0, 1 << (number % BITS));
  }

  /** Gives whether it was there. */
  delete(name: string): boolean {
    if (!this.has(name)) return false;
    const number = this.#numbering.of(name);
    (this.#words[(number / BITS) | 0] as number) ^= 1 << (number % BITS);
    return true;
  }

  /** Gives whether any was new. */
  addAll(other: NameSet): boolean {
    let grew = false;
    for (let at = 0; at < other.#words.length; at++) grew = this.#include(at, other.#words[at] as number) || grew;
    return grew;
  }

  #include(at: number, bits: number): boolean {
    while (this.#words.length <= at) this.#words.push(0);
    const before = this.#words[at] as number;
    this.#words[at] = before | bits;
    return (bits & ~before) !== 0;
  }

  [Symbol.iterator](): Iterator<string> {
    const names: string[] = [];
    this.#words.forEach((word, at) => {
      for (let rest = word; rest !== 0; rest &= rest - 1)
        names.push(this.#numbering.names[BITS * at + 31 - Math.clz32(rest & -rest)] as string);
    });
    return names.values();
  }
}
