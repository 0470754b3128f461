/** Hands out names that are not yet taken: `x`, then `x_2`, `x_3` and so on. */
export class NameSupply {
  readonly #taken: Set<string>;
  readonly #counts = new Map<string, number>();

  readonly #reserved: ReadonlySet<string> | undefined;

  /** `reserved` is not copied, so it may be large. */
  constructor(taken: Iterable<string> = [], reserved?: ReadonlySet<string>) {
    this.#reserved = reserved;
    this.#taken = new Set(taken);
  }

  fresh(stem: string): string {
    let count = this.#counts.get(stem) ?? 1;
    let name = stem;
    while (this.#taken.has(name) || this.#reserved?.has(name)) name = `${stem}_${++count}`;
    this.#counts.set(stem, count);
    this.#taken.add(name);
    return name;
  }
}
