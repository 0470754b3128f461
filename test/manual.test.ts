/**
 * Runs the commands that the manual and `--help` show. A `text` block after an `sh` block holds what that prints, with
 * `...` for what is left out. A command must exit 0, unless its comment says "exits N".
 */
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { macro, source, workFolder } from "./command.ts";

vi.setConfig({ testTimeout: 600_000 });

/** What is not run here, and what runs it instead. */
const ELSEWHERE = [
  /^npm ci && npm test/, // .ci/run
  /^npm install --global/, // scripts/check-package.sh, into a folder of its own
  /npx vitest run/, // these tests themselves
  /sbatch/, // nothing, as its page says
];

const PAGES = ["README.md", ...readdirSync("docs").flatMap((file) => (file.endsWith(".md") ? [`docs/${file}`] : []))];
const SHOWN = /^ *```sh\n(?<script>.*?)^ *```\n(?:\n```text\n(?<output>.*?)```)?|^\| (?<cell>`unspool [^|]*`) \|/gms;

const commandsIn = ({ script, cell }) =>
  (script?.replaceAll("\\\n", "").trim().split("\n") ?? cell.match(/unspool [^`]*/g)).map((line) => line.trim());

const pages = PAGES.map((page) => ({
  page,
  blocks: Array.from(readFileSync(page, "utf8").matchAll(SHOWN), ({ groups }) => ({
    commands: commandsIn(groups).filter((command) => !ELSEWHERE.some((pattern) => pattern.test(command))),
    output: groups.output,
  })),
})).filter(({ blocks }) => blocks.length > 0);

const fenced = (page, opening) => readFileSync(page, "utf8").split(opening)[1].split("```")[0];
const SUM = fenced("docs/transformations.md", "Given `sum.wsl`:\n\n```\n");

/** A reader's folder: the examples, and small stand-ins for the files that the commands name. */
function readersFolder() {
  const place = workFolder(onTestFinished);
  cpSync("examples", place.path("examples"), { recursive: true });
  const payroll = source("PAYROLL", "L 0,NETPAY", "ST 0,NETPAY", "SR 15,15").replace(" END", "NETPAY DC F'1'\n END");
  const files = {
    "PAYROLL.asm": payroll,
    "src/PAYROLL.asm": source("PAYROLL", "ZERO"),
    "MAIN.asm": source("MAIN", "SR 15,15"),
    "SUB.asm": source("SUB", "SR 15,15"),
    "estate.json": fenced("docs/estate.md", "```json\n"),
    "payroll/src/PAY.asm": source("PAY"),
    "ledger/src/LEDGER.asm": source("LEDGER"),
    "tools/POST.asm": source("POST"),
    "primes.wsl": "PRINT(2)",
    ...Object.fromEntries(["sum", "edited"].map((name) => [`${name}.wsl`, SUM])),
    ...Object.fromEntries(["", "payroll/", "ledger/"].map((at) => [`${at}macros/ZERO`, macro("ZERO", "SR 15,15")])),
    ...Object.fromEntries(["cards", "day", "hours"].map((name) => [`${name}.txt`, "A RECORD\n"])),
  };
  for (const [name, text] of Object.entries(files)) place.write(name, text);
  return place;
}

/** What an earlier command of the reader's would have made. */
const MADE_BEFORE = [
  [/out\/(PAYROLL|MAIN)|--against out\//, "unspool lift PAYROLL.asm MAIN.asm SUB.asm -o out --to structured"],
  [/RAINFALL\.mine/, "cp out/RAINFALL.derivation.json RAINFALL.mine.derivation.json"],
  [/by-hand\.json/, "cp out/PAYROLL.derivation.json by-hand.json"],
  [/edited\/PAYROLL/, "cp -R out edited"],
  [/^unspool merge part1 part2 part3 -o/, "for k in 1 2 3; do unspool lift src -o part$k --shard $k/3; done"],
  [/^unspool merge out/, "unspool lift src -o out --shard 1/1"],
];

function run({ shell }, command) {
  for (const [need, making] of MADE_BEFORE) if (need.test(command)) expect(shell(making).status, making).toBe(0);
  // The project's own scripts run in the checkout, and briefly.
  const script = command
    .replace(/^npm ci && npm start/, JSON.parse(readFileSync("package.json", "utf8")).scripts.start)
    .replace(/^node bin\/unspool.js/, "unspool")
    .replace(/^npx tsx (.*)/, (line) => `cd '${process.cwd()}' && ${line.replace(/--count \d+/, "--count 1")}`);
  const { status, stdout, stderr } = shell(script, { BROWSER: "true" });
  expect(status, `${command}\n${stdout}${stderr}`).toBe(Number(/# exits (\d+)/.exec(command)?.[1] ?? 0));
  return stdout + stderr;
}

const patternOf = (output) =>
  new RegExp(
    output
      .trimEnd()
      .replace(/[.*+?^${}()|[\]\\]/g, "\\$&")
      .replace(/\n?(\\\.){3}\n?/g, "[^]*"),
  );

test.each(pages)("the commands of $page do what it says", ({ blocks }) => {
  const place = readersFolder();
  for (const { commands, output } of blocks) {
    const printed = commands.map((command) => run(place, command)).join("");
    if (output) expect(printed).toMatch(patternOf(output));
  }
});

test("no page shows a command outside the blocks that are run", () => {
  for (const page of PAGES) {
    const rest = readFileSync(page, "utf8").replace(/```.*?```/gs, "");
    expect(rest.match(/^ {4,}(\w+=\S+ )*(unspool|make|parallel|npm|npx) .*/gm), page).toBeNull();
  }
});

test("the examples of every command's --help work", () => {
  const place = readersFolder();
  const names = Array.from(place.unspool("--help").stdout.matchAll(/^ {2}(?!help)(\w+) [[<]/gm), ([, name]) => name);
  expect(names).toContain("lift");
  for (const name of names) {
    const examples = place.unspool(name, "--help").stdout.split("Examples:\n")[1].trim().split("\n");
    for (const example of examples) run(place, example.trim());
  }
});
