/** Hands out names that are not yet taken: `x`, then `x_2`, `x_3` and so on. */
export class NameSupply {
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  fresh(stem: string): string {
    let count = this.#counts.get(stem) ?? 1;
    let name = stem;
    while (this.#taken.has(name)) name = `${stem}_${++count}`;
    this.#counts.set(stem, count);
    this.#taken.add(name);
    return name;
  }
}
