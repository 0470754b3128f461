/** Gives things names that C accepts, and that collide with nothing else in the file. */

export const words = (text: string): string[] => text.trim().split(/\s+/);

/** Keywords, what the three standard headers that the runtime includes define, and what compilers take as their own. */
const C_WORDS = new Set(
  words(`alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern false
    float for goto if inline int linux long main memcmp memcpy memmove memset NULL nullptr offsetof register restrict
    return short signed sizeof static static_assert struct switch thread_local true typedef typeof union unix unreachable
    unsigned void volatile while`),
);
/** Library functions that compilers know without a header, and that a label could well be called. */
const BUILT_IN = new Set(
  words(`abort abs acos asin atan calloc carg cbrt ceil cexp clog conj cos cosh erf exit exp fabs floor fma
  fmax fmin fmod fprintf fputc fputs free fscanf fwrite isalnum isalpha isblank isdigit islower isprint isspace
  isupper isxdigit labs log malloc memchr modf nan pow printf putc putchar puts realloc remainder rint round scanf sin
  sinh snprintf sprintf sqrt sscanf strcat strchr strcmp strcpy strlen strncat strncmp strncpy strrchr strspn strstr tan
  tanh tolower toupper trunc`),
);
const C_PATTERNS =
  /^(?:u?int|size|ptrdiff|wchar|max_align)\w*_t$|^(?:U?INT|SIZE|PTRDIFF|WCHAR|WINT|SIG_|UNSPOOL)\w*_(?:MAX|MIN|C|H|WIDTH)$/;

/** What follows a `#` only tells apart the temporaries that have one purpose. */
function legal(name: string): string {
  const plain = name.replace(/#\d+$/, "").replace(/\W/g, "_");
  return /^[a-z]/i.test(plain) ? plain : `x${plain}`;
}

/** The first of `name`, `name_`, `name_2` and so on that is free. */
function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  const stem = legal(wanted);
  const isFree = (name: string): boolean =>
    !C_WORDS.has(name) && !BUILT_IN.has(name) && !C_PATTERNS.test(name) && !isTaken(name);
  let name = stem;
  for (let count = 1; !isFree(name); count++) name = count === 1 ? `${stem}_` : `${stem}_${count}`;
  return name;
}

/** One of C's name spaces. */
export class Namer {
  readonly #reserved: ReadonlySet<string>;
  readonly #claimed = new Set<string>();
  readonly #counts = new Map<string, number>();
  readonly #inner = new Set<string>();

  constructor(reserved: ReadonlySet<string> = new Set()) {
    this.#reserved = reserved;
  }

  #has(name: string): boolean {
    return this.#reserved.has(name) || this.#claimed.has(name);
  }

  claim(wanted: string): string {
    const name = freeName(wanted, (it) => this.#has(it) || this.#inner.has(it));
    this.#claimed.add(name);
    return name;
  }

  /** `stem_1`, and then `stem_2`. */
  numbered(stem: string): string {
    const count = (this.#counts.get(stem) ?? 0) + 1;
    this.#counts.set(stem, count);
    return this.claim(`${stem}_${count}`);
  }

  /** A name for a local, which other functions may use too. */
  local(wanted: string, visible: ReadonlySet<string>): string {
    const name = freeName(wanted, (it) => this.#has(it) || visible.has(it));
    this.#inner.add(name);
    return name;
  }
}
