import fc from "fast-check";
import katex from "katex";
import { expect, test } from "vitest";
import { assign, comment, string, variable } from "../wsl/build.ts";
import { parse } from "../wsl/parser.ts";
import { latexDocument, latexOf } from "./latex.ts";

/** What KaTeX shows of a formula, without blanks. It throws on one that it cannot read. */
function shown(latex: string): string {
  const markup = katex.renderToString(latex, { displayMode: true, output: "mathml", strict: "ignore" });
  const text = markup.replace(/<annotation.*<\/annotation>/s, "").replace(/<[^>]*>|\s/g, "");
  const entities = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'", "&amp;": "&" };
  return text.replace(/&[#\w]+;/g, (entity) => entities[entity]);
}

const shownAll = (source: string): string[] => latexOf(parse(source)).map(({ latex }) => shown(latex));

test.each([
  ['x := REDUCE("+", MAP("cost", run))', "x:=+/cost∗run"],
  ['x := MAP("f", p ++ q)[1] * LENGTH(p) ** 2', "x:=(f∗(p++q))[1]×ℓ(p)↑2"],
  ['x := REDUCE("MAX", filter("big", split(p, "same")))', "x:=max/filter(big,split(p,same))"],
  ['{EMPTY?(filter("near", p, "A")) AND sum(q) = 0}', "{empty(filter(near,p,“A”))∧+/q=0}"],
  ["x := <<1, -2>, < >>", "x:=⟨⟨1,−2⟩,⟨⟩⟩"],
  ["{p < q AND NOT (p > 1 OR q >= 2)}", "{p<q∧¬(p>1∨q≥2)}"],
  ["x := !XF rounded(p.net_pay, 2)", "x:=rounded(p.net_pay,2)"],
])("%s", (source, expected) => expect(shownAll(source)).toEqual([expected]));

test("each statement and definition is a formula, with its lines", () => {
  const source = `BEGIN x := f(1); p(VAR x)
    WHERE FUNCT f(n) == : (IF odd?(n) THEN 1 ELSE 0 FI) END
    BFUNCT odd?(n) == : (n MOD 2 = 1) END
    PROC p(VAR n) == WHILE n > 0 DO n := n - 1 OD END END`;
  expect(shownAll(source)).toEqual([
    ...["begin", "x:=f(1);", "p(varx)", "where", "functf(n)≡ifodd(n)then1else0fi.", "functodd(n)≡nmod2=1."],
    ...["procp(varn)≡whilen>0don:=n−1odend", "end"],
  ]);
  expect(latexOf(parse(source))[5]?.origin).toEqual([3]);
});

test("a program's text stays text", () => {
  const pieces = fc.constantFrom(...'\\{}$&#_%^~<>"a', "\\input{x}", "AND", "++", "\\end{array}");
  fc.assert(
    fc.property(fc.string({ unit: pieces }), (text) => {
      const [remark, statement] = latexOf([comment(text), assign(variable("x"), string(text))]);
      expect([shown(remark.latex), shown(statement.latex)]).toEqual([text, `x:=“${text}”`]);
    }),
    { seed: 1 },
  );
  expect(shownAll('x := "A\nB"')).toEqual(["x:=“A(U+000A)B”"]);
});

test("the document has the formulas and the preconditions", () => {
  const document = latexDocument("A_1", parse("x := 1"), [{ code: "fits", line: 7, message: "under 100% of #N" }]);
  expect(document).toMatch(/Specification of A\\_1.*x \\mathrel\{:=\} 1.*\\item under 100\\% of \\#N \(line~7\)/s);
});
