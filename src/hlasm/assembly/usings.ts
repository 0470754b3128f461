/** The USINGs in force, and the choice among them of a base register for an address. */
import { type Anchor, baseOf, type External, isAbsolute, type Value } from "./value.ts";

export type Using = Readonly<{
  label: string;
  register: number;
  /** What the addresses are relative to; nothing, for an absolute USING. */
  base: Anchor | External | undefined;
  /** The offset that the register points at. */
  origin: number;
  /** The offsets that it serves: from `start`, and below `end`. */
  start: number;
  end: number;
  dependent: boolean;
}>;

export type Resolution = Readonly<{ using: Using; displacement: number }>;

export const SHORT_RANGE = 4096;
export const LONG_RANGE = 2 ** 19;

/** Register 0 as a base always means address 0. */
const LOW_STORAGE: Using = {
  label: "",
  register: 0,
  base: undefined,
  origin: 0,
  start: 0,
  end: Number.POSITIVE_INFINITY,
  dependent: false,
};

export class Usings {
  /** Every label that a USING has had so far. */
  readonly labels = new Set<string>();
  /** Whether a USING could not be obeyed, which may be why an address is not covered. */
  failed = false;
  private active: readonly Using[] = [LOW_STORAGE];
  private readonly saved: (readonly Using[])[] = [];

  add(usings: readonly Using[]): void {
    this.active = [...this.active, ...usings];
  }

  /** Ends the unlabelled USINGs of a register, and those that depend on it. */
  dropRegister(register: number): void {
    this.keep((using) => using.label !== "" || using.register !== register);
  }

  dropLabel(label: string): void {
    this.keep((using) => using.label !== label);
  }

  /** Ends the unlabelled dependent USING that maps the same addresses. */
  dropDependent(base: Using["base"], start: number): void {
    this.keep((using) => !using.dependent || using.label !== "" || using.base !== base || using.start !== start);
  }

  dropAll(): void {
    this.keep(() => false);
  }

  /** The USING that covers an address, and those of the registers that follow it in the same statement. */
  supporting(address: Value, label: string): Using[] {
    const found = (this.resolve(address, label, false) ?? this.resolve(address, label, true))?.using;
    if (!found) return [];
    const follows = (using: Using): boolean =>
      using.label === label && using.base === found.base && using.start === found.start && using.origin > found.origin;
    return [found, ...this.active.filter(follows)];
  }

  push(): void {
    this.saved.push(this.active);
  }

  /** Whether there was anything to restore. */
  pop(): boolean {
    const restored = this.saved.pop();
    this.active = restored ?? this.active;
    return restored !== undefined;
  }

  /** The smallest displacement wins, one that is not negative first; then the highest register. */
  resolve(address: Value, label: string, long: boolean): Resolution | undefined {
    const base = baseOf(address);
    if (!base && !isAbsolute(address)) return undefined;
    let best: Using | undefined;
    let bestCost = Number.POSITIVE_INFINITY;
    for (const using of this.active) {
      if (using.base !== base || using.label !== label) continue;
      const displacement = address.offset - using.origin;
      const covered = long
        ? displacement >= -LONG_RANGE && displacement < LONG_RANGE
        : displacement >= 0 &&
          displacement < SHORT_RANGE &&
          address.offset >= using.start &&
          address.offset < using.end;
      const cost = 16 * (displacement < 0 ? LONG_RANGE - displacement : displacement) - using.register;
      if (covered && cost <= bestCost) [best, bestCost] = [using, cost];
    }
    return best && { using: best, displacement: address.offset - best.origin };
  }

  private keep(test: (using: Using) => boolean): void {
    this.active = this.active.filter((using) => using === LOW_STORAGE || test(using));
  }
}
