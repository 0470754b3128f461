/** Runs machine code on the emulator, passing from module to module as the machine would. */
import { Emulator, STATE } from "../emulator.ts";
import { AREA, address24, STORAGE_SIZE } from "./memory.ts";
import type { Context, Routine } from "./program.ts";
import { serviceMeaning } from "./services.ts";
import type { System } from "./system.ts";

const AMODE = STATE.indexOf("amode");

/** All the machine code of a run shares one emulator, and so what it has compiled. */
const emulators = new WeakMap<System, Emulator>();

function emulatorFor({ system, externals, budget }: Context): Emulator {
  function stops(address: number): string | undefined {
    const module = system.loader.moduleAt(address);
    return module?.program.machineCode?.stops.get(address - module.address)?.reason;
  }
  const { memory, page, options } = system;
  const emulator =
    emulators.get(system) ??
    new Emulator({
      bytes: memory.bytes,
      encode: page.encode,
      externals,
      budget,
      service: serviceMeaning,
      stops,
      coverage: options.coverage,
      instrument: options.instrument?.(system),
    });
  emulators.set(system, emulator);
  return emulator;
}

export function startMachineCode(context: Context, entryMode: 24 | 31): Routine {
  const { system } = context;
  const emulator = emulatorFor(context);

  /** Where the emulator may run, around an address: a module of machine code, or obtained storage. */
  function codeAround(address: number): Readonly<{ start: number; end: number }> | undefined {
    if (address >= system.loader.end && address < STORAGE_SIZE) return { start: system.loader.end, end: STORAGE_SIZE };
    const module = system.loader.moduleAt(address);
    return module?.program.machineCode ? { start: module.address, end: module.end } : undefined;
  }

  /** Any other kind of module is taken to keep the linkage convention. Gives the address at which to go on. */
  function callOut(address: number, state: Int32Array): number {
    const registers = state.slice(0, 16);
    registers.set([AREA.returnAddress, address], 14);
    const { r0, r1, r15 } = system.enter(address, registers);
    state.set([r0, r1]);
    state[15] = r15;
    return address24(state[14] ?? 0);
  }

  function run(entry: number, registers: Int32Array): Int32Array {
    let [address, state, amode] = [entry, registers, entryMode];
    const leave = (target: number): undefined => {
      address = target;
    };
    while (address !== AREA.returnAddress) {
      const stays = codeAround(address);
      if (stays) state = emulator.run({ address, amode, registers: state, stays, leave });
      else address = callOut(address, state);
      amode = state[AMODE] === 24 ? 24 : 31;
    }
    return state;
  }

  return (entry, registers) => {
    try {
      const state = run(entry, registers);
      return { r0: state[0] ?? 0, r1: state[1] ?? 0, r15: state[15] ?? 0 };
    } catch (error) {
      const module = system.loader.moduleAt(emulator.address);
      const line = module?.program.machineCode?.lineAt(emulator.address - module.address);
      if (module && line) system.faultAt ??= `${module.program.file}:${line}`;
      throw error;
    }
  };
}
