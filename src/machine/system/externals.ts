/** The system services under the names by which WSL calls them. */
import type {
  Cell,
  ExternalFunction,
  ExternalProcedure,
  Externals,
  Span,
  Value,
} from "../../wsl/evaluator/environment.ts";
import { hexNumber } from "../../wsl/hex.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import { scanDecimal } from "./assist.ts";
import { julianDateWord, localTime, timeAndDateWords, timeWord } from "./clock.ts";
import type { Loaded } from "./loader.ts";
import { AREA, address24, DOUBLEWORD, PAGE } from "./memory.ts";
import type { Results } from "./program.ts";
import { freemainList, getmainList } from "./storage-lists.ts";
import { isOpenMode, OBTAIN, OPEN_OPTION } from "./svc.ts";
import { hexAddress, type System } from "./system.ts";

type Procedures = Readonly<Record<string, ExternalProcedure>>;
type Result = Span | Cell | undefined;

// WSL may have been edited, so what a service is given has to be checked.

function integer(value: Value | undefined): number {
  if (typeof value === "number") return value;
  throw new ToolFailure("a system service was not given the integer that it needs");
}

function bytes(value: Value | undefined): string {
  if (typeof value === "string") return value;
  throw new ToolFailure("a system service was not given the bytes that it needs");
}

function span(result: Result): Span {
  if (result?.kind === "span") return result;
  throw new ToolFailure("a system service was not given the storage that it needs");
}

const address = (value: Value | undefined): number => address24(integer(value));

/** Sets the VAR results, in order. */
function give(results: readonly Result[], ...values: number[]): void {
  for (const [index, value] of values.entries()) {
    const result = results[index];
    if (result?.kind !== "cell") throw new ToolFailure("a system service was not given a variable for its result");
    result.value = value;
  }
}

const nameIn = (system: System, value: Value | undefined): string => system.page.decode(bytes(value)).trimEnd();

export function externalsFor(system: System, module: Loaded): Externals {
  const { qsam, loader } = system;
  const functions: Record<string, ExternalFunction> = {
    record_length: (dcb) => qsam.recordLength(address(dcb)),
    end_of_file: (dcb) => qsam.atEnd(address(dcb)),
    entry_address: (name) => loader.entryAddress(nameIn(system, name)),
    outside: (target) => address(target) !== AREA.returnAddress && loader.moduleAt(address(target)) !== module,
  };
  const procedures = {
    ...fileServices(system),
    ...programServices(system),
    ...storageServices(system),
    ...taskServices(system),
    ...assistServices(system),
    ...stops(system),
  };
  return { functions: new Map(Object.entries(functions)), procedures: new Map(Object.entries(procedures)) };
}

function fileServices(system: System): Procedures {
  const { qsam } = system;
  function open(dcb: number, mode: string | undefined): void {
    if (mode === undefined || !isOpenMode(mode))
      throw new ToolFailure("OPEN is modelled only for INPUT, OUTPUT and EXTEND");
    qsam.open(dcb, mode);
  }
  const modeOf = (options: number): string | undefined =>
    Object.entries(OPEN_OPTION).find(([, bits]) => bits === (options & 0x0f))?.[0];
  return {
    open: ([dcb, mode]) => open(address(dcb), nameIn(system, mode)),
    close: ([dcb]) => qsam.close(address(dcb)),
    open_list([r0, r1]) {
      for (const { dcb, options } of listEntries(system, address(r0), address(r1))) open(dcb, modeOf(options));
    },
    close_list([r0, r1]) {
      for (const { dcb } of listEntries(system, address(r0), address(r1))) qsam.close(dcb);
    },
    get: (args, results) => qsam.get(address(args[0]), span(results[0])),
    put: (args) => qsam.put(address(args[0]), bytes(args[1])),
    get_locate: (args, results) => give(results, qsam.getLocate(address(args[0]))),
    put_locate: (args, results) => give(results, qsam.putLocate(address(args[0]))),
  };
}

/** R1 points to 4-byte entries; or it is 0, and R0 points to the 8-byte entries of MODE=31. The high bit marks the last. */
function* listEntries(system: System, r0: number, r1: number): Generator<Readonly<{ dcb: number; options: number }>> {
  const size = r1 === 0 ? 8 : 4;
  for (let at = r1 || r0, options = 0; options < 0x80; at += size) {
    const entry = system.memory.view(at, size);
    options = entry.getUint8(0);
    const dcb = address24(entry.getInt32(size - 4));
    if (dcb === 0) throw new ToolFailure("an OPEN or CLOSE list has an entry with no DCB, or no last entry");
    yield { dcb, options };
  }
}

function programServices(system: System): Procedures {
  const { loader } = system;
  const giveBack = (results: readonly Result[], { r0, r1, r15 }: Results): void => give(results, r0, r1, r15);
  return {
    call([target, r0, r1], results) {
      const entry = typeof target === "string" ? loader.entryAddress(nameIn(system, target)) : address(target);
      giveBack(results, system.call(entry, integer(r0), integer(r1)));
    },
    link([name, r0, r1], results) {
      const { module, address } = system.acquire(nameIn(system, name));
      giveBack(results, system.call(address, integer(r0), integer(r1)));
      module.uses--;
    },
    load([operand], results) {
      const name = nameIn(system, operand);
      const { module, address } = system.acquire(name);
      system.loads.set(name, (system.loads.get(name) ?? 0) + 1);
      const modeBit = module.program.amode === 31 ? 1 << 31 : 0;
      give(results, address | modeBit, Math.ceil(module.program.image.length / DOUBLEWORD), 0);
    },
    delete([operand], results) {
      const name = nameIn(system, operand);
      const count = system.loads.get(name) ?? 0;
      if (count > 0) {
        system.loads.set(name, count - 1);
        system.moduleToRun(loader.entryAddress(name)).uses--;
      }
      give(results, count > 0 ? 0 : 4);
    },
  };
}

function storageServices(system: System): Procedures {
  return {
    getmain: ([length], results) => give(results, system.getmain(integer(length))),
    obtain([size, request], results) {
      const [length, options] = [integer(size), integer(request)];
      const boundary = options & OBTAIN.pageBoundary ? PAGE : DOUBLEWORD;
      const area =
        options & OBTAIN.unconditional || length < 0
          ? system.getmain(length, boundary)
          : system.heap.obtain(length, boundary);
      give(results, area ?? 0, area === undefined ? 4 : 0);
    },
    freemain: ([area, length]) => system.freemain(address(area), integer(length)),
    getmain_list: ([list], results) => give(results, getmainList(system, address(list))),
    freemain_list: ([list]) => freemainList(system, address(list)),
  };
}

function taskServices(system: System): Procedures {
  const now = (): Date => system.options.clock ?? localTime();
  return {
    wto: ([line]) => system.writeToConsole(bytes(line)),
    time([unit], results) {
      const moment = now();
      give(results, timeWord(moment, integer(unit) & 0x0f), julianDateWord(moment));
    },
    time_and_date([request], [area]) {
      const words = system.memory.view(span(area).address, 12);
      for (const [index, word] of timeAndDateWords(now(), integer(request)).entries()) words.setInt32(4 * index, word);
    },
    abend([code]) {
      const [systemCode, userCode] = [(integer(code) >> 12) & 0xfff, integer(code) & 0xfff];
      const hex = hexNumber(systemCode, 3);
      throw new Abend(systemCode === 0 ? `U${`${userCode}`.padStart(4, "0")}` : `S${hex}`);
    },
  };
}

function assistServices(system: System): Procedures {
  return {
    xread: (_args, [area, ...code]) => give(code, system.assist.read(span(area)) ? 0 : 1),
    xprnt: ([line]) => system.assist.print(bytes(line)),
    xdeco: ([value], [area]) =>
      system.memory.write(span(area).address, system.page.encode(`${integer(value)}`.padStart(12))),
    xhexo([value], [area]) {
      const digits = hexNumber(integer(value) >>> 0, 8);
      system.memory.write(span(area).address, system.page.encode(digits));
    },
    xdeci([start, old], results) {
      const { value, end } = scanDecimal(system.memory.bytes, address(start));
      const code = value === undefined ? 3 : value === 0 ? 0 : value < 0 ? 1 : 2;
      give(results, value ?? integer(old), end, code);
    },
  };
}

/** The services that end a run, or may. */
function stops(system: System): Procedures {
  return {
    opaque([line, operation]) {
      throw new ToolFailure(`${nameIn(system, operation)}, at line ${line} of the source, is not modelled`);
    },
    program_check([code]) {
      throw new Abend(nameIn(system, code));
    },
    branch_out([target]) {
      if (address(target) === AREA.returnAddress) return;
      const offset = hexAddress(address(target) - system.moduleToRun(address(target)).address);
      throw new ToolFailure(`the translation did not foresee a branch to offset ${offset}`);
    },
  };
}
