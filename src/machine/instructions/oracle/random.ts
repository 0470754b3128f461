/** Seeded choices, so that the script that records vectors and the test that replays them make the same cases. */

/** FNV-1a. */
export function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) value = Math.imul(value ^ text.charCodeAt(index), 0x01000193);
  return value >>> 0;
}

const EDGES = [
  0, 1, -1, 2, 0x7f, 0x80, 0xff, 0x7fff, 0x8000, -0x8000, 0xffff, 0xffffff, 0x40000000, 0x7fffffff, -0x7fffffff,
  -0x80000000,
];

export class Random {
  private state: number;

  constructor(seed: string) {
    this.state = hash(seed);
  }

  /** Any 32 bits, signed. */
  bits(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    const more = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return more ^ (more >>> 15);
  }

  below(limit: number): number {
    return (this.bits() >>> 0) % limit;
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  /** A word that is often small or at an edge. */
  word(): number {
    return this.chance(45) ? this.pick(EDGES) : this.bits() >> this.pick([0, 0, 12, 26]);
  }

  /** The high and the low word of such a doubleword. */
  doubleword(): readonly [number, number] {
    const low = this.word();
    if (this.chance(12))
      return this.pick([
        [0x7fffffff, -1],
        [-0x80000000, 0],
      ] as const);
    return [this.chance(40) ? low >> 31 : this.word(), low];
  }
}
