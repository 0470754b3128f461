/** Writes the style variants as case folders, to read or to lift: `npx tsx scripts/write-styles.ts DIR`. */
import { variants } from "../test/styles/variants.ts";
import { writeCase } from "../test/styles/write.ts";

const [root] = process.argv.slice(2);
if (!root) throw new Error("usage: write-styles.ts DIR");
for (const variant of variants) writeCase(variant, root);
