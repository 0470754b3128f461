/** The pages that `lift` writes, opened from disk in Chromium and used as a person would use them. */
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { launch, urlOf, watchedPage } from "./browser.ts";
import { workFolder } from "./command.ts";

const { folder, path: at, read, unspool, shell } = workFolder();

const MARKUP = `</script><img src=x onerror=alert(1)><b>&amp;<!--`;
const ODD = `ODD      CSECT
         USING *,15
* ${MARKUP}
         SHOPMAC AREA
         BR    14
AREA     DS    CL8 ${MARKUP}
         END
`;

let browser: Browser;
let page: Page;
let faults: string[];
/** The view that is showing. */
let view: Locator;

beforeAll(async () => {
  cpSync("examples/rainfall", folder, { recursive: true });
  for (const name of ["DATECALC", "DAYOFYR"]) cpSync(`test/cases/datecalc/${name}.asm`, at(`${name}.asm`));
  writeFileSync(at("ODD.asm"), ODD);
  writeFileSync(at("EMPTY.asm"), "");
  unspool("lift", ...["RAINFALL", "DATECALC", "DAYOFYR", "ODD", "EMPTY"].map((name) => `${name}.asm`), "-o", "out");
  browser = await launch();
  ({ page, faults } = await watchedPage(browser));
  view = page.locator(".view:not([inert])");
}, 120_000);

afterEach(() => expect(faults.splice(0)).toEqual([]));

afterAll(async () => {
  await browser?.close();
}, 60_000);

async function open(name, tab) {
  await page.goto("about:blank");
  await page.goto(urlOf(at(`out/${name}.html`), tab));
}

const button = (name, within = view) => within.getByRole("button", { name, exact: typeof name === "string" });
const tab = (name, within = view) => within.getByRole("tab", { name, exact: typeof name === "string" });
const pane = (name) => view.getByRole("region", { name, exact: true });
const line = (text, within = view) => within.locator(".cm-line", { hasText: text }).first();
const tidy = (text) => text.trim().replace(/\s+/g, " ");
const texts = (locator) => expect.poll(async () => (await locator.allTextContents()).map(tidy), { timeout: 30_000 });
const marked = (within = view) => texts(within.locator(".row-marked"));

async function downloaded(action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  await download.saveAs(at(download.suggestedFilename()));
  return download.suggestedFilename();
}

test("a line is followed from one level to another, by pointer and by keyboard", async () => {
  await open("RAINFALL");
  const [left, right] = [pane("Left"), pane("Right")];
  await line(/AP +OVERALL/, left).click();
  await marked(right).toEqual([expect.stringMatching(/^overall := .*overall/)]);
  await page.keyboard.press("ArrowDown");
  await marked(right).toEqual([expect.stringMatching(/^days := .*days/)]);

  await line(/!P get\(/, right).click();
  await marked(left).toEqual(["NEXT GET READINGS,CARD"]);
  await tab("Structured WSL", right).press("ArrowLeft");
  await marked(right).toContainEqual(expect.stringContaining("!P get(r1"));
  await tab("C", right).click();
  await marked(right).toContainEqual(expect.stringMatching(/get.*readings.*card/));
});

test("the specification is typeset and read out, with its preconditions and evidence, and it runs", async () => {
  await open("RAINFALL");
  const right = pane("Right");
  await tab("Specification", right).click();
  const section = (title) => right.locator(".group", { has: page.getByRole("heading", { name: title }) });
  await texts(section("In notation").locator(".katex-html")).toContainEqual(expect.stringContaining("split("));
  expect(await right.locator(".katex-error").count()).toBe(0);
  await texts(section("In English")).toEqual([expect.stringMatching(/gauge/i)]);
  await texts(section("Evidence").locator(".badge")).toContain("proved");
  await line(/CLC +GAUGE/, pane("Left")).click();
  await texts(section("In notation").locator(".marked .katex-html")).toContainEqual(
    expect.stringContaining("same_gauge"),
  );
  await section("Preconditions")
    .getByRole("button", { name: /tenths/i })
    .first()
    .click();
  await marked(pane("Left")).toEqual([expect.stringContaining("AMOUNT")]);
  await button("Show as WSL").click();
  await texts(right.locator(".cm-line")).toContain(tidy(read("out/RAINFALL.spec.wsl").split("\n")[1]));

  await tab("Try it", page).click();
  await view.getByRole("combobox").last().selectOption("spec");
  await view.getByLabel("READINGS").fill(read("readings.txt"));
  await button("Run both").click();
  await texts(view.locator(".verdict")).toEqual(["Both behave the same on this input."]);
});

test("code can be searched and folded", async () => {
  await open("RAINFALL");
  const left = pane("Left");
  await button("Find", left).click();
  await page.keyboard.type("EODAD");
  await page.keyboard.press("Enter");
  await marked(left).toEqual(["EODAD=ATEND"]);

  const right = pane("Right");
  await line(/^ *DO$/, right).click();
  await page.keyboard.press("Control+Shift+[");
  await right.locator(".cm-foldPlaceholder").waitFor();
  expect(await line(/!P get\(/, right).count()).toBe(0);
});

test("markup in the source stays text, and the policy is in the page", async () => {
  await open("ODD");
  await texts(line("onerror", pane("Left"))).toEqual([`* ${MARKUP}`]);
  await tab("Data", page).click();
  await button("area").click();
  await texts(view.locator(".details header .hint")).toEqual([MARKUP]);
  expect(await page.locator("img:not(.cm-widgetBuffer), b").count()).toBe(0);
  expect(await page.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content")).toMatch(
    /^default-src 'none';/,
  );
});

test("pictures lead to the code, zoom, and are saved as SVG", async () => {
  await open("RAINFALL", "pictures");
  await button("trimmed").click();
  await marked().toContain("TRIMMED EX R5,COPYNAME");

  await tab("Flowcharts").click();
  expect(await view.getByRole("combobox").inputValue()).toBe("subtotal");
  const drawing = view.locator(".canvas > svg > g");
  const before = await drawing.getAttribute("transform");
  await button("Zoom in").click();
  expect(await drawing.getAttribute("transform")).not.toBe(before);
  const svg = read(await downloaded(() => button("Save as SVG").click()));
  const words = await page.evaluate(
    (text) => new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg")?.textContent,
    svg,
  );
  expect(words).toContain("line.outdays := ");

  await tab("Calls").click();
  await texts(view.locator(".node")).toEqual(["RAINFALL", "subtotal", "print"]);
  await tab("Records").click();
  await button(/^tenths: zoned/).press("Enter");
  await marked().toEqual(["TENTHS DS ZL4 OF A MILLIMETRE"]);
  await tab("Metrics").click();
  const { expressions } = JSON.parse(unspool("metrics", "out/RAINFALL.raw.wsl", "--no-comments", "--json").stdout);
  await texts(view.locator("svg text")).toContain(expressions.toLocaleString("en-US"));
});

test("a field shows who reads and writes it and its slice, and a finding leads to its line", async () => {
  await open("RAINFALL", "data");
  await button("overall").click();
  await texts(view.locator(".details dl > div", { hasText: "Written by" }).getByRole("button")).toEqual(["30"]);
  await texts(view.locator(".details dl > div", { hasText: "Read by" }).getByRole("button")).toContain("65");

  await button("Mark its slice").click();
  await view.getByText("can affect its values").waitFor();
  await marked().toContain("SAME PACK AMOUNT,TENTHS");
  await marked().not.toContain("AP RAIN,AMOUNT");

  await tab(/^Findings/, page).click();
  await button(/changes this instruction/).click();
  await marked().toEqual([expect.stringMatching(/^FIRST NOP START/)]);
});

async function transform(where, name) {
  await line(where, pane("Program")).click();
  await view.getByRole("list", { name: "Apply here" }).getByRole("button", { name }).click();
  await view.locator(".row-added").first().waitFor();
  await button("Apply").click();
}

const ownSteps = () => texts(view.getByRole("list", { name: "Your steps" }).locator(".title"));

test("a loop is inverted and doubled by hand; the work is undone, kept, saved, replayed and loaded", async () => {
  await open("RAINFALL", "transform");
  await line(/!P get\(/).click();
  await texts(button(/^Loop Inversion/)).toEqual([expect.stringContaining("already comes first")]);
  await transform(/end_of_file/, /^Loop Inversion/);
  await transform(/^ *DO$/, /^Single To Double Loop/);
  await transform(/^ *DO$/, /^Loop Doubling/);
  await button("Undo").click();
  await button("Undo").click();
  await ownSteps().toEqual(["Loop Inversion"]);
  await page.keyboard.press("Control+Shift+Z");
  await page.reload();
  await ownSteps().toEqual(["Loop Inversion", "Single To Double Loop"]);

  const file = await downloaded(() => button("Save").click());
  const replayed = unspool("replay", file, "--from", "out");
  expect(replayed).toMatchObject({ status: 0, stderr: expect.stringContaining("2 steps checked") });
  expect(tidy(replayed.stdout)).toContain(
    "!P get(readings VAR card); DO DO IF !XC end_of_file(readings) THEN EXIT(2) FI;",
  );

  await button("Undo").click();
  await button("Undo").click();
  await ownSteps().toEqual([]);
  writeFileSync(at("broken.json"), read(file).replace("Single_To_Double_Loop", "Double_To_Single_Loop"));
  await view.getByLabel("Load").setInputFiles(at("broken.json"));
  await texts(view.getByRole("alert")).toEqual([expect.stringMatching(/step 2, Double_To_Single_Loop, does not hold/)]);
  await view.getByLabel("Load").setInputFiles(at("out/DAYOFYR.derivation.json"));
  await texts(view.getByRole("alert")).toEqual([expect.stringContaining("not a level of this module")]);
  await view.getByLabel("Load").setInputFiles(at(file));
  await ownSteps().toEqual(["Loop Inversion", "Single To Double Loop"]);

  await tab("Try it", page).click();
  await view.getByRole("combobox").last().selectOption("edited");
  await view.getByLabel("READINGS").fill(read("readings.txt"));
  await button("Run both").click();
  await texts(pane("Right run").locator("li")).toEqual(read("report.txt").trimEnd().split("\n").map(tidy));
  await texts(view.locator(".verdict")).toEqual(["Both behave the same on this input."]);
  await page.evaluate(() => localStorage.clear());
});

test("the automatic derivation is stepped through, and can be left part of the way", async () => {
  await open("RAINFALL", "transform");
  await button(/Data Translation/).click();
  await texts(view.locator(".row-added")).toContainEqual(expect.stringContaining("title"));
  await button("Show the program").click();
  await transform(/^ *DO$/, /^Single To Double Loop/);
  const file = await downloaded(() => button("Save").click());
  expect(JSON.parse(read(file)).start).toBe("RAINFALL.raw.wsl");
  expect(unspool("replay", file, "--from", "out")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/DO\s+DO/),
  });
  await page.evaluate(() => localStorage.clear());
});

test("a step that needs the prover is unproved, until replay has proved it", async () => {
  await open("RAINFALL", "transform");
  await line(/^ *DO$/).click();
  await button(/^Assert Invariant/).click();
  await view.getByRole("textbox", { name: /^Data/ }).fill("f_first = 0 OR f_first = 1");
  await button("Apply").click();
  const evidence = () => texts(view.getByRole("list", { name: "Your steps" }).locator(".badge"));
  await evidence().toEqual(["unproved"]);
  const file = await downloaded(() => button("Save").click());
  expect(unspool("replay", file, "--from", "out", "--record", "proved.json").stderr).toContain("1 proved");
  await view.getByLabel("Load").setInputFiles(at("proved.json"));
  await evidence().toEqual(["proved"]);
  await page.evaluate(() => localStorage.clear());
});

test("a run reports an abend, bad input, and a module that it needs, which can be added", async () => {
  await open("RAINFALL", "run");
  await view.getByLabel("READINGS").fill("WEIR         2024-03-01 00?7");
  await button("Run both").click();
  await texts(view.locator(".badge")).toEqual(["abend S0C7", "abend S0C7"]);
  await view.getByLabel("READINGS").fill("X".repeat(41));
  await button("Run both").click();
  await texts(view.locator(".verdict")).toEqual([expect.stringContaining("cannot be compared")]);

  await open("DATECALC", "run");
  await view.getByLabel("Pick a file").setInputFiles("test/cases/datecalc/typical/DDIN.txt");
  await button("Remove").waitFor();
  await button("Run both").click();
  await pane("Left run").getByText("DAYOFYR is needed").waitFor();
  await view.getByLabel("Add a page").setInputFiles(at("out/DAYOFYR.html"));
  await view.getByText("Added: DAYOFYR").waitFor();
  await button("Run both").click();
  const expected = readFileSync("test/cases/datecalc/typical/DDOUT.txt", "utf8").trimEnd().split("\n").map(tidy);
  for (const side of ["Left run", "Right run"])
    await texts(pane(side).locator(".group", { hasText: "DDOUT" }).locator("li")).toEqual(expected);
});

test("the overview sorts and filters, shows calls, data sets and missing macros, and leads to a module", async () => {
  await open("index");
  const names = () => texts(view.locator("tbody td:first-child"));
  await names().toEqual(["DATECALC", "DAYOFYR", "EMPTY", "ODD", "RAINFALL"]);
  await button("Lines").click();
  await names().toEqual(["RAINFALL", "DATECALC", "DAYOFYR", "ODD", "EMPTY"]);
  await view.getByRole("combobox", { name: "Status" }).selectOption({ label: "failed" });
  await texts(view.locator("tbody tr")).toEqual([expect.stringContaining("EMPTY.asm is empty")]);

  await tab(/^Calls/, page).click();
  await texts(view.locator(".node")).toEqual(["DATECALC", "DAYOFYR"]);
  await tab(/^Data sets/, page).click();
  await texts(view.locator("tr", { hasText: "READINGS" }).locator("td")).toEqual(["READINGS", "1", "", "RAINFALL"]);
  await tab(/^Missing macros/, page).click();
  await view.locator("tr", { hasText: "SHOPMAC" }).getByRole("link", { name: "ODD" }).click();
  await texts(view.locator(".chip")).toEqual(["SHOPMAC 1 use"]);
});

test("lift --open hands the page to the browser", async () => {
  writeFileSync(at("opener"), '#!/bin/sh\necho "$1" > opened.tmp && mv opened.tmp opened\n', { mode: 0o755 });
  shell("unspool lift ODD.asm --to raw -o one --open", { BROWSER: at("opener") });
  await expect.poll(() => read("opened"), { timeout: 30_000 }).toMatch(/one\/ODD\.html\n$/);
});

test("a damaged page says so", async () => {
  writeFileSync(at("out/CUT.html"), read("out/ODD.html").replace(/(id="contents">.{40})[^<]*/, "$1"));
  await open("CUT");
  await page.getByText("contents are damaged").waitFor();
});
