/**
 * Decides the claims that a step has written into a program. The invariant of each loop is the largest set of the
 * hints that is inductive there (Flanagan and Leino's Houdini).
 */
import type { Block, Condition, Integer } from "../../wsl/ast.ts";
import type { Layout } from "../../wsl/layout.ts";
import { normal } from "../../wsl/library/exact.ts";
import { printTerm } from "../../wsl/printer.ts";
import { forEachStatement, someStatement } from "../../wsl/statements.ts";
import { termKey } from "../../wsl/terms.ts";
import { effectsOf } from "../tree/effects.ts";
import { conjuncts } from "../tree/facts.ts";
import { Scope } from "../tree/scope.ts";
import { counterexample, listValues } from "./counterexample.ts";
import { Kinds } from "./kinds.ts";
import { type Candidate, type Goal, Paths, Unsupported } from "./paths.ts";
import type { Prover } from "./prover.ts";
import { type Attempt, not } from "./script.ts";
import { START, type State } from "./states.ts";

export type Question = Readonly<{
  original: Block;
  /** The original, with the claims of claims.ts written into it. */
  claimed: Block;
  /** The user's invariants. Every assertion of the program is tried too, and so are the `guesses`. */
  hints: readonly Condition[];
  guesses?: readonly Condition[];
  /** Variables that only the new code has. */
  ghosts?: ReadonlySet<string>;
  layout?: Layout;
  prover?: Prover;
}>;

/** `open` lists the claims that were not proved. `unasked` means that there is no prover, and no run broke a claim. */
export type Verdict =
  | Readonly<{ kind: "proved" | "unasked" }>
  | Readonly<{ kind: "false"; counterexample: string }>
  | Readonly<{ kind: "undecided"; open: readonly string[]; reason: string }>;

/** A goal that was not proved, and what was granted at the time. */
type Failure = Readonly<{ goal: Goal; attempt: Attempt; candidate?: Candidate }>;

/** The goals that stay open, and why each dropped hint was dropped. */
type Failures = Readonly<Record<"open" | "dropped", readonly Failure[]>>;

type Witness = ReadonlyMap<string, Integer>;

/** Most proofs are short, and most hints that fail use up all that they are given. The last is a second or two. */
const [QUICK, THOROUGH] = [100_000, 600_000];
const MOST_WITNESSES = 6;

export function decide(question: Question): Verdict {
  const { original, claimed, layout, prover, ghosts = new Set() } = question;
  if (someStatement(original, ({ kind }) => kind === "join")) return beyondReach("JOIN");
  const scope = new Scope(layout);
  const hints = hintsOf(question);
  const kinds = new Kinds(claimed, scope, hints);
  const paths = new Paths(kinds, scope, hints, ghosts);

  function disproof(inputs: Iterable<string>, suggestions: readonly Witness[] = []): Verdict | undefined {
    const found = layout ? undefined : counterexample(original, claimed, [...inputs].sort(), kinds, suggestions);
    return found ? { kind: "false", counterexample: found } : undefined;
  }

  try {
    paths.block(claimed, START, scope);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return disproof(effectsOf(original, scope).reads) ?? beyondReach(error.message);
  }
  const { inputs } = paths.states;
  if (!prover) return disproof(inputs) ?? { kind: "unasked" };

  const quick = prove(paths, prover, QUICK);
  if (quick.open.length === 0) return { kind: "proved" };
  const suspects = [...quick.open, ...quick.dropped].slice(0, MOST_WITNESSES);
  const disproved =
    disproof(inputs) ??
    disproof(
      inputs,
      suspects.map((it) => witness(paths, it, START)),
    );
  if (disproved) return disproved;
  const thorough = prove(paths, prover, THOROUGH);
  return thorough.open.length === 0 ? { kind: "proved" } : undecided(paths, thorough, question);
}

/** The integer variables' values in a state, in a run that Z3 thinks might break a goal. */
function witness({ states, script }: Paths, { goal, attempt }: Failure, state: State): Witness {
  const known = new Set([...states.inputs, ...state.slots.keys()]);
  const names = [...known].filter((name) => states.slot(state, name).sort === "Int").sort();
  const values = script.witness(
    attempt,
    goal.formula,
    names.map((name) => states.slot(state, name).smt),
  );
  return new Map(names.flatMap((name, at) => (values[at] === undefined ? [] : [[name, normal(values[at])]])));
}

function undecided(paths: Paths, { open, dropped }: Failures, { hints, layout }: Question): Verdict {
  const first = open[0] as Failure;
  const values = witness(paths, first, first.goal.state);
  const own = new Set(hints.flatMap(conjuncts).map(termKey));
  const lost = dropped.flatMap(({ candidate, goal }) =>
    candidate && candidate.loop === first.goal.state.loop && own.has(termKey(candidate.hint))
      ? [`, nor that ${printTerm(candidate.hint)} holds ${goal.text} the loop`]
      : [],
  );
  const doubt = layout
    ? " (it knows nothing of fields in storage)"
    : values.size > 0
      ? ` (it cannot rule out ${listValues(values)})`
      : "";
  const reason = `Z3 cannot show that ${first.goal.text}${doubt}${lost.join("")}`;
  return { kind: "undecided", open: [...new Set(open.map(({ goal }) => goal.text))], reason };
}

const beyondReach = (what: string): Verdict => ({
  kind: "undecided",
  open: ["all that this step claims is so"],
  reason: `the prover cannot follow ${what}`,
});

function hintsOf({ claimed, hints, guesses = [] }: Question): Condition[] {
  const all = [...hints, ...guesses];
  forEachStatement(claimed, (statement) => statement.kind === "assert" && all.push(statement.test));
  return [...new Map(all.flatMap(conjuncts).map((hint) => [termKey(hint), hint])).values()];
}

function prove(paths: Paths, prover: Prover, effort: number): Failures {
  const kept = new Set(paths.candidates);
  const dropped: Failure[] = [];

  function failures(goals: readonly Omit<Failure, "attempt">[]): Failure[] {
    const switches = paths.candidates.map((it) => (kept.has(it) ? it.switch : not(it.switch)));
    const attempt = { prover, effort, premises: [...paths.premises, ...switches] };
    const proved = paths.script.proves(
      attempt,
      goals.map(({ goal }) => goal.formula),
    );
    return goals.flatMap((it, at) => (proved[at] ? [] : [{ ...it, attempt }]));
  }

  function dropsAny(when: "onEntry" | "afterTurn"): boolean {
    const failed = failures(
      [...kept].flatMap((candidate) => (candidate[when] ? [{ goal: candidate[when], candidate }] : [])),
    );
    for (const failure of failed) kept.delete(failure.candidate as Candidate);
    dropped.push(...failed);
    return failed.length > 0;
  }

  while (dropsAny("onEntry") || dropsAny("afterTurn"));
  return { open: failures(paths.goals.map((goal) => ({ goal }))), dropped };
}
