/**
 * What the runs have made the original do. Branch outcomes and lines are reported. The search is steered by finer
 * things too: how often a branch went each way, how near a comparison came, and how large a result grew.
 */
import { decode, meaningOf } from "../../machine/instructions/index.ts";
import type { Ending } from "../../machine/system/run.ts";
import { number } from "../../wsl/build.ts";
import type { Decimal } from "../../wsl/library/index.ts";
import type { Subject } from "../input.ts";
import { comparisonOf, limitOf } from "./flows.ts";
import { type Instruction, instructionsOf, type Probe } from "./probe.ts";

/** Sets of things seen at one instruction, as bits. */
type Seen = { taken: number; passed: number; compared: number };

type Tally = {
  /** In the present run. */
  runs: number;
  taken: number;
  compared: number;
  /** What a comparison here might find. */
  wanted: number;
  /** In the runs that were kept; and in at least one, two and so on of those that returned. */
  readonly ever: Seen;
  readonly returned: readonly Seen[];
  /** How many runs, kept or not, have branched here, and have gone on. */
  readonly takers: { runs: number };
  readonly passers: { runs: number };
};

export type MissedBranch = Readonly<{ line: number; operation: string; outcome: "taken" | "not taken" }>;

export type ModuleCoverage = Readonly<{
  file: string;
  /** Two for each conditional branch. */
  outcomes: number;
  missed: readonly MissedBranch[];
  /** The lines that hold instructions, and those of them that never ran. */
  lines: readonly number[];
  unreached: readonly number[];
}>;

const [EQUAL, LOW, HIGH, JUST_LOW, JUST_HIGH, LOW_AT_END, HIGH_AT_END, NEGATIVE, OVERFLOW] = Array.from(
  { length: 9 },
  (_, bit) => 1 << bit,
) as [number, number, number, number, number, number, number, number, number];
const FIRST_SIZE_BIT = 9;
const MOST_DIGITS = 20;

function orderOfBytes(left: string, right: string): number {
  if (left === right) return EQUAL;
  let at = 0;
  while (left[at] === right[at]) at++;
  const gap = left.charCodeAt(at) - right.charCodeAt(at);
  const atEnd = at === left.length - 1;
  if (gap < 0) return LOW | (atEnd ? LOW_AT_END : 0) | (atEnd && gap === -1 ? JUST_LOW : 0);
  return HIGH | (atEnd ? HIGH_AT_END : 0) | (atEnd && gap === 1 ? JUST_HIGH : 0);
}

function orderOfNumbers(left: number, right: number): number {
  const gap = left - right;
  const order = gap === 0 ? EQUAL : gap < 0 ? LOW | (gap === -1 ? JUST_LOW : 0) : HIGH | (gap === 1 ? JUST_HIGH : 0);
  const digits = Math.min(MOST_DIGITS, Math.ceil(Math.log10(Math.abs(left) + 1)));
  return order | (left < 0 ? NEGATIVE : 0) | (1 << (FIRST_SIZE_BIT + digits));
}

const COUNTS = [1, 2, 3, 4, 10, 32, 100, 256, 1000];
const COUNT_BITS = Array.from({ length: 1001 }, (_, count) =>
  count === 0 ? 0 : 1 << COUNTS.findLastIndex((least) => count >= least),
);
const countBit = (count: number): number => COUNT_BITS[Math.min(count, COUNT_BITS.length - 1)] as number;

/** A fault at a place need not show on the first input that reaches it, so several are kept for each of these. */
const WITNESSES = 6;
const FEW_TIMES = 0b111;
const ORDERS = (1 << FIRST_SIZE_BIT) - 1;
const nothing = (): Seen => ({ taken: 0, passed: 0, compared: 0 });

const goesNewWay = ({ runs, taken }: Tally, seen: Seen): boolean =>
  (taken > 0 && !seen.taken) || (runs > taken && !seen.passed);

const exceeds = ({ runs, taken, compared }: Tally, seen: Seen, counts: number, orders: number): boolean =>
  (countBit(taken) & counts & ~seen.taken) !== 0 ||
  (countBit(runs - taken) & counts & ~seen.passed) !== 0 ||
  (compared & orders & ~seen.compared) !== 0;

export class Coverage {
  private readonly tallies = new Map<Instruction, Tally>();
  private readonly byAddress = new Map<number, Tally>();
  private readonly abends = new Set<string>();
  private touched: Tally[] = [];

  readonly probe: Probe = ({ address, home, hook }) => {
    if (!home?.statement) return {};
    const tally = this.tallies.get(home.statement) ?? {
      ...{ runs: 0, taken: 0, compared: 0, wanted: 0, takers: { runs: 0 }, passers: { runs: 0 } },
      ...{ ever: nothing(), returned: Array.from({ length: WITNESSES }, nothing) },
    };
    this.tallies.set(home.statement, tally);
    this.byAddress.set(address, tally);
    const compared = (left: Decimal, right: Decimal, overflow: number): void => {
      const order =
        typeof left === "string" ? orderOfBytes(left, `${right}`) : orderOfNumbers(Number(left), Number(right));
      tally.compared |= order | (overflow === 1 ? OVERFLOW : 0);
    };
    const masked = (byte: string, mask: number): void => {
      const bits = byte.charCodeAt(0) & mask;
      tally.compared |= (bits === 0 ? LOW : bits === mask ? HIGH | EQUAL : NEGATIVE) | (bits << FIRST_SIZE_BIT);
    };
    return {
      start: [hook(() => void (tally.runs++ === 0 && this.touched.push(tally)))],
      before(stmt) {
        if (stmt.kind === "call") return [hook(() => void tally.taken++)];
        const { left, right, overflow = number(0), masks } = comparisonOf(stmt) ?? {};
        if (limitOf(stmt)) tally.wanted |= OVERFLOW;
        if (!left || !right) return [];
        if (overflow.kind === "number") tally.wanted |= masks ? LOW | HIGH : EQUAL | JUST_LOW | JUST_HIGH;
        return [masks ? hook(masked, left, right) : hook(compared, left, right, overflow)];
      },
    };
  };

  /** Forgets the last run, unless it has been kept. */
  startRun(): void {
    for (const tally of this.touched) {
      if (tally.taken > 0) tally.takers.runs++;
      if (tally.runs > tally.taken) tally.passers.runs++;
      tally.runs = tally.taken = tally.compared = 0;
    }
    this.touched = [];
  }

  /**
   * A run is `new` if it did what no kept run has, and `rare` if it did what few have. An abend cuts the output short,
   * so what such a run did is still new when a run that returns does it.
   */
  worthOf(ending: Ending, where: string | undefined): "new" | "rare" | undefined {
    const { touched } = this;
    if (ending.kind === "failure") return undefined;
    if (ending.kind === "abend")
      return !this.abends.has(`${ending.code} ${where}`) || touched.some((it) => goesNewWay(it, it.ever))
        ? "new"
        : undefined;
    if (touched.some((tally) => exceeds(tally, tally.returned[0] as Seen, -1, -1))) return "new";
    const isRare = (tally: Tally): boolean => exceeds(tally, tally.returned.at(-1) as Seen, FEW_TIMES, ORDERS);
    return touched.some(isRare) ? "rare" : undefined;
  }

  /** Whether the last run took a way that no run that returned has taken. */
  breaksGround(): boolean {
    return this.touched.some((tally) => goesNewWay(tally, tally.returned[0] as Seen));
  }

  keep(ending: Ending, where: string | undefined): void {
    if (ending.kind === "abend") this.abends.add(`${ending.code} ${where}`);
    for (const { runs, taken, compared, ever, returned } of this.touched) {
      const now = { taken: countBit(taken), passed: countBit(runs - taken), compared };
      for (const what of ["taken", "passed", "compared"] as const) {
        ever[what] |= now[what];
        let bits = ending.kind === "return" ? now[what] : 0;
        for (const seen of returned) [seen[what], bits] = [seen[what] | bits, seen[what] & bits];
      }
    }
  }

  /** Gives a function that tells how many runs have since shared the least common of the last run's ways. */
  commonness(): () => number {
    const ways = this.touched.flatMap(({ runs, taken, takers, passers }) =>
      taken === 0 ? [passers] : runs > taken ? [takers, passers] : [takers],
    );
    return () => ways.reduce((least, { runs }) => Math.min(least, runs), Number.POSITIVE_INFINITY);
  }

  /** Whether the comparison at an address has yet to find its operands equal, or just apart; or its result too large. */
  isOpen(address: number): boolean {
    const tally = this.byAddress.get(address);
    return tally !== undefined && (tally.wanted & ~(tally.returned[0] as Seen).compared) !== 0;
  }

  of(subject: Subject): ModuleCoverage {
    const instructions = instructionsOf(subject);
    const seen = (statement: Instruction): Seen => this.tallies.get(statement)?.ever ?? nothing();
    const branches = instructions.filter((statement) => isConditional(statement, subject));
    const missed = branches.flatMap((branch): MissedBranch[] => {
      const { line, operation } = branch;
      const outcomes = [
        ...(seen(branch).taken ? [] : ["taken" as const]),
        ...(seen(branch).passed ? [] : ["not taken" as const]),
      ];
      return outcomes.map((outcome) => ({ line, operation, outcome }));
    });
    const reached = new Set(instructions.filter((it) => seen(it).taken || seen(it).passed).map(({ line }) => line));
    const lines = [...new Set(instructions.map(({ line }) => line))].sort((a, b) => a - b);
    const unreached = lines.filter((line) => !reached.has(line));
    return { file: subject.file, outcomes: 2 * branches.length, missed, lines, unreached };
  }
}

/** A branch whose mask the program changes counts too. */
function isConditional({ at, line }: Instruction, { module, findings }: Subject): boolean {
  const decoded = decode(module.image, at.offset);
  if (decoded?.instruction.control !== "branch") return false;
  const meaning = meaningOf(decoded, { amode: module.amode, address: number(at.offset) });
  return meaning?.at(-1)?.kind === "if" || findings.some((it) => it.code === "self-modifying" && it.line === line);
}
