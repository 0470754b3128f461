/**
 * The pages in Chromium, from disk: opening a module of 10,000 lines and an overview of 5,000 modules, and
 * transforming by hand. Each time ends when the result is on the screen, and is the median of five fresh pages.
 * Beside it is the processor time of the page's thread, which a busy machine inflates far less.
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

type Time = Readonly<{ elapsed: number; processor: number }>;
type Times = Readonly<Record<string, Time>>;
/** Adds the processor time to what an action says has elapsed. */
type Timer = (action: () => Promise<number>) => Promise<Time>;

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
async function opened(page: Page, path: string, selector: string): Promise<number> {
  await page.goto(urlOf(path), { waitUntil: "commit" });
  const shown = await page.waitForFunction(
    (wanted) => document.querySelector(wanted) && new Promise((done) => setTimeout(() => done(performance.now()))),
    selector,
  );
  return Number(await shown.jsonValue());
}

/** From the press of the button until the frame in which the selector matches has been painted. */
async function afterClick(page: Page, target: Locator, selector: string, time: Timer): Promise<Time> {
  await page.evaluate(`window.answer = undefined;
    addEventListener("pointerdown", ({ timeStamp }) => {
      const look = () => document.querySelector(${JSON.stringify(selector)})
        ? setTimeout(() => { answer = performance.now() - timeStamp; })
        : requestAnimationFrame(look);
      requestAnimationFrame(look);
    }, { capture: true, once: true })`);
  await target.hover({ position: { x: 20, y: 8 } });
  return time(async () => {
    await page.mouse.down();
    await page.mouse.up();
    return Number(await (await page.waitForFunction(() => Reflect.get(window, "answer"))).jsonValue());
  });
}

async function timerFor(page: Page): Promise<Timer> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const used = async (): Promise<number> =>
    1000 *
    ((await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ThreadTime")?.value ?? 0);
  return async (action) => {
    const before = await used();
    const elapsed = await action();
    return { elapsed, processor: (await used()) - before };
  };
}

async function moduleTimes(page: Page, folder: string, time: Timer): Promise<Times> {
  const open = await time(() => opened(page, join(folder, "LARGE.html"), "[aria-label='Structured WSL'] .cm-line"));
  await page.getByRole("tab", { name: "Transform" }).click();
  const loop = page.locator("[aria-label=Program] .cm-line", { hasText: /^ *DO$/ }).first();
  const list = await afterClick(page, loop, "[aria-busy=false] .row.entry", time);
  const doubling = page.locator(".row.entry", { hasText: /^Single To Double Loop/ });
  const preview = await afterClick(page, doubling, ".row-added", time);
  const apply = await afterClick(page, page.locator(".offer .primary"), ".row-selected", time);
  return { open, list, preview, apply };
}

async function overviewTimes(page: Page, folder: string, time: Timer): Promise<Times> {
  return { open: await time(() => opened(page, join(folder, "estate.html"), "tbody tr")) };
}

/** Gives a way to make the figures of one of the times. */
async function measured(browser: Browser, folder: string, timesOf: typeof moduleTimes) {
  const runs: Times[] = [];
  while (runs.length < RUNS) {
    const { page, faults } = await watchedPage(browser);
    // So that the page to be timed opens in the process that is being watched.
    await page.goto(urlOf(join(folder, "blank.html")));
    runs.push(await timesOf(page, folder, await timerFor(page)));
    await page.close();
    if (faults.length > 0) throw new Error(faults.join("\n"));
  }
  return (what: string, key: string, atMost: number): Figure[] => {
    const median = (kind: keyof Time): number =>
      runs.map((times) => times[key]?.[kind] ?? 0).sort((a, b) => a - b)[RUNS >> 1] ?? 0;
    return [
      { what, value: median("elapsed"), unit: "ms", target: { atMost } },
      { what: "  processor time", value: median("processor"), unit: "ms" },
    ];
  };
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
  writeFileSync(join(folder, "blank.html"), '<link rel="icon" href="data:,">');
  const written = writing(folder);

  const browser = await launch();
  try {
    const module = await measured(browser, folder, moduleTimes);
    const overview = await measured(browser, folder, overviewTimes);
    return [
      ...module("open a 10,000-line module", "open", 2000),
      ...module("try the catalogue at its main loop", "list", 200),
      ...module("preview doubling that loop", "preview", 200),
      ...module("apply it", "apply", 200),
      ...overview("open an overview of 5,000 modules", "open", 2000),
      ...written,
    ];
  } finally {
    await browser.close();
  }
};
