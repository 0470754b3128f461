/**
 * The pages in Chromium, from disk: opening a module of 10,000 lines and an overview of 5,000 modules, and
 * transforming by hand. Each time ends when the result is on the screen, and is the median of five fresh pages.
 */
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Locator, Page } from "playwright-core";
import { assemble } from "../src/hlasm/assemble.ts";
import { modulePage, overviewPage } from "../src/host/pages.ts";
import { liftModule } from "../src/pipeline.ts";
import { type ModuleSummary, type Summary, summarise, summariseModule } from "../src/summary.ts";
import { launch, urlOf, watchedPage } from "../test/browser.ts";
import { largeModule } from "./large-module.ts";
import { type Benchmark, costOfCommand, type Figure, inProject, secondsFor } from "./measure.ts";

const LINES = 10_000;
const MODULES = 5_000;
const RUNS = 5;

type Times = Readonly<Record<string, number>>;

/** The test cases over and over, under new names, each calling a few others. */
function estate(samples: readonly ModuleSummary[]): Summary {
  const nameOf = (number: number): string => `M${number % MODULES}`;
  const modules = Array.from({ length: MODULES }, (_, number) => ({
    ...(samples[number % samples.length] as ModuleSummary),
    ...{ name: nameOf(number), entries: [nameOf(number)], lines: 50 + ((number * 7919) % 4000) },
    calls: [nameOf(number * 7 + 1), nameOf(number % 40), `SYS${number % 300}`],
    missing: number % 3 === 0 ? [{ member: `MAC${number % 500}`, uses: 1 + (number % 7) }] : [],
  }));
  return summarise(modules);
}

/** By the page's own clock, which starts with the navigation. */
async function shownAt(page: Page, selector: string): Promise<number> {
  const shown = await page.waitForFunction(
    (wanted) => document.querySelector(wanted) && new Promise((done) => setTimeout(() => done(performance.now()))),
    selector,
  );
  return Number(await shown.jsonValue());
}

/** From the press of the button until the frame in which the selector matches has been painted. */
async function afterClick(page: Page, target: Locator, selector: string): Promise<number> {
  await page.evaluate(`window.answer = undefined;
    addEventListener("pointerdown", ({ timeStamp }) => {
      const look = () => document.querySelector(${JSON.stringify(selector)})
        ? setTimeout(() => { answer = performance.now() - timeStamp; })
        : requestAnimationFrame(look);
      requestAnimationFrame(look);
    }, { capture: true, once: true })`);
  await target.click();
  return Number(await (await page.waitForFunction(() => Reflect.get(window, "answer"))).jsonValue());
}

async function moduleTimes(page: Page, folder: string): Promise<Times> {
  await page.goto(urlOf(join(folder, "LARGE.html")), { waitUntil: "commit" });
  const open = await shownAt(page, "[aria-label='Structured WSL'] .cm-line");
  await page.getByRole("tab", { name: "Transform" }).click();
  const loop = page.locator("[aria-label=Program] .cm-line", { hasText: /^ *DO$/ }).first();
  const list = await afterClick(page, loop, "[aria-busy=false] .row.entry");
  const doubling = page.locator(".row.entry", { hasText: /^Single To Double Loop/ });
  const preview = await afterClick(page, doubling, ".row-added");
  const apply = await afterClick(page, page.locator(".offer .primary"), ".row-selected");
  return { open, list, preview, apply };
}

async function overviewTimes(page: Page, folder: string): Promise<Times> {
  await page.goto(urlOf(join(folder, "estate.html")), { waitUntil: "commit" });
  const open = await shownAt(page, "tbody tr");
  return { open, sort: await afterClick(page, page.locator("th button", { hasText: "Lines" }), ".number[aria-sort]") };
}

async function medians(browser: Browser, timed: (page: Page) => Promise<Times>): Promise<(key: string) => number> {
  const runs: Times[] = [];
  while (runs.length < RUNS) {
    const { page, faults } = await watchedPage(browser);
    runs.push(await timed(page));
    await page.close();
    if (faults.length > 0) throw new Error(faults.join("\n"));
  }
  return (key) => runs.map((times) => times[key] as number).sort((a, b) => a - b)[RUNS >> 1] as number;
}

/** Writes the large module's page, and tells what that costs beside lifting it. */
function writing(folder: string): Figure[] {
  const source = { file: "LARGE.asm", text: largeModule(LINES) };
  const start = performance.now();
  const [lifted] = assemble(source).map((module) => liftModule(module, "LARGE", "structured"));
  const lifting = (performance.now() - start) / 1000;
  if (!lifted?.isStructured) throw new Error("the large module was not structured");
  const path = join(folder, "LARGE.html");
  const lines = source.text.trimEnd().split("\n").length;
  const seconds = secondsFor(() =>
    writeFileSync(path, modulePage(lifted, source, summariseModule(lifted, source.file, lines))),
  );
  return [
    { what: "write the page of a 10,000-line module", value: 1000 * seconds, unit: "ms" },
    { what: "  as a share of lifting it", value: (100 * seconds) / lifting, unit: "%" },
    { what: "  its size", value: statSync(path).size / 1000, unit: "kB" },
  ];
}

export const measure: Benchmark = async (folder) => {
  costOfCommand(["lift", inProject("test/cases"), "--to", "structured", "-o", folder], 1);
  const { modules }: Summary = JSON.parse(readFileSync(join(folder, "summary.json"), "utf8"));
  writeFileSync(join(folder, "estate.html"), overviewPage(estate(modules)));
  const written = writing(folder);

  const browser = await launch();
  try {
    const module = await medians(browser, (page) => moduleTimes(page, folder));
    const overview = await medians(browser, (page) => overviewTimes(page, folder));
    const timed = (what: string, value: number, atMost: number): Figure => ({
      what,
      value,
      unit: "ms",
      target: { atMost },
    });
    return [
      timed("open a 10,000-line module", module("open"), 2000),
      timed("  try the catalogue at its main loop", module("list"), 200),
      timed("  preview doubling that loop", module("preview"), 200),
      timed("  apply it", module("apply"), 200),
      timed("open an overview of 5,000 modules", overview("open"), 2000),
      { what: "  sort it", value: overview("sort"), unit: "ms" },
      ...written,
    ];
  } finally {
    await browser.close();
  }
};
