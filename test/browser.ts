/** Debian's Chromium, for the workbench's tests and benchmark. CHROMIUM may name another. */
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";

export const launch = (): Promise<Browser> =>
  chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });

export const urlOf = (path: string, view = ""): string => `${pathToFileURL(path)}${view && `#${view}`}`;

/** `faults` collects what the console complains of, errors that nothing caught, and requests that leave the disk. */
export async function watchedPage(
  browser: Browser,
  options: BrowserContextOptions = {},
): Promise<Readonly<{ page: Page; faults: string[] }>> {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, ...options });
  page.setDefaultTimeout(60_000);
  const faults: string[] = [];
  page.on("console", (message) => /error|warning/.test(message.type()) && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(`${error.stack}`));
  page.on("request", (request) => /^(file|data|blob):/.test(request.url()) || faults.push(`request: ${request.url()}`));
  return { page, faults };
}
