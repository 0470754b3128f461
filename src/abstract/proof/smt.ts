/** Puts claims about terms to Z3. Integers are integers and text is a bit vector; editing and the like are left abstract. */

import type { Prover } from "../../analysis/prover/prover.ts";
import { numeral } from "../../analysis/prover/script.ts";
import { HUGE, rangeOf } from "../terms/integers.ts";
import { isApplied, length, sourcesOf } from "../terms/lists.ts";
import { simplifications, UNINTERPRETED } from "../terms/rewrite.ts";
import { arg, isConstant, isLeaf, type Term } from "../terms/term.ts";
import { markerKey, markers } from "../terms/text.ts";

/** Z3 counts its work, so the answer does not depend on the machine. */
const RESOURCE_LIMIT = 3_000_000;

const sortOf = ({ sort, width }: Term): string =>
  sort === "truth" ? "Bool" : sort === "text" ? `(_ BitVec ${4 * width})` : "Int";

export const all = (formulas: readonly string[]): string => `(and true ${formulas.join(" ")})`;

export class Query {
  readonly #lines: string[] = [];
  readonly #names = new Map<Term, string>();
  readonly #functions = new Map<string, string>();
  readonly #law: (leaf: Term) => Term | undefined;

  /** `law` gives the definition of a leaf that has one. */
  constructor(law: (leaf: Term) => Term | undefined) {
    this.#law = law;
  }

  get terms(): readonly Term[] {
    return [...this.#names.keys()];
  }

  assume(formula: string): void {
    this.#lines.push(`(assert ${formula})`);
  }

  equation(a: Term, b: Term): string {
    return sortOf(a) === sortOf(b) ? `(= ${this.name(a)} ${this.name(b)})` : "false";
  }

  name(term: Term): string {
    if (term.op === "number") return numeral(term.value);
    if (term.op === "text") return `#x${term.name}`;
    if (term.op === "constant") return term.value ? "true" : "false";
    let name = this.#names.get(term);
    if (name) return name;
    const definition = this.#define(term);
    name = `t${this.#names.size}`;
    this.#names.set(term, name);
    this.#lines.push(
      definition ? `(define-fun ${name} () ${sortOf(term)} ${definition})` : `(declare-const ${name} ${sortOf(term)})`,
    );
    if (term.sort === "integer" && (!definition || term.op === "read" || term.op === "mark")) {
      const [low, high] = rangeOf(term);
      if (low > -HUGE) this.assume(`(>= ${name} ${numeral(low)})`);
      if (high < HUGE) this.assume(`(<= ${name} ${numeral(high)})`);
    }
    for (const { value } of term.op === "slice" ? markers.values() : [])
      if (value.width === term.width && markers.has(markerKey({ field: term, value })))
        this.assume(`(not ${this.equation(term, value)})`);
    if (isApplied(term, "length"))
      for (const source of sourcesOf(arg(term))
        .slice(1)
        .filter(({ value }) => value > 0n))
        this.assume(`(=> (>= ${name} 1) (>= ${this.name(length(source))} 1))`);
    return name;
  }

  #define(term: Term): string | undefined {
    const law = isLeaf(term) && this.#law(term);
    if (law) return this.name(law);
    if (isLeaf(term) || term.op === "apply") return undefined;
    const [a, b, c] = term.args.map((part) => this.name(part));
    switch (term.op) {
      case "branch":
      case "choice":
        return `(ite ${a} ${b} ${c})`;
      case "linear":
        return `(+ ${numeral(term.value)} ${term.args.map((part, at) => `(* ${numeral(term.factors[at] ?? 0n)} ${this.name(part)})`).join(" ")})`;
      case "modulo":
        return `(mod ${a} ${term.value})`;
      case "abs":
        return `(abs ${a})`;
      case "atLeast":
        return `(>= ${a} ${numeral(term.value)})`;
      case "within":
        return `(<= ${numeral(term.factors[0] ?? 0n)} ${a} ${numeral(term.factors[1] ?? 0n)})`;
      case "same":
        return `(= ${a} ${b})`;
      case "less":
        return `(bvult ${a} ${b})`;
      case "join":
        return `(concat ${term.args.map((part) => this.name(part)).join(" ")})`;
      case "slice": {
        const top = 4 * (arg(term).width - Number(term.value));
        return `((_ extract ${top - 1} ${top - 4 * term.width}) ${a})`;
      }
      default:
        if (term.op === "quotient" && arg(term, 1).op === "number")
          return `(ite (>= ${a} 0) (div ${a} ${b}) (- (div (- ${a}) ${b})))`;
        return `(${this.#functionFor(term)} ${term.args.map((part) => this.name(part)).join(" ")})`;
    }
  }

  #functionFor(term: Term): string {
    const signature = signatureOf(term);
    let name = this.#functions.get(signature);
    if (!name) {
      name = `f${this.#functions.size}`;
      this.#functions.set(signature, name);
      this.#lines.push(`(declare-fun ${name} (${term.args.map(sortOf).join(" ")}) ${sortOf(term)})`);
    }
    return name;
  }

  /** Whether every goal follows from what has been assumed. */
  proves(prover: Prover, goals: readonly string[]): boolean {
    for (const [plain, result] of simplifications) {
      const isRelevant =
        UNINTERPRETED.has(plain.op) &&
        this.#functions.has(signatureOf(plain)) &&
        (isConstant(result) || this.#names.has(result));
      if (isRelevant) this.assume(this.equation(plain, result));
    }
    const questions = goals.map((goal) => `(push) (assert (not ${goal})) (check-sat) (pop)`);
    const answer = prover.run([`(set-option :rlimit ${RESOURCE_LIMIT})`, ...this.#lines, ...questions].join("\n"));
    return answer.trim() === goals.map(() => "unsat").join("\n");
  }
}

const signatureOf = (term: Term): string => `${term.op} ${term.name} ${term.value} ${[term, ...term.args].map(sortOf)}`;
