import { expect, test } from "vitest";
import { referencePage } from "./reference.ts";

test("docs/catalogue.md is current (run this file with -u to write it)", async () => {
  await expect(referencePage()).toMatchFileSnapshot("../../docs/catalogue.md");
});
