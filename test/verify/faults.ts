/** Seeds faults, as slips in the text of structured WSL or of C. */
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
    /\/\*[\s\S]*?\*\/|\/\/.*|^(?:struct|enum|typedef)\b[^(]*?^\}.*|^(?:#|_Static|static .*[;}]$).*|^static void initialise[\s\S]*/gm,
  slips: [
    OFF_BY_ONE,
    WRONG_SIGN,
    WRONG_CHARACTER,
    [/ (==|!=|<=|>=|<|>) /g, spaced(swapping({ ...ORDER, " == ": "!= <= >=", " != ": "== < >" }))],
    [
      /&&|\|\||[-+]=|\b(add_packed|subtract_packed|turn_on|turn_off|any_set|all_set|break)\b|!(?=\w)/g,
      swapping({
        "&&": "||",
        "||": "&&",
        "+=": "-=",
        "-=": "+=",
        add_packed: "subtract_packed",
        subtract_packed: "add_packed",
        turn_on: "turn_off",
        turn_off: "turn_on",
        any_set: "all_set",
        all_set: "any_set",
        break: "continue",
        "!": "",
      }),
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
