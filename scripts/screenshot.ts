/** Takes docs/workbench.png again: `npm start && npx tsx scripts/screenshot.ts`. pngquant makes it a third the size. */
import { launch, urlOf } from "../test/browser.ts";

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1280, height: 690 } });
await page.goto(urlOf("out/RAINFALL.html"));
await page.getByRole("tab", { name: "Specification" }).last().click();
await page.locator(".row.part", { hasText: /funct\s*same_gauge/ }).click();
await page.mouse.move(0, 0);
await page.evaluate(() => document.fonts.ready);
await page.screenshot({ path: "docs/workbench.png" });
await browser.close();
