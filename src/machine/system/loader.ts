/** Puts modules in storage and binds their names. Addresses depend only on the images, so are alike at every level. */
import { InputError } from "../../wsl/note.ts";
import { AREA, type Memory, PAGE, roundUp, STORAGE_SIZE } from "./memory.ts";
import type { Context, Program, Routine } from "./program.ts";

export type Loaded = {
  readonly program: Program;
  readonly address: number;
  readonly end: number;
  context?: Context;
  routine?: Routine | undefined;
  /** How many things keep this copy in storage: V-constants, LOADs and active LINKs. */
  uses: number;
};

const MISSING_ENTRY_SIZE = 4;

export class Loader {
  readonly modules: Loaded[] = [];
  /** The first address past all modules. */
  readonly end: number;
  private readonly memory: Memory;
  private readonly entries = new Map<string, number>();
  private readonly missing: string[] = [];

  constructor(memory: Memory, programs: readonly Program[]) {
    this.memory = memory;
    let address: number = AREA.modules;
    for (const program of programs) {
      const end = address + program.image.length;
      if (end + PAGE > STORAGE_SIZE)
        throw new InputError(`${program.file}: the modules do not fit in 16 MiB of storage`);
      this.modules.push({ program, address, end, uses: 0 });
      // As in the binder, the first definition of a name wins.
      for (const { name, offset } of program.entries)
        if (!this.entries.has(name)) this.entries.set(name, address + offset);
      // The gap keeps an address just past one module from lying in the next.
      address = roundUp(end + 1, PAGE);
    }
    this.end = address;
    this.load();
  }

  /** Puts every module in storage, as at the start of a run. */
  load(): void {
    this.missing.length = 0;
    for (const [index, module] of this.modules.entries()) module.uses = index === 0 ? 1 : 0;
    for (const module of this.modules) {
      this.place(module);
      for (const { external } of module.program.relocations) {
        const target = external === undefined ? undefined : this.moduleAt(this.entries.get(external) ?? 0);
        if (target && target !== module) target.uses++;
      }
    }
  }

  /** Gives the module its first contents. */
  place(module: Loaded): void {
    const { bytes } = this.memory;
    bytes.set(module.program.image, module.address);
    module.routine = undefined;
    for (const { offset, length, sign, external, weak } of module.program.relocations) {
      if (external !== undefined && weak && !this.entries.has(external)) continue;
      let carry = sign * (external === undefined ? module.address : this.entryAddress(external));
      for (let at = module.address + offset + length - 1; at >= module.address + offset; at--) {
        carry += bytes[at] ?? 0;
        bytes[at] = carry;
        carry >>= 8;
      }
    }
  }

  /** A name that no module defines still has an address. It is an error only to go there. */
  entryAddress(name: string): number {
    const address = this.entries.get(name);
    if (address !== undefined) return address;
    if (!this.missing.includes(name)) this.missing.push(name);
    return AREA.missingEntries + MISSING_ENTRY_SIZE * this.missing.indexOf(name);
  }

  missingNameAt(address: number): string | undefined {
    return this.missing[(address - AREA.missingEntries) / MISSING_ENTRY_SIZE];
  }

  moduleAt(address: number): Loaded | undefined {
    return this.modules.find((module) => address >= module.address && address < module.end);
  }
}
