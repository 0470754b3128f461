/**
 * Seeds faults, as slips in the text of structured WSL or of C, and scores a search by those that its inputs catch.
 *
 * A fault changes behaviour if there is a witness: an input on which it differs from the original. No witness comes
 * from the search that is scored.
 */
import { Checker, type Runner } from "../../src/verify/check.ts";
import { type Input, PARM, withRecords } from "../../src/verify/input.ts";
import type { Trial } from "../../src/verify/trial.ts";
import { Dice } from "../../src/wsl/dice.ts";

export type Fault = Readonly<{ line: number; was: string; now: string; text: string }>;

type Slip = readonly [RegExp, (found: string, dice: Dice) => string];

export type Language = Readonly<{ /** Comments, and what is not code. */ spared: RegExp; slips: readonly Slip[] }>;

const swapping =
  (pairs: Readonly<Record<string, string>>): Slip[1] =>
  (found, dice) =>
    dice.word(pairs[found] ?? found);

const OFF_BY_ONE: Slip = [
  /(?<![\w"'.\\])\d+\b|(?<=\.\.)\d+\b/g,
  (found, dice) => `${Math.abs(Number(found) + dice.pick([1, -1]))}`,
];
const WRONG_SIGN: Slip = [/ [-+] /g, (found) => (found === " + " ? " - " : " + ")];
const WRONG_CHARACTER: Slip = [
  /"(?!hex )[^"\n]+"|'[^'\\]'/g,
  (found, dice) => {
    const at = dice.between(1, found.length - 2);
    return found.slice(0, at) + (found[at] === "X" ? "Y" : "X") + found.slice(at + 1);
  },
];
const ORDER = { " < ": "<= >", " <= ": "< >=", " > ": ">= <", " >= ": "> <=" };
const spaced =
  (slip: Slip[1]): Slip[1] =>
  (found, dice) =>
    ` ${slip(found, dice)} `;

export const WSL: Language = {
  spared: /C:"[^"]*"/g,
  slips: [
    OFF_BY_ONE,
    WRONG_SIGN,
    WRONG_CHARACTER,
    [/ (<>|<=|>=|<|>|=) /g, spaced(swapping({ ...ORDER, " = ": "<> <= >=", " <> ": "= < >" }))],
    [
      /\b(AND|OR|ap|sp|any_set|all_set|set_bits|clear_bits)\b/g,
      swapping({
        AND: "OR",
        OR: "AND",
        ap: "sp",
        sp: "ap",
        any_set: "all_set",
        all_set: "any_set",
        set_bits: "clear_bits",
        clear_bits: "set_bits",
      }),
    ],
    [/(?<=^ *)(!P \w+\(.*\)|[a-z]\S*( \S+)*? := .*[^;\n]|[a-z]\w*\(.*\))(?=;?$)/gm, () => "SKIP"],
  ],
};

export const C: Language = {
  spared:
    /\/\*[\s\S]*?\*\/|\/\/.*|^#.*|^(?:typedef|struct|enum|extern|(?:static )?(?:const )?[^\s(][^(\n]*=)(?:.*;$|[\s\S]*?^\}.*;$)/gm,
  slips: [
    OFF_BY_ONE,
    WRONG_SIGN,
    WRONG_CHARACTER,
    [/ (==|!=|<=|>=|<|>) /g, spaced(swapping({ ...ORDER, " == ": "!= <= >=", " != ": "== < >" }))],
    [
      /&&|\|\||[-+]=|\b(ap|sp|break)\b/g,
      swapping({ "&&": "||", "||": "&&", "+=": "-=", "-=": "+=", ap: "sp", sp: "ap", break: "continue" }),
    ],
    [/(?<=^ +)(?!return|break|if|for|while|else)[\w.*>[\]-]+(\(| [-+]?= ).*(?=;)/gm, () => "(void)0"],
  ],
};

/** Every place where a slip applies is as likely as any other. */
export function faultsIn(text: string, { spared, slips }: Language, seed: number): Fault[] {
  const dice = new Dice(seed);
  const code = text.replace(spared, (found) => found.replace(/./g, " "));
  const faults = slips.flatMap(([pattern, slip]) =>
    [...code.matchAll(pattern)].map(({ 0: was, index }) => {
      const now = slip(was, dice);
      const fault = {
        line: code.slice(0, index).split("\n").length,
        was,
        now,
        text: text.slice(0, index) + now + text.slice(index + was.length),
      };
      return { fault, rank: dice.between(0, 1e9) };
    }),
  );
  return faults.sort((a, b) => a.rank - b.rank).map(({ fault }) => fault);
}

/** Changes that know nothing of the program: to a byte, to a stretch of bytes, and to the order of records. */
export function blindVariants(inputs: readonly Input[], count: number): Input[] {
  const dice = new Dice(0);
  function varied(input: Input): Input {
    const [name, records = []] = dice.pick([...input].filter(([it, { length }]) => it !== PARM && length > 0)) ?? [];
    if (name === undefined) return input;
    const index = dice.between(0, records.length - 1);
    const [record, other] = [records[index] as string, dice.pick(records)];
    const at = dice.between(0, Math.min(record.length, dice.pick([20, 80])) - 1);
    const put = (bytes: string): readonly string[] =>
      records.with(index, (record.slice(0, at) + bytes + record.slice(at + bytes.length)).slice(0, record.length));
    const changed = dice.pick([
      () => put(String.fromCharCode((record.charCodeAt(at) + dice.pick([1, -1, 16, -16])) & 255)),
      () => put(String.fromCharCode(dice.pick([0, 0x40, 0x99, 0xf0, 0xf9, 0xff])).repeat(dice.between(1, 4))),
      () => put(other.substr(at, dice.between(1, 12))),
      () => records.toSpliced(index, 1),
      () => records.toSpliced(index, 0, other),
    ])();
    return withRecords(input, name, changed);
  }
  return dice.times(count, count, () =>
    dice.times(1, 4, () => varied).reduce((input, change) => change(input), dice.pick(inputs)),
  );
}

/** The trial, with other inputs in place of its own. */
export function withInputs(trial: Trial, inputs: readonly Input[]): Trial {
  const runs = inputs.map((input) => ({ input, expected: trial.original(input, 1_000_000) }));
  return { ...trial, runs: runs.filter(({ expected }) => expected.ending.kind !== "failure") };
}

export type Scored = Readonly<{ fault: Fault; witnessed: boolean; caught: boolean }>;

/** `build` gives nothing for a fault that does not parse or compile, which is passed over. */
export function score(
  faults: readonly Fault[],
  count: number,
  trials: Readonly<Record<"scored" | "witnesses", Trial>>,
  build: (text: string) => Runner | undefined,
): Scored[] {
  const scores: Scored[] = [];
  for (const fault of faults) {
    if (scores.length === count) break;
    const level = build(fault.text);
    if (!level) continue;
    const differs = (trial: Trial): boolean =>
      new Checker(trial).check(level, { shrinks: false }).different !== undefined;
    scores.push({ fault, witnessed: differs(trials.witnesses), caught: differs(trials.scored) });
  }
  return scores;
}
