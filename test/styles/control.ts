/** Ways to go through a file, and to tell where its groups start and end. */
import type { Code, Control, Input, Writer } from "./writer.ts";

/** A key whose change ends a group. `saved` is a field for the group's own key. */
export type Level = Readonly<{ key: string; saved: string; start: Code; end: Code }>;

/** What to do for a file. `first` and `last` are done once, and only if it has a record. Levels go from major to minor. */
export type Pass = Readonly<{ first?: Code; levels?: readonly Level[]; each: Code; last?: Code }>;

export type Reader = Readonly<{ read: Code; ifEnded(label: string): Code }>;

/** A subroutine that reads a record, and that remembers the end of the file in the style's way. */
export function readerOf(w: Writer, { get, onEnd, prefix, register }: Input): Reader {
  const { control, mode } = w.style;
  const made = (ending: () => Code, ifEnded: Reader["ifEnded"]): Reader => {
    w.outOfLine(() => [`${prefix}READ:`, get, "BR 10", onEnd, ending(), "BR 10"]);
    return { read: `BAL 10,${prefix}READ`, ifEnded };
  };
  if (control === "sentinel") {
    w.declare("HIGH: DC 20X'FF'");
    const ending = mode === "move" ? `MVC ${prefix}KEY,HIGH` : `LA ${register},HIGH`;
    return made(
      () => ending,
      (label) => `CLC ${prefix}KEY,HIGH; BE ${label}`,
    );
  }
  if (control === "switch") {
    const switches: string[] = [];
    return made(
      () => switches.map((name) => `OI ${name}+1,X'F0'`),
      (label) => {
        switches.push(w.label("ENDSW"));
        return `${switches.at(-1)}: NOP ${label}`;
      },
    );
  }
  if (control === "lookahead") {
    const bit = 1 << (register - 8);
    w.declare("STATUS: DC X'00'");
    return made(
      () => `OI STATUS,${bit}`,
      (label) => `TM STATUS,${bit}; BO ${label}`,
    );
  }
  w.declare(`${prefix}DONE: DC C'N'`);
  return made(
    () => `MVI ${prefix}DONE,C'Y'`,
    (label) => `CLI ${prefix}DONE,C'Y'; BE ${label}`,
  );
}

type Parts = Required<Pass> & Readonly<{ w: Writer; input: Input; next: string; done: string; out: string }>;

const starting = (levels: readonly Level[]): Code => levels.map(({ start }) => start);
const ending = (levels: readonly Level[]): Code => levels.toReversed().map(({ end }) => end);
const differs = (levels: readonly Level[], label: string): Code =>
  levels.map(({ key, saved }) => `CLC ${key},${saved}; BNE ${label}`);

/** Ends and starts the groups whose keys have changed. `opening` is where to start them all. */
function breaks({ w, levels }: Parts, opening: string, afterEnding: Code = []): Code {
  const detail = w.label("DETAIL");
  const labelled = levels.map((level) => ({ ...level, broken: w.label("BREAK"), fresh: w.label("NEW") }));
  return [
    labelled.map((level) => differs([level], level.broken)),
    `B ${detail}`,
    labelled
      .map(({ broken, fresh }, depth) => [
        `${broken}:`,
        ending(levels.slice(depth)),
        depth ? [] : afterEnding,
        `B ${fresh}`,
      ])
      .toReversed(),
    `${opening}:`,
    labelled.map(({ fresh, start }) => [`${fresh}:`, start]),
    `${detail}:`,
  ];
}

const caresForFirst = ({ first, levels, last }: Parts): boolean => [first, levels, last].flat().length > 0;

/** One GET, whose end-of-file exit leaves the loop; `later` branches unless the record is the first. */
function firstTimeSwitch(parts: Parts, later: (label: string) => Code, clear: Code): Code {
  const { w, input, first, levels, each, last, next, done, out } = parts;
  const [check, opening] = [w.label("CHECK"), w.label("OPENING")];
  return [
    [`${next}:`, input.get, later(check), clear, first, `B ${opening}`, `${check}:`, breaks(parts, opening)],
    [each, `B ${next}`, input.onEnd, later(done), `B ${out}`, `${done}:`, ending(levels), last],
  ];
}

function testAfterRead({ w, input, each, next, out }: Parts): Code {
  const { read, ifEnded } = readerOf(w, input);
  return [`${next}:`, read, ifEnded(out), each, `B ${next}`];
}

const SKELETONS: Record<Control, (parts: Parts) => Code> = {
  flags(parts) {
    const { w, input, each, next } = parts;
    if (!caresForFirst(parts)) return [`${next}:`, input.get, each, `B ${next}`, input.onEnd];
    w.declare("FIRSTSW: DC C'Y'");
    return firstTimeSwitch(parts, (label) => `CLI FIRSTSW,C'Y'; BNE ${label}`, "MVI FIRSTSW,C'N'");
  },

  switch(parts) {
    if (!caresForFirst(parts)) return testAfterRead(parts);
    const switches = ["ONCE", "ANYREC"];
    const clear = switches.map((name) => `OI ${name}+1,X'F0'`);
    return firstTimeSwitch(parts, (label) => `${switches.shift()}: NOP ${label}`, clear);
  },

  priming(parts) {
    const { w, input, first, levels, each, last, next, done, out } = parts;
    const { read, ifEnded } = readerOf(w, input);
    const body = [levels.length > 0 ? breaks(parts, w.label("OPENING")) : [], each, read];
    const opening = caresForFirst(parts) ? [ifEnded(out), first, starting(levels)] : [];
    return [read, opening, `${next}:`, ifEnded(done), body, `B ${next}`, `${done}:`, ending(levels), last];
  },

  /** The saved key starts as low values, and the end of the file gives a key of high values, which breaks every group. */
  sentinel(parts) {
    const { w, input, first, levels, each, last, next, done, out } = parts;
    if (!caresForFirst(parts)) return testAfterRead(parts);
    const { read, ifEnded } = readerOf(w, input);
    const [check, opening] = [w.label("CHECK"), w.label("OPENING")];
    if (levels.length === 0) w.declare("OLDKEY: DC XL3'00'");
    const later =
      levels.length > 0 ? breaks(parts, opening, ifEnded(done)) : [ifEnded(done), `${opening}: MVC OLDKEY,IKEY`];
    return [
      [`${next}:`, read, `CLC OLDKEY,=XL3'00'; BNE ${check}`, ifEnded(out), first, `B ${opening}`],
      [`${check}:`, later, each, `B ${next}`, `${done}:`, last],
    ];
  },

  nested({ w, input, first, levels, each, last, out }) {
    const { read, ifEnded } = readerOf(w, input);
    const loop = (depth: number): Code => {
      const [top, bottom, level] = [w.label("WHILE"), w.label("WEND"), levels[depth]];
      const body = level ? [level.start, loop(depth + 1), level.end] : [each, read];
      return [`${top}:`, ifEnded(bottom), differs(levels.slice(0, depth), bottom), body, `B ${top}`, `${bottom}:`];
    };
    return [read, ifEnded(out), first, loop(0), last];
  },

  /** Loops that test at the bottom, once the next record has been read. */
  lookahead({ w, input, first, levels, each, last, out }) {
    const { read, ifEnded } = readerOf(w, input);
    const loop = (depth: number): Code => {
      const [top, bottom, level] = [w.label("REPEAT"), w.label("UNTIL"), levels[depth]];
      const body = level ? [level.start, loop(depth + 1), level.end] : [each, read];
      return [`${top}:`, body, ifEnded(bottom), differs(levels.slice(0, depth), bottom), `B ${top}`, `${bottom}:`];
    };
    return [read, ifEnded(out), first, loop(0), last];
  },
};

export function passOver(w: Writer, input: Input, { first = [], levels = [], each, last = [] }: Pass): Code {
  const [next, done, out] = [w.label("NEXT"), w.label("DONE"), w.label("OUT")];
  const saving = levels.map(({ key, saved, start, end }, depth) => {
    w.declare(`${saved}: DC XL${depth === 0 ? 3 : 2}'00'`);
    return { key, saved, start: [`MVC ${saved},${key}`, start], end };
  });
  return [SKELETONS[w.style.control]({ w, input, first, levels: saving, each, last, next, done, out }), `${out}:`];
}
