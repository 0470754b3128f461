/** Sees what a module that is run as a job step makes of R1: nothing, a PARM, or the parameter list of a call. */
import { AREA, PAGE } from "../../machine/system/memory.ts";
import { boundsOf, type Extent, extentsOf, flowsOf } from "./flows.ts";
import type { Probe } from "./probe.ts";

/** The system's list has one word, at `AREA.parm`. It points to the length. */
const LENGTH = AREA.parm + 6;
export const PARM_TEXT = LENGTH + 2;

const isNear = ({ address }: Extent): boolean => address >= AREA.parm && address < AREA.parm + PAGE;

const isTheWord = ({ address, length }: Extent): boolean => address >= AREA.parm && address + length <= AREA.parm + 4;
const isTheLength = ({ address, length }: Extent): boolean => address >= LENGTH && address + length <= PARM_TEXT;

export class EntryUse {
  readsParm = false;
  expectsCaller = false;
  private knowsLength = false;

  startRun(): void {
    this.knowsLength = false;
  }

  readonly probe: Probe = ({ hook, system }) => ({
    before: (stmt) =>
      flowsOf(stmt).flatMap(({ from, to }) => {
        const accesses = [...from.accesses, ...to.accesses];
        const run = (...values: number[]): void => {
          for (const [index, extent] of extentsOf(accesses, values, 0, system.memory.bytes).entries())
            if (isNear(extent)) this.see(extent, index >= from.accesses.length);
        };
        return accesses.length > 0 ? [hook(run, ...boundsOf(accesses))] : [];
      }),
  });

  private see(extent: Extent, stores: boolean): void {
    if (!stores && isTheWord(extent)) return;
    if (!stores && isTheLength(extent)) this.readsParm = this.knowsLength = true;
    else if (!this.knowsLength) this.expectsCaller = true;
  }
}
