/** Runs a lifted module, raw or structured, in place of its machine code. */
import type { Block } from "../../wsl/ast.ts";
import { codePage } from "../../wsl/code-page.ts";
import { compile, lineOf } from "../../wsl/evaluator/compile.ts";
import type { Runnable, Value } from "../../wsl/evaluator/environment.ts";
import type { Layout } from "../../wsl/layout.ts";
import { ToolFailure } from "../../wsl/library/errors.ts";
import type { Context, Program, Routine } from "./program.ts";

/** What every level takes from the layout. A further kind of program adds its own `start` to this. */
export function loadable(file: string, layout: Layout): Omit<Program, "start"> {
  const { amode, relocations, entries, files } = layout;
  const image = Uint8Array.from({ length: layout.image.length / 2 }, (_, index) =>
    Number.parseInt(layout.image.slice(2 * index, 2 * index + 2), 16),
  );
  return { file, amode, codePage: layout.codePage, image, relocations, entries, files };
}

export function liftedProgram(file: string, program: Block, layout: Layout): Program {
  const compiled = new WeakMap<Context, Runnable>();
  function start(context: Context): Routine {
    const runnable = compiled.get(context) ?? compileLifted(program, layout, context);
    compiled.set(context, runnable);
    return startLifted(file, runnable, layout, context);
  }
  return { ...loadable(file, layout), start };
}

function compileLifted(program: Block, layout: Layout, { system, address, externals, budget }: Context): Runnable {
  const { encode } = codePage(layout.codePage);
  const storage = { bytes: system.memory.bytes, amode: layout.amode, encode, module: { layout, address } };
  return compile(program, { storage, externals, budget });
}

function startLifted(file: string, runnable: Runnable, layout: Layout, { system, address }: Context): Routine {
  const statics = new Map<string, Value>(Object.entries(layout.statics));

  return (entry, registers) => {
    if (!layout.entries.some(({ offset, data }) => offset === entry - address && !data))
      throw new ToolFailure(`${file} is called at offset ${entry - address}, which is not one of its entries`);
    const first = new Map<string, Value>([
      ...statics,
      ...Array.from(registers, (value, number): [string, Value] => [`r${number}`, value]),
      ["return_address", registers[14] ?? 0],
      ["entry_point", entry - address],
      ["result_r0", registers[0] ?? 0],
      ["result_r1", registers[1] ?? 0],
    ]);
    try {
      const last = runnable(first);
      for (const [name, value] of statics) statics.set(name, last.get(name) ?? value);
      const word = (name: string): number => Number(last.get(name) ?? first.get(name) ?? 0) | 0;
      return { r0: word("result_r0"), r1: word("result_r1"), r15: word("return_code") };
    } catch (error) {
      system.faultAt ??= lineOf(error) > 0 ? `${file}:${lineOf(error)}` : file;
      throw error;
    }
  };
}
