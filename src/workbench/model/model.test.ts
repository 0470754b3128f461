import fc from "fast-check";
import { expect, test } from "vitest";
import { assemble } from "../../hlasm/assemble.ts";
import { liftModule } from "../../pipeline.ts";
import { summariseModule } from "../../summary.ts";
import { parse } from "../../wsl/parser.ts";
import { moduleContents } from "../contents.ts";
import { outlineOf } from "../outline.ts";
import { byteRows } from "./byte-map.ts";
import { excerpt } from "./diagram.ts";
import { differenceBetween } from "./difference.ts";
import { FieldUses, fieldEntries } from "./fields.ts";
import { flowchart } from "./flow-diagrams.ts";
import { Opened } from "./opened.ts";
import { routinesOf } from "./routines.ts";
import { Selectable } from "./selection.ts";
import { differenceOf } from "./trial.ts";

const listing = (texts) => ({ language: "wsl", rows: texts.map((text) => ({ text, origin: [] })) });
const field = (name, offset, length, fields) => ({ name, offset, length, fields, type: "text", usedAt: [] });

test("a difference, applied to the old lines, gives the new", () => {
  const lines = fc.array(fc.nat(40).map(String), { maxLength: 60 });
  fc.assert(
    fc.property(lines, lines, lines, lines, (head, gone, come, tail) => {
      const [before, after] = [gone, come].map((middle) => [...head, ...middle, ...tail]);
      const { rows } = differenceBetween(listing(before), listing(after));
      const undone = [...after];
      let [shift, next] = [0, 0];
      for (const { text, change, number } of rows) {
        if (number) next = Number(number);
        if (number) expect(after[next - 1]).toBe(text);
        if (change === "added") undone.splice(next - 1 + shift--, 1);
        if (change === "removed") undone.splice(next + shift++, 0, text);
      }
      expect(undone).toEqual(before);
    }),
    { seed: 1 },
  );
});

test("a statement that stands in two places has two positions", () => {
  const [step, loop] = parse("x := 1; DO y := 2; EXIT(1) OD");
  const code = Selectable.of([step, { ...loop, body: [step, ...loop.body] }]);
  expect([0, 1, 2, 5].map((row) => code.positionAt(row))).toEqual([[1], [2], [2, 1, 1], [2]]);
  expect(code.rowsOf([2, 1])).toEqual([2, 4]);
  expect(code.nearest([2, 1, 9, 1])).toEqual([2, 1]);
  expect(code.moved([2, 1, 3], "next")).toBeUndefined();
});

test("a flowchart takes a counted loop apart", () => {
  const [main] = routinesOf(parse("FOR i := 9 TO 1 STEP -1 DO PRINT(i) OD"), "main");
  const { nodes, edges } = flowchart(main, "full");
  const textOf = (id) => nodes.find((node) => node.id === id).text[0];
  expect(edges.map(({ from, to, label = "" }) => `${textOf(from)} -${label}> ${textOf(to)}`).sort()).toEqual([
    "PRINT(i) -> i >= 1",
    "i := 9 -> i >= 1",
    "i >= 1 -no> return",
    "i >= 1 -yes> PRINT(i)",
    "main -> i := 9",
  ]);
});

test("an excerpt counts the neighbours that it leaves out, and shows them in turn", () => {
  const nodes = Array.from({ length: 200 }, (_, id) => ({ id: `${id}`, text: [], shape: "block", origin: [] }));
  const star = { nodes, edges: nodes.slice(1).map(({ id }) => ({ from: id, to: "0" })) };
  const part = excerpt(star, "7");
  expect(part.nodes.map(({ id }) => id)).toEqual(["0", "7"]);
  expect(part.beyond.get("0")).toBe(198);
  const seen = Array.from({ length: 8 }, (_, turn) => excerpt(star, "0", turn).nodes).flat();
  expect(new Set(seen).size).toBe(200);
});

test("overlapping fields go in lanes, and the middle of a long one is left out", () => {
  const rows = byteRows(field("area", 0, 100, [field("all", 0, 100), field("key", 14, 4)]), 10);
  expect(rows.map(({ offset, length, skipped }) => [offset, length, skipped])).toEqual([
    [0, 16, 0],
    [16, 16, 0],
    [96, 4, 64],
  ]);
  expect(rows[1].pieces[1]).toMatchObject({ column: 0, length: 2, lane: 1, isFirst: false });
});

test("a field is used by whatever overlaps it", () => {
  const layout = {
    fields: [field("rec", 0, 8, [field("key", 0, 2), field("rest", 2, 6)])],
    records: [field("slot", 0, 4, [field("link", 0, 4)])],
  };
  const program = parse(`rec[1..2] := x;\nx := rec.rest;\n!P get(f VAR rec);\na[ADDRESS_OF(rec.key)].slot.link := 0`);
  const uses = new FieldUses(layout, routinesOf(program, "main"));
  expect(
    fieldEntries(layout).map((entry) => `${entry.path}: ${uses.of(entry).map((use) => use.access + use.origin)}`),
  ).toEqual([
    "rec: write1,read2,write3,address4",
    "rec.key: write1,write3,address4",
    "rec.rest: read2,write3",
    "slot: write4",
    "slot.link: write4",
  ]);
});

test("two runs differ in a record, in a missing record, or in their end", () => {
  const outcome = (code, ...records) => ({ ending: { kind: "return", code }, streams: new Map([["OUT", records]]) });
  expect(differenceOf(outcome(0, "a"), outcome(0, "a"))).toBeUndefined();
  expect(differenceOf(outcome(0, "a"), outcome(0, "b"))).toBe("OUT differs at record 1");
  expect(differenceOf(outcome(0, "a"), outcome(0, "a", "b"))).toBe("OUT differs at record 2");
  expect(differenceOf(outcome(0, "a"), outcome(4, "a"))).toBe("They end differently");
});

const TWO_MODULES = `ONE CSECT
 BR 14
 END
TWO CSECT
 LR 12,15
 USING TWO,12
 LR 11,14
 LINK EP=LOADED
 CALL LINKED
 BR 11
IN DCB DDNAME=SYSIN,DSORG=PS,MACRF=GM
 END
`;

test("of two modules in a file, each has its own lines, calls and data sets", () => {
  const source = { file: "both.asm", text: TWO_MODULES };
  const lifted = liftModule(assemble(source)[1], "TWO", "structured");
  expect(outlineOf(lifted)).toMatchObject({
    entries: ["TWO"],
    calls: ["LINKED", "LOADED"],
    dataSets: [{ ddname: "SYSIN", access: ["read"] }],
  });
  const { rows } = new Opened(moduleContents(lifted, source, summariseModule(lifted, source.file, 9))).listing(
    "assembler",
  );
  expect([rows[0], rows.at(-1)]).toEqual([
    { text: "TWO CSECT", origin: [4] },
    { text: " END", origin: [12] },
  ]);
});
