/** Writing SMT-LIB, and reading Z3's answers. */
import type { Integer } from "../../wsl/ast.ts";
import type { Prover } from "./prover.ts";

export type Smt = string;

export const app = (name: string, ...args: readonly Smt[]): Smt =>
  args.length > 0 ? `(${name} ${args.join(" ")})` : name;
export const numeral = (value: Integer): Smt => (value < 0 ? `(- ${-value})` : `${value}`);
export const not = (test: Smt): Smt => (test === "true" ? "false" : test === "false" ? "true" : app("not", test));
export const and = (...tests: readonly Smt[]): Smt => connect("and", "true", tests);
export const or = (...tests: readonly Smt[]): Smt => connect("or", "false", tests);
export const implies = (given: Smt, test: Smt): Smt => or(not(given), test);
export const ite = (test: Smt, yes: Smt, no: Smt): Smt => (yes === no ? yes : app("ite", test, yes, no));

function connect(word: string, neutral: Smt, tests: readonly Smt[]): Smt {
  const parts = [...new Set(tests)].filter((test) => test !== neutral);
  if (parts.includes(not(neutral))) return not(neutral);
  return parts.length > 1 ? app(word, ...parts) : (parts[0] ?? neutral);
}

/** A law that Z3 uses wherever terms match one of the patterns. The binders are written as `(x L) (i Int)`. */
export function law(binders: string, patterns: readonly Smt[], ...facts: readonly Smt[]): string {
  const triggers = patterns.map((pattern) => `:pattern (${pattern})`).join(" ");
  return `(assert ${binders ? `(forall (${binders}) (! ${and(...facts)} ${triggers}))` : and(...facts)})`;
}

/** `effort` is Z3's own count of work for each question, so that the answers are the same on every machine. */
export type Attempt = Readonly<{ prover: Prover; effort: number; premises: readonly Smt[] }>;

const OPTIONS = "(set-option :smt.auto_config false) (set-option :smt.mbqi false)";
const MARK = "----";

export class Script {
  readonly #lines: string[] = [];
  readonly #names = new Map<unknown, string>();
  #count = 0;

  add(...lines: readonly string[]): void {
    this.#lines.push(...lines);
  }

  /** A new symbol. The user's names never reach Z3. */
  name(stem: string): string {
    return `${stem}.${++this.#count}`;
  }

  declare(sort: string, parameters: readonly string[] = []): string {
    const name = this.name("v");
    this.add(`(declare-fun ${name} (${parameters.join(" ")}) ${sort})`);
    return name;
  }

  /** A short name for a term. */
  define(sort: string, term: Smt): Smt {
    if (!term.startsWith("(")) return term;
    const name = this.name("d");
    this.add(
      sort === "Bool"
        ? `(define-fun ${name} () Bool ${term})`
        : `(declare-const ${name} ${sort}) (assert (= ${name} ${term}))`,
    );
    return name;
  }

  /** The symbol that stands for a key. The first time, `introduce` gives its declarations, and may refer to it. */
  once(key: unknown, introduce: (name: string) => readonly string[]): string {
    let name = this.#names.get(key);
    if (!name) {
      name = this.name("f");
      this.#names.set(key, name);
      this.add(...introduce(name));
    }
    return name;
  }

  /** Which of the goals follow from the script and the premises. */
  proves(attempt: Attempt, goals: readonly Smt[]): boolean[] {
    return goals.length === 0 ? [] : this.#ask(attempt, goals, "").map((answer) => answer === "unsat");
  }

  /** Values of integer terms with which, as far as Z3 can see, the goal fails. */
  witness(attempt: Attempt, goal: Smt, terms: readonly Smt[]): (bigint | undefined)[] {
    const queries = terms.map((term) => `(eval ${term} :completion true)`).join(" ");
    const [, ...values] = this.#ask(attempt, [goal], queries)[0]?.split("\n") ?? [];
    return terms.map((_, index) => {
      const [, minus, digits] = /^(\(- )?(\d+)\)?$/.exec(values[index] ?? "") ?? [];
      return digits === undefined ? undefined : BigInt(minus ? `-${digits}` : digits);
    });
  }

  #ask({ prover, effort, premises }: Attempt, goals: readonly Smt[], queries: string): string[] {
    const check = `(set-option :rlimit ${effort}) (check-sat) (set-option :rlimit 0)`;
    const questions = goals.map((goal) => `(echo "${MARK}") (push) (assert ${not(goal)}) ${check} ${queries} (pop)`);
    const script = [OPTIONS, ...this.#lines, `(assert ${and(...premises)})`, ...questions].join("\n");
    const [opening = "", ...answers] = prover.run(script).split(MARK);
    if (opening.includes("(error")) throw new Error(`Z3 refused a script: ${opening.trim()}`);
    return goals.map((_, index) => answers[index]?.trim() ?? "unknown");
  }
}
