/** Turns assembler symbols into names that are legal in WSL and in C, and that collide with nothing of ours. */

const OURS =
  "a cc overflow dispatch destination start finish z return_code return_address entry_point result_r0 result_r1 " +
  "program_mask";

/** The keywords of C, and the macros of its library that look like names. WSL's keywords are all capitalised. */
const C_WORDS =
  "alignas alignof asm assert auto bool break case char const constexpr continue default do double else enum errno " +
  "extern false float for goto if inline int linux long nullptr register restrict return short signed sizeof static " +
  "static_assert stderr stdin stdout struct switch thread_local true typedef typeof union unix unsigned void " +
  "volatile while";

const RESERVED = new Set(`${OURS} ${C_WORDS} constructor`.split(" "));
const REGISTER_OR_SCRATCH = /^(?:[rh](?:\d|1[0-5])|t\d+)$/;
const SPELLED: Readonly<Record<string, string>> = { "@": "_at_", "#": "_no_", $: "_s_" };

function legal(text: string): string {
  const lower = text.toLowerCase();
  if (/^[a-z][a-z0-9_]*$/.test(lower)) return lower;
  const words = lower.replace(/[^a-z0-9]/g, (character) => SPELLED[character] ?? "_").split("_");
  const name = words.filter((word) => word !== "").join("_");
  return /^[a-z]/.test(name) ? name : `x${name}`;
}

const isReserved = (name: string): boolean => RESERVED.has(name) || REGISTER_OR_SCRATCH.test(name);

/** One name space. Actions have one, and data another. */
export class Names {
  readonly #given = new Map<string, string>();
  readonly #taken = new Set<string>();
  readonly #nextSuffix = new Map<string, number>();

  /** Those of `symbols` that need no respelling keep their names, whatever is asked for first. */
  constructor(symbols: Iterable<string>) {
    for (const symbol of symbols) {
      const name = symbol.toLowerCase();
      if (name !== legal(symbol) || isReserved(name) || this.#taken.has(name)) continue;
      this.#given.set(symbol, name);
      this.#taken.add(name);
    }
  }

  /** The name of a source symbol; the same each time. */
  of(symbol: string): string {
    const name = this.#given.get(symbol) ?? this.fresh(symbol);
    this.#given.set(symbol, name);
    return name;
  }

  /** A name like `hint` that has not been given before. */
  fresh(hint: string): string {
    const stem = legal(hint);
    let name = isReserved(stem) ? `${stem}_` : stem;
    let suffix = this.#nextSuffix.get(stem) ?? 2;
    while (this.#taken.has(name)) name = `${stem}_${suffix++}`;
    this.#nextSuffix.set(stem, suffix);
    this.#taken.add(name);
    return name;
  }
}
