/** The text of the workbench's files, and opening them. */
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import type { Source } from "../hlasm/source/statement.ts";
import type { Lifted } from "../pipeline.ts";
import type { ModuleSummary, Summary } from "../summary.ts";
import { type Contents, moduleContents, overviewContents } from "../workbench/contents.ts";
import { pageHtml, SCRIPT_FILE, STYLE_FILE } from "../workbench/html.ts";
import { readText } from "./files.ts";

/** The fastest, since every module of an estate has a page. */
const COMPRESSION = { level: 1 };
/** The byte of a gzip header that names the operating system. */
const SYSTEM_BYTE = 9;

function page(title: string, contents: Contents): string {
  const packed = gzipSync(JSON.stringify(contents), COMPRESSION);
  packed[SYSTEM_BYTE] = 0xff;
  return pageHtml(title, packed.toString("base64"));
}

export const modulePage = (lifted: Lifted, source: Source, summary: ModuleSummary): string =>
  page(lifted.name, moduleContents(lifted, source, summary));

export const overviewPage = (summary: Summary): string => page("Modules", overviewContents(summary));

/** The code that the pages of a folder share, by file name. */
export function sharedPageFiles(): Map<string, string> {
  // This file runs from dist/ when it is bundled, and otherwise from src/host/.
  const here = dirname(fileURLToPath(import.meta.url));
  const bundled = join(here, "workbench");
  const folder = existsSync(bundled) ? bundled : join(here, "../../dist/workbench");
  return new Map([SCRIPT_FILE, STYLE_FILE].map((file) => [file, readText(join(folder, file))]));
}

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: "open", win32: "explorer.exe" };

/** Starts $BROWSER, or the desktop's own opener, and does not wait for it. Gives whether it could be started. */
export function openInBrowser(path: string): Promise<boolean> {
  const opener = process.env.BROWSER || OPENERS[process.platform] || "xdg-open";
  const child = spawn(opener, [resolve(path)], { detached: true, stdio: "ignore" });
  child.unref();
  return new Promise((settle) => child.on("spawn", () => settle(true)).on("error", () => settle(false)));
}
