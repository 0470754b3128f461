/** The jobs as assembler. models.ts says what each must do. */
import { passOver, readerOf } from "./control.ts";
import type { JobName } from "./models.ts";
import type { Code, Writer } from "./writer.ts";

const KEY = { key: "IKEY", saved: "OLDKEY" };
const SUBKEY = { key: "ISUB", saved: "OLDSUB" };
const ECHO = "MVC OKEY(3),IKEY; MVC OTEXT(9),INAME";

const mainInput = (w: Writer) => w.input("I", "DDIN");

function filter(w: Writer): Code {
  w.declare("MESSAGE: DC AL2(32,0),C'READ '; MREAD: DS CL9; DC C' KEPT'; MKEPT: DS CL9");
  const choose = ["CLI ITYPE,C'A'; BNE SKIP", w.amount, w.compute("AMOUNT", "compare", 500), "BL SKIP"];
  const keep = [w.line(ECHO), w.compute("KEPT", "add", 1)];
  const each = w.step("CHOOSE", [w.compute("SEEN", "add", 1), choose, keep, "SKIP:"]);
  return [
    passOver(w, mainInput(w), { each }),
    [w.show("SEEN", "MREAD"), w.show("KEPT", "MKEPT"), "WTO MF=(E,MESSAGE)"],
    [w.compute("KEPT", "compare", 0), "BNE SOME; MVC RC,=H'4'; SOME:"],
  ];
}

function controlBreak(w: Writer): Code {
  const start = [w.compute("TOTAL", "set", 0), w.compute("ITEMS", "set", 0)];
  const end = w.step("GROUPEND", w.line("MVC OKEY(3),OLDKEY", w.show("TOTAL", "ONUM", true), w.show("ITEMS", "ONUM2")));
  const each = [w.amount, w.compute("TOTAL", "add", "AMOUNT"), w.compute("ITEMS", "add", 1)];
  return passOver(w, mainInput(w), { levels: [{ ...KEY, start, end }], each: w.step("ADDUP", each) });
}

function twoLevels(w: Writer): Code {
  const total = (name: string, ...fill: Code[]): Code => w.line(fill, w.show(name, "ONUM", true));
  const minorEnd = [total("MINOR", "MVC OKEY(3),OLDKEY; MVC OSUB(2),OLDSUB"), w.compute("MAJOR", "add", "MINOR")];
  const majorEnd = [total("MAJOR", "MVC OKEY(3),OLDKEY"), w.compute("GRAND", "add", "MAJOR")];
  const levels = [
    { ...KEY, start: w.compute("MAJOR", "set", 0), end: w.step("MAJOREND", majorEnd) },
    { ...SUBKEY, start: w.compute("MINOR", "set", 0), end: w.step("MINOREND", minorEnd) },
  ];
  const each = [w.amount, w.compute("MINOR", "add", "AMOUNT")];
  return [passOver(w, mainInput(w), { levels, each }), total("GRAND", "MVC OTEXT(3),=C'ALL'")];
}

function firstOfRun(w: Writer): Code {
  return passOver(w, mainInput(w), { levels: [{ ...KEY, start: w.step("KEEP", w.line(ECHO)), end: [] }], each: [] });
}

function extremes(w: Writer): Code {
  const better = (name: string, unless: string): Code => [
    w.compute("AMOUNT", "compare", name),
    `${unless} NOT${name}`,
    w.compute(name, "set", "AMOUNT"),
    `NOT${name}:`,
  ];
  return passOver(w, mainInput(w), {
    first: [w.amount, w.compute("LEAST", "set", "AMOUNT"), w.compute("MOST", "set", "AMOUNT")],
    each: w.step("COMPARE", [w.amount, better("LEAST", "BNL"), better("MOST", "BNH")]),
    last: w.line(w.show("LEAST", "ONUM"), w.show("MOST", "ONUM2")),
  });
}

function runningTotal(w: Writer): Code {
  const post = [
    [w.amount, "CLI ITYPE,C'D'; BE DEBIT", w.compute("BALANCE", "add", "AMOUNT"), "B POSTED"],
    ["DEBIT:", w.compute("BALANCE", "subtract", "AMOUNT"), "POSTED:"],
  ];
  return passOver(w, mainInput(w), { each: [w.step("POST", post), w.line(ECHO, w.show("BALANCE", "ONUM", true))] });
}

function find(w: Writer): Code {
  const each = [w.compute("PLACE", "add", 1), w.amount, w.compute("AMOUNT", "compare", 90000), "BH FOUND"];
  return [
    passOver(w, mainInput(w), { each }),
    [w.line("MVC OTEXT(4),=C'NONE'"), "MVC RC,=H'4'; B FINISH"],
    ["FOUND:", w.line(ECHO, w.show("PLACE", "ONUM")), "FINISH:"],
  ];
}

/** Each leaves R7 at the entry for IKEY and goes to HIT, or else falls through. FREE points past the last entry. */
const SEARCHES = {
  packed: "LA 7,TABLE; TRY: C 7,FREE; BNL MISS; CLC IKEY,0(7); BE HIT; LA 7,12(,7); B TRY",
  binary: "LA 7,TABLE; L 1,ENTRIES; LTR 1,1; BZ MISS; TRY: CLC IKEY,0(7); BE HIT; LA 7,12(,7); BCT 1,TRY",
  register: "LA 7,TABLE-12; LA 14,12; L 15,FREE; BCTR 15,0; TRY: BXH 7,14,MISS; CLC IKEY,0(7); BE HIT; B TRY",
};

function lookUp(w: Writer): Code {
  w.declare("FREE: DC A(TABLE); ENTRIES: DC F'0'; TABLE: DS 50CL12");
  const load = [
    "L 1,ENTRIES; C 1,=F'50'; BL ROOM; ABEND 100; ROOM: LA 1,1(,1); ST 1,ENTRIES",
    "L 7,FREE; MVC 0(3,7),TKEY; MVC 3(9,7),TNAME; LA 7,12(,7); ST 7,FREE",
  ];
  const name = [
    SEARCHES[w.style.arithmetic],
    "MISS: MVC OTEXT(7),=C'UNKNOWN'; B NAMED; HIT: MVC OTEXT(9),3(7); NAMED:",
  ];
  return [
    passOver(w, w.input("T", "DDTAB"), { each: w.step("ENTER", load) }),
    passOver(w, mainInput(w), { each: w.line("MVC OKEY(3),IKEY", w.step("SEARCH", name)) }),
  ];
}

function merge(w: Writer): Code {
  const side = (prefix: string, ddname: string) => {
    const reader = readerOf(w, w.input(prefix, ddname));
    const copy = w.step(`${prefix}COPY`, w.line(`MVC OKEY(3),${prefix}KEY; MVC OTEXT(9),${prefix}NAME`));
    return { ...reader, take: [copy, reader.read] };
  };
  const [a, b] = [side("I", "DDIN"), side("J", "DDIN2")];
  const higher = "CLC IKEY,JKEY; BH";
  const choice = (): Code => [`${higher} TAKEJ; TAKEI:`, a.take, "B NEXT; TAKEJ:", b.take, "B NEXT"];
  const draining = (): Code => [
    ["RESTI:", a.ifEnded("RESTJ"), a.take, "B RESTI"],
    ["RESTJ:", b.ifEnded("DONE"), b.take, "B RESTJ"],
  ];
  const withFlags = (): Code => [
    a.ifEnded("ONLYJ"),
    b.ifEnded("TAKEI"),
    choice(),
    "ONLYJ:",
    b.ifEnded("DONE"),
    "B TAKEJ",
  ];
  const loops = {
    flags: withFlags,
    switch: withFlags,
    lookahead: () => [
      ["B TEST; TAKEI:", a.take, "B TEST; TAKEJ:", b.take],
      ["TEST: TM STATUS,3; BO DONE", a.ifEnded("TAKEJ"), b.ifEnded("TAKEI"), `${higher} TAKEJ; B TAKEI`],
    ],
    priming: () => [a.ifEnded("RESTI"), b.ifEnded("RESTI"), choice(), draining()],
    sentinel: () => [`${higher} TAKEJ`, a.ifEnded("DONE"), a.take, "B NEXT; TAKEJ:", b.take, "B NEXT"],
    nested: () => [
      [b.ifEnded("RESTI"), "RUNI:", a.ifEnded("RESTJ"), `${higher} TAKEJ`, a.take, "B RUNI"],
      ["TAKEJ:", b.take, "B NEXT", draining()],
    ],
  };
  return [a.read, b.read, "NEXT:", loops[w.style.control](), "DONE:"];
}

export const jobs: Record<JobName, (w: Writer) => Code> = {
  filter,
  break: controlBreak,
  levels: twoLevels,
  firsts: firstOfRun,
  extremes,
  running: runningTotal,
  find,
  lookup: lookUp,
  merge,
};
