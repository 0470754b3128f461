/** Where a branch through a register can plausibly go: the entries of a branch table, and the arms of `dispatch`. */
import type { Distance } from "../../wsl/layout.ts";
import { addressConstants, type Code } from "./code.ts";
import { aimOf, controlOf, imageOffset, isJump, registerIn, type Step } from "./step.ts";

const BRANCH_LENGTH = 4;
/** The most bytes in one entry of a table, or between a return point and where a routine really returns. */
const LONGEST_ENTRY = 32;
const SYMBOL = /[A-Z@#$_][\w@#$]*/g;
const DIFFERENCE = /([A-Z@#$_][\w@#$]*)-([A-Z@#$_][\w@#$]*)([+-]\d+)?/g;

export class Destinations {
  readonly #code: Code;
  /** For each label that others are measured from, as in `Y(CASE-BASE)`, those others. */
  readonly #measured = new Map<number, number[]>();
  /** The offsets that `dispatch` lists, ascending. */
  readonly dispatched: readonly number[];
  /** Where a call may come back to. */
  readonly returnPoints: ReadonlySet<number>;

  constructor(code: Code) {
    this.#code = code;
    for (const statement of code.module.statements) {
      if (statement.kind !== "data" && statement.kind !== "instruction") continue;
      for (const [, to = "", from = "", more = 0] of statement.operandText.toUpperCase().matchAll(DIFFERENCE)) {
        const [label, base] = code.labelled([to, from]);
        if (label === undefined || base === undefined) continue;
        // `CASE-BASE-2` is also the distance from two bytes past BASE.
        for (const start of new Set([base, Math.max(base - Number(more), 0)]))
          this.#measured.set(start, [...this.#measuredFrom(start), label]);
      }
    }
    const habits = returnHabits(code);
    this.returnPoints = new Set(this.#afterCalls(habits));
    const all = new Set([...this.returnPoints, ...this.#addressesTaken(habits)]);
    this.dispatched = [...all].filter((offset) => !code.leadsOnlyToData(offset)).sort((a, b) => a - b);
  }

  get distances(): Distance[] {
    return [...this.#measured].flatMap(([from, labels]) => [...new Set(labels)].map((to) => ({ from, to })));
  }

  #measuredFrom(base: number): readonly number[] {
    return this.#measured.get(base) ?? [];
  }

  /** The offsets that a branch to `label(index)` can reach. */
  tableOf(step: Step): number[] {
    const aim = aimOf(step);
    const target = imageOffset(aim);
    if (target === undefined) return [];
    // In `B TABLE-4(R1)` the table starts at the label, and in `B *(R1)` after the branch.
    const [label = target] = this.#code.labelled(aim?.source?.symbols.slice(0, 1) ?? []);
    const first = Math.max(label, target) === step.offset ? step.end : Math.max(label, target);
    const entries = new Set([...this.#entriesFrom(first), ...this.#repeatsFrom(first), ...this.#measuredFrom(target)]);
    return [...entries].filter((entry) => this.#code.isCode(entry)).sort((a, b) => a - b);
  }

  /** Entries of one size, each a branch or a group that ends in one, and then the code that follows the last. */
  #entriesFrom(first: number): number[] {
    const code = this.#code;
    const size = this.#entrySize(first);
    if (size === undefined) return [];
    const isEntry = (offset: number): boolean => {
      const step = code.at(offset);
      if (size !== BRANCH_LENGTH) return this.#entrySize(offset) === size;
      return step ? controlOf(step) !== undefined || this.#entrySize(offset) === size : code.isCode(offset + size);
    };
    const entries: number[] = [];
    let offset = first;
    for (; isEntry(offset); offset += size) entries.push(offset);
    return [...entries, offset];
  }

  /** An unrolled loop is entered part of the way through its copies of one instruction. */
  #repeatsFrom(first: number): number[] {
    const code = this.#code;
    const row = code.at(first)?.decoded?.instruction;
    const offsets = [first];
    for (let step = code.at(first); step && step.decoded?.instruction === row; step = code.at(step.end))
      offsets.push(step.end);
    return offsets.length > 2 ? offsets : [];
  }

  #entrySize(offset: number): number | undefined {
    const code = this.#code;
    const head = code.at(offset);
    if (!head || controlOf(head) === "branch") return BRANCH_LENGTH;
    for (let step: Step | undefined = head; step && step.end <= offset + LONGEST_ENTRY; step = code.at(step.end))
      if (isJump(step)) return step.end - offset;
    return undefined;
  }

  /** A run of plain branches from `offset` on, and what follows the last of them. */
  #branchesFrom(offset: number): number[] {
    const offsets = [offset];
    for (let step = this.#code.at(offset); step && isVectorEntry(step); step = this.#code.at(step.end))
      offsets.push(step.end);
    return offsets;
  }

  /** Return points, and the places beyond them to which a routine may skip. */
  #afterCalls({ through, skips, computed }: Habits): number[] {
    const code = this.#code;
    const bases = new Set(
      code.steps.flatMap((step) => step.references.flatMap((r) => r.source?.using?.register ?? [])),
    );
    return code.steps.flatMap((step) => {
      const call = code.executedBy(step).find((target) => controlOf(target) === "link") ?? step;
      if (controlOf(call) !== "link") return [];
      const link = registerIn(call, "R1") ?? 0;
      const resumed = code.next(step.end)?.offset ?? step.end;
      const onlyLoadsBase = call.branches === "never" && bases.has(link);
      const onlyJumpsData = imageOffset(aimOf(call)) === resumed;
      if ((onlyLoadsBase || onlyJumpsData) && !through.has(link)) return [];
      if (onlyJumpsData && resumed > step.end) return [];
      const starts = computed ? this.#branchesFrom(resumed) : [resumed];
      return [step.end, ...starts, ...skips.flatMap((skip) => [step.end + skip, resumed + skip])];
    });
  }

  #addressesTaken({ skips, computed }: Habits): number[] {
    const code = this.#code;
    const { module } = code;
    const named = module.statements.flatMap((statement) => {
      if (statement.kind === "opaque") return statement.mentions;
      const isAddress = statement.kind === "data" && statement.items.some((item) => /^[AYS]/.test(item.type));
      return isAddress ? (statement.operandText.toUpperCase().match(SYMBOL) ?? []) : [];
    });
    const taken = [...addressConstants(module), ...code.labelled(named), ...[...this.#measured.values()].flat()];
    const indirect: number[] = [];
    for (const step of code.steps) {
      if (!controlOf(step))
        taken.push(...step.references.flatMap((r) => (r.length === 0 ? (imageOffset(r) ?? []) : [])));
      else if (controlOf(step) !== "execute" && (code.executors.has(step) || indexIsSpoiled(step)))
        indirect.push(imageOffset(aimOf(step)) ?? -1, ...this.tableOf(step));
    }
    // An entry point is in R15, and routines are sometimes reached by a displacement from it.
    const entries = module.entries.flatMap(({ offset }) => skips.map((skip) => offset + skip));
    const near = (offset: number): number[] => [
      ...(computed ? this.#branchesFrom(offset) : [offset]),
      ...skips.map((skip) => offset + skip),
    ];
    // A macro may point a register at its parameter list, and branch over the list by a displacement from that.
    const pastData = (offset: number): number[] =>
      skips.map((skip) => offset + skip).filter((past) => code.isCode(past) && code.next(offset)?.offset === past);
    return [
      ...taken.flatMap((offset) => (code.isCode(offset) ? near(offset) : pastData(offset))),
      ...indirect,
      ...entries,
    ];
  }
}

const isVectorEntry = (step: Step): boolean => controlOf(step) === "branch" && step.branches !== "maybe";

/** Whether a branch changes its own index register before it goes, so that no test of the register can follow. */
export const indexIsSpoiled = (step: Step): boolean =>
  aimOf(step)?.registers.some((register) => step.assigns.has(`r${register}`)) ?? false;

type Habits = Readonly<{
  /** The registers that are branched through. */
  through: ReadonlySet<number>;
  /** The constants that are added to an address before it is branched to. */
  skips: readonly number[];
  /** Whether anything at all is. */
  computed: boolean;
}>;

function returnHabits(code: Code): Habits {
  const through = new Set<number>();
  const displacements = new Set([0]);
  let computed = false;
  for (const step of code.steps) {
    const aim = aimOf(step);
    if (controlOf(step) !== "branch" && controlOf(step) !== "link") continue;
    if (aim?.target || aim?.source?.unresolved) continue;
    const registers = aim?.registers ?? [registerIn(step, "R2") ?? 0];
    for (const register of registers) if (register !== 0) through.add(register);
    if (aim && registers.length > 0) displacements.add(aim.displacement);
    computed ||= registers.length > 1;
  }
  const added = new Set([0]);
  for (const step of code.steps) {
    const amount = amountAdded(step, code, through);
    if (amount === "unknown") computed = true;
    else if (amount > 0 && amount <= LONGEST_ENTRY) added.add(amount);
  }
  const sums = [...displacements].flatMap((displacement) => [...added].map((amount) => displacement + amount));
  const skips = [...new Set(sums)].filter((skip) => skip !== 0 && skip % 2 === 0);
  return { through, skips, computed: computed || skips.length > 0 };
}

/** What a step adds to a register that is branched through. */
function amountAdded(step: Step, code: Code, through: ReadonlySet<number>): number | "unknown" {
  const register = registerIn(step, "R1");
  if (register === undefined || controlOf(step) || !through.has(register) || !step.assigns.has(`r${register}`))
    return 0;
  const [reference] = step.references;
  if (reference && reference.length === 0) {
    if (reference.target) return reference.registers.length > 0 ? "unknown" : 0;
    return reference.registers.length > 1 ? "unknown" : reference.registers.length * reference.displacement;
  }
  return step.adds ? (code.constantOperand(step) ?? "unknown") : 0;
}
