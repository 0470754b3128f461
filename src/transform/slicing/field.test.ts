import { expect, test } from "vitest";
import { assemble } from "../../hlasm/assemble.ts";
import { liftModule } from "../../pipeline.ts";
import { sliceField } from "./field.ts";

const SOURCE = `DEMO CSECT
 USING *,15
 L 2,0(,1)
 MVC REC,0(2)
 PACK WORK,QTY
 CVB 3,WORK
 CLI KIND,C'A'
 BNE SKIP
 AP COUNT,=P'1'
SKIP ST 3,8(,2)
 MVC 12(2,2),COUNT
 MVC 14(2,2),NAME
 SR 15,15
 BR 14
WORK DS D
REC DS 0CL4
KIND DS C
QTY DS ZL3
COUNT DC PL2'0'
NAME DC C'AB'
AREA DSECT
SLOT DS F
 END`;

const { structured, layout } = liftModule(assemble({ file: "demo.asm", text: SOURCE })[0], "DEMO", "structured");
const sliced = (name) => sliceField(structured, layout, name);

test("a slice has the stores, the tests that guard them, and what both read", () => {
  expect(sliced("count").lines).toEqual([3, 4, 7, 8, 9]);
  expect(sliced("COUNT").definitions).toEqual([16, 17, 19]);
});

test("a work field that restructuring has folded away still has its slice", () => {
  expect(sliced("WORK").lines).toEqual(expect.arrayContaining([3, 4, 5]));
  expect(sliced("WORK").lines).not.toContain(9);
});

test("a part of a record is set with the whole, and a constant by nothing", () => {
  expect(sliced("rec.qty").lines).toEqual(expect.arrayContaining([3, 4]));
  expect(sliced("NAME")).toMatchObject({ lines: [], definitions: [20] });
});

test("a name that is no field is an error", () => {
  expect(() => sliced("SKIP")).toThrow('there is no field "SKIP"');
});
