/** The subroutines of a random program, in the styles that people write them, each with the way to call it. */
import { body, branch, newLabel, type Setting, type Shape } from "./control.ts";
import { value } from "./data.ts";
import { mark, type Piece } from "./piece.ts";

export type Routine = Readonly<{ code: Piece; call: Shape }>;

/** Routines of one level are never active together, so they may share `saveWord`. */
type Style = (setting: Setting, saveWord: string) => Routine;

/** What every style needs: a name, a link register, and the code that keeps the link and the loop counters. */
function frame(setting: Setting, shared: string) {
  const { shop } = setting;
  const { dice } = shop;
  const [name, out, link] = [newLabel(shop, "SUB"), newLabel(shop, "OUT"), dice.word("R10 R14")];
  const exits = [...setting.exits, out];
  if (dice.chance(0.3)) {
    const leaf: Setting = { shop, exits, counters: [], calls: [], services: link === "R10" };
    return { name, link, inside: leaf, enter: [], leave: [mark(out)] };
  }
  const word = dice.chance(0.5) ? shared : newLabel(shop, "KEEP");
  if (word !== shared) shop.storage.push(`${word}: DS 3F`);
  const loops = dice.chance(0.4);
  return {
    name,
    link,
    inside: { ...setting, exits, counters: loops ? ["R7"] : [] },
    enter: [`ST ${link},${word}`, ...(loops ? [`STM R7,R8,${word}+4`] : [])],
    leave: [mark(out), ...(loops ? [`LM R7,R8,${word}+4`] : []), `L ${link},${word}`],
  };
}

function callTo(name: string, link: string, { shop }: Setting): Piece {
  const form = shop.dice.word("BAL BAL BAL BAS BRAS register address");
  if (form === "register") return [shop.dice.pick([`LA R15,${name}`, `L R15,=A(${name})`]), `BALR ${link},R15`];
  if (form !== "address") return [`${form} ${link},${name}`];
  const back = newLabel(shop, "BACK");
  return [`LA ${link},${back}`, `B ${name}`, mark(back)];
}

const plain: Style = (setting, saveWord) => {
  const { name, link, inside, enter, leave } = frame(setting, saveWord);
  return {
    code: [mark(name), ...enter, body(inside, 4), ...leave, `BR ${link}`],
    call: (caller) => callTo(name, link, caller),
  };
};

/** Returns to the instruction after the call for one outcome, and past it for the other. */
const skipping: Style = (setting, saveWord) => {
  const { shop } = setting;
  const { name, link, inside, enter, leave } = frame(setting, saveWord);
  const bad = newLabel(shop, "BAD");
  const skip = shop.dice.pick([[`B 4(,${link})`], [`B 4(${link})`], [`LA ${link},4(,${link})`]]);
  return {
    code: [mark(name), ...enter, body(inside), ...leave, ...branch(shop.dice, bad), ...skip, `${bad}: BR ${link}`],
    call: (caller) => {
      const failed = newLabel(shop, "FAIL");
      return [`BAL ${link},${name}`, `B ${failed}`, body(caller, 2), mark(failed)];
    },
  };
};

const withInlineParameter: Style = (setting, saveWord) => {
  const { dice } = setting.shop;
  const { name, link, inside, enter, leave } = frame(setting, saveWord);
  return {
    code: [`${name}: AH ${value(dice)},0(,${link})`, ...enter, body(inside), ...leave, `B 2(,${link})`],
    call: () => [`BAL ${link},${name}`, `DC H'${dice.between(-9, 99)}'`],
  };
};

/** One entry does a little more, and falls into the other. */
const withTwoEntries: Style = (setting, saveWord) => {
  const { shop } = setting;
  const { name, link, inside, enter, leave } = frame(setting, saveWord);
  const first = newLabel(shop, "PRE");
  const preamble = body({ ...setting, counters: [], calls: [], services: false }, 2);
  return {
    code: [mark(first), preamble, mark(name), ...enter, body(inside), ...leave, `BR ${link}`],
    call: (caller) => callTo(shop.dice.pick([first, name]), link, caller),
  };
};

/** Calls itself to a small depth, keeping its return addresses on a stack in storage. */
const recursive: Style = (setting) => {
  const { shop } = setting;
  const [name, out, stack, top, depth] = ["REC", "OUT", "STACK", "TOP", "DEPTH"].map((stem) => newLabel(shop, stem));
  shop.storage.push(`${stack}: DS 4F`, `${top}: DC A(${stack})`, `${depth}: DC PL1'0'`);
  const inside: Setting = { ...setting, counters: [], calls: [] };
  const push = [`${name}: L R6,${top}`, "ST R14,0(,R6)", "LA R6,4(,R6)", `ST R6,${top}`];
  const pop = [`L R6,${top}`, "S R6,=F'4'", `ST R6,${top}`, "L R14,0(,R6)", "BR R14"];
  const again = [`SP ${depth},=P'1'`, `BNP ${out}`, `BAL R14,${name}`];
  return {
    code: [...push, body(inside, 2), ...again, body(inside, 2), `${out}: DS 0H`, ...pop],
    call: () => [`ZAP ${depth},=P'${shop.dice.between(1, 4)}'`, `BAL R14,${name}`],
  };
};

const STYLES: readonly Style[] = [
  plain,
  plain,
  plain,
  plain,
  skipping,
  skipping,
  withInlineParameter,
  withTwoEntries,
  recursive,
];

/** Up to three levels of routines, the deepest first. */
export function routines(setting: Setting): Routine[] {
  const { shop } = setting;
  const made: Routine[] = [];
  for (let level = shop.dice.between(0, 3); level > 0; level--) {
    const saveWord = newLabel(shop, "LEVEL");
    shop.storage.push(`${saveWord}: DS 3F`);
    const calls = made.map((routine) => routine.call);
    made.push(
      ...shop.dice.times(1, 2, () => {
        shop.room = 3;
        return shop.dice.pick(STYLES)({ ...setting, calls }, saveWord);
      }),
    );
  }
  return made;
}
