/**
 * Assembles other assemblers' listings again, and compares our object code with theirs, statement by statement.
 *
 *     FERMAT=checkout Z390=checkout npx tsx bench/listings.ts [LISTING...]
 *
 * The expansions in the listing are used throughout, so that the addresses agree. Exits 1 on a difference.
 * Left out: the first object code at or after each error in the listing, padding, and DC V(...), which we resolve as
 * a linker would.
 */
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { assemble } from "../src/hlasm/assemble.ts";
import { assembliesOf, isListing, type Row } from "../src/hlasm/listing/rows.ts";
import { readStatements } from "../src/hlasm/source/cards.ts";
import { decodeSource, splitLines } from "../src/hlasm/source/decode.ts";

const PEERS = {
  FERMAT: ["proj/demo-proj/asm"],
  Z390: ["structuredmacros/zOS/LISTINGS", "structuredmacros/zOS/SYSPRINT", "zopcheck"],
};
const SHOWN = 5;

function peerFiles(): string[] {
  return Object.entries(PEERS).flatMap(([variable, folders]) => {
    const root = process.env[variable];
    if (!root) console.log(`${variable} is not set, so its listings are left out`);
    if (!root) return [];
    return folders.flatMap((folder) => readdirSync(join(root, folder)).map((name) => join(root, folder, name)));
  });
}

/** The row that gave each byte last, since ORG may go back over a constant. Dummy sections hold no bytes. */
function owners(rows: readonly Row[]): Map<number, Row> {
  const owner = new Map<number, Row>();
  let dummy = false;
  let afterError = false;
  for (const row of rows) {
    const { operation = "", operands = "" } = readStatements(row.cards, "")[0] ?? {};
    if (/^(START|[CRD]SECT)$/.test(operation) && row.location !== undefined) dummy = operation === "DSECT";
    afterError ||= row.failed;
    if (dummy || row.code === "" || row.location === undefined) continue;
    const comparable = !afterError && operation !== "" && !(operation === "DC" && operands.startsWith("V("));
    for (let offset = 0; offset < row.code.length / 2; offset++)
      if (comparable) owner.set(row.location + offset, row);
      else owner.delete(row.location + offset);
    afterError = false;
  }
  return owner;
}

function compare(file: string): readonly [same: number, all: number] {
  const text = decodeSource(readFileSync(file));
  const lines = splitLines(text);
  if (!isListing(lines)) return [0, 0];
  // A file that holds a listing that was cut short, and then the whole one, is judged by the last.
  const image = assemble({ file, text }, { preferLibrary: true }).at(-1)?.image ?? new Uint8Array();
  const owner = owners(assembliesOf(lines).at(-1) ?? []);
  const differing = new Set<Row>();
  for (const [address, row] of owner) {
    const at = 2 * (address - (row.location ?? 0));
    if (image[address] !== Number.parseInt(row.code.slice(at, at + 2), 16)) differing.add(row);
  }
  const all = new Set(owner.values()).size;
  console.log(`${basename(file)}: ${all - differing.size} of ${all} statements have the same bytes`);
  for (const { line, location = 0, code, cards } of [...differing].slice(0, SHOWN)) {
    const ours = Buffer.from(image.subarray(location, location + code.length / 2)).toString("hex");
    console.log(`  line ${line}: ${code}, ours ${ours.toUpperCase()}: ${cards[0]?.slice(0, 71).trim()}`);
  }
  return [all - differing.size, all];
}

const results = (process.argv.length > 2 ? process.argv.slice(2) : peerFiles()).map(compare);
const [same, all] = results.reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
console.log(`${same} of ${all} in all`);
process.exitCode = same === all ? 0 : 1;
