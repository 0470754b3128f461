import { expect, test } from "vitest";
import { parse } from "../../wsl/parser.ts";
import { englishDocument, englishOf } from "./index.ts";

const RULES = `BFUNCT big?(x) == : (x.qty > 1000) END
  BFUNCT same?(x, y) == : (x.key = y.key) END
  BFUNCT rising?(x, y) == : (x.qty < y.qty) END
  BFUNCT matches?(x, y) == : (x.key = y.parent) END
  FUNCT qty(x) == : (x.qty) END
  FUNCT children(x) == : (LENGTH(filter("matches", stock, x))) END`;

const said = (body: string, rules = RULES): string[] =>
  englishOf(parse(`BEGIN ${body} WHERE ${rules} END`)).map(({ text, depth }) => "  ".repeat(depth) + text);

test.each([
  ['LENGTH(filter("big", stock))', "the number of records of STOCK where QTY is greater than 1,000"],
  ['LENGTH(before("big", stock))', "the number of records of STOCK before the first where QTY is greater than 1,000"],
  ['sum(MAP("qty", TAIL(stock)))', "the total of QTY over the records of STOCK but the first"],
  ['maximum(MAP("qty", stock))', "the greatest value of QTY among the records of STOCK"],
  ['least("qty", stock).key', "the KEY of the first record of STOCK with the least QTY"],
  ["LAST(stock).qty", "the QTY of the last record of STOCK"],
  ['LENGTH(split(stock, "same"))', "the number of groups of consecutive records of STOCK with the same KEY"],
  [
    'LENGTH(split(stock, "rising"))',
    "the number of groups of consecutive records of STOCK where, for each two neighbours, the earlier record's QTY is less than the next record's QTY",
  ],
  ["1 - (2 - 3) + 4 * 5", "1 minus (2 minus 3) plus (4 times 5)"],
  ["(7 DIV 2) * 2", "(7 divided by 2, less any fraction) times 2"],
  ["rounded(1 + 2, 2)", "(1 plus 2) divided by 100 and rounded, halves away from zero"],
])("%s", (expr, words) => expect(said(`return_code := ${expr}`)).toEqual([`The return code is ${words}.`]));

test.each([
  ["NOT (1 < 2 AND 3 >= 4)", "1 is at least 2 or 3 is less than 4"],
  ["1 = 2 AND (3 = 4 OR 5 <> 6)", "1 is 2 and (3 is 4 or 5 is not 6)"],
  ["NOT (1 = 2 OR 1 = 3)", "1 is not 2 or 3"],
  ["NOT EMPTY?(stock)", "there is at least one record of STOCK"],
  ["NOT !XC any_set(1, 128)", "1 has none of the bits X'80' on"],
])("%s", (condition, words) => {
  expect(said(`return_code := IF ${condition} THEN 4 ELSE 0 FI`)).toEqual([
    "The return code is:",
    `  if ${words}: 4`,
    "  otherwise: 0",
  ]);
});

test("two records of one file are told apart", () => {
  expect(said('return_code := sum(MAP("children", stock))')).toEqual([
    "The return code is the total of CHILDREN over the records of STOCK.",
    "The CHILDREN of a record is the number of records of STOCK where that record's KEY is the record's PARENT.",
  ]);
});

test("a rule that calls itself, and one with statements, each get one sentence", () => {
  const rules = `FUNCT down(n) == : (down(n)) END FUNCT coded(n) == VAR <m := 1>: m := n; (m) END`;
  expect(said("return_code := down(1) + coded(2)", rules)).toEqual([
    "The return code is the DOWN of 1 plus the CODED of 2.",
    "The DOWN of N is the DOWN of N.",
    expect.stringMatching(/^CODED is given as code: .*m := n/),
  ]);
});

test("a whole report, with its formats, files and preconditions", () => {
  const spec = parse(`BEGIN
    runs := split(stock, "same");
    large := filter("big", stock);
    report := <title(), gap(), gap()> ++ concat(MAP("lines", runs)) ++ <tally(LENGTH(large))>
    WHERE ${RULES}
    FUNCT lines(g) == : (MAP("detail", prefixes(g)) ++ IF LENGTH(g) = 1 THEN < > ELSE <row(g[1].key, g[1].bin)> FI) END
    FUNCT detail(p) == : (row(LAST(p).key, sum(MAP("signed", p)))) END
    FUNCT signed(x) == : (IF x.kind = "R" THEN -x.qty ELSE x.qty FI) END END`);
  const formats = parse(`BEGIN SKIP WHERE FUNCT title() == : ("  STOCK    LIST ") END FUNCT gap() == : ("   ") END
    FUNCT row(p, q) == : (p ++ " " ++ !XF digits(q, 5)) END FUNCT tally(n) == : (!XF digits(n, 3) ++ " LARGE") END END`);
  const files = {
    inputs: [{ name: "stock", ddname: "SYSUT1" }],
    outputs: ["large", "report"].map((name) => ({ name, ddname: name.toUpperCase() })),
  };
  const preconditions = [{ code: "fits", line: 9, message: "the total fits in 5 digits" }];
  expect(englishDocument("LIST", englishOf(spec, formats, files), preconditions)).toBe(`What LIST does

The program reads STOCK (DD SYSUT1), and writes LARGE and REPORT.

A group is a longest run of consecutive records of STOCK with the same KEY.

The file LARGE gets a copy of each record of STOCK where QTY is greater than 1,000.

The file REPORT gets, in this order:
  - the line "STOCK LIST"
  - 2 blank lines
  - for each group:
    - for each record in the group, a line with KEY and (the total of SIGNED over the records in the
      group so far)
    - if the number of records in the group is not 1: a line with the KEY and BIN of the first
      record in the group
  - a line with the number of records in LARGE and "LARGE"

The SIGNED of a record is:
  - if KIND is "R": minus QTY
  - otherwise: QTY

All this holds provided that:
  - the total fits in 5 digits (line 9)
`);
});
