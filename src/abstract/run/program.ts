/** Runs a specification in place of its module: reads the files whole, checks the preconditions, and writes the results. */

import { END_OF_DATA } from "../../machine/system/data-sets/data-set.ts";
import { loadable } from "../../machine/system/lifted.ts";
import type { Context, Program, Results, Routine } from "../../machine/system/program.ts";
import type { Block, Definition, Stmt } from "../../wsl/ast.ts";
import { assign, choice, number, variable } from "../../wsl/build.ts";
import { codePage } from "../../wsl/code-page.ts";
import { compile } from "../../wsl/evaluator/compile.ts";
import { type Environment, RunError, type Runnable, type Value } from "../../wsl/evaluator/environment.ts";
import { list, small, text } from "../../wsl/evaluator/values.ts";
import type { Layout } from "../../wsl/layout.ts";
import { Abend, ToolFailure } from "../../wsl/library/errors.ts";
import type { FileFormat, Input, SpecFiles } from "../specification.ts";
import { isArea, placeAreas } from "./parameters.ts";
import { byteFunctions, decodeRecords, WHOLE } from "./records.ts";

export type Written = Readonly<{ files: Input; console: readonly string[]; code: number }>;

/** `broken` gives the first precondition that an input breaks, by its place among them and its text. */
export type Compiled = Readonly<{
  broken(input: Input): Readonly<{ index: number; message: string }> | undefined;
  write(input: Input): Written;
}>;

function partsOf(program: Block): Readonly<{ body: Block; definitions: readonly Definition[] }> {
  const [whole, other] = program.filter(({ kind }) => kind !== "comment");
  return whole?.kind === "where" && !other ? whole : { body: program, definitions: [] };
}

export function compileSpecification(
  { program, formats, requires, records }: SpecFiles,
  layout: Layout,
  budget?: Environment["budget"],
): Compiled {
  const page = codePage(layout.codePage);
  const storage = { bytes: new Uint8Array(0), amode: layout.amode, encode: page.encode };
  const within = (body: Block, definitions: readonly Definition[]): Runnable =>
    compile([{ kind: "where", body, definitions, origin: [] }], {
      storage,
      externals: { functions: byteFunctions(page) },
      budget,
    });
  const [spec, conditions] = [partsOf(program), partsOf(requires)];
  const main = within(spec.body, [...spec.definitions, ...partsOf(formats).definitions]);

  // One program holds all the assertions, and is told which to try.
  const [WHICH, HOLDS] = [" which", " holds"];
  const assertions = conditions.body.flatMap((stmt, at) => {
    const note = conditions.body[at - 1];
    return stmt.kind === "assert"
      ? [{ test: stmt.test, message: note?.kind === "comment" ? note.text : `number ${at + 1}` }]
      : [];
  });
  const arms = assertions.map(({ test }, index) => ({
    test: { kind: "relation", operator: "=", left: variable(WHICH), right: number(index) } as const,
    body: [assign(variable(HOLDS), choice(test, number(1), number(0)))],
  }));
  const others = conditions.body.filter(({ kind }) => kind !== "assert");
  const check = within(
    [...others, ...arms.map((arm): Stmt => ({ kind: "if", arms: [arm], otherwise: [], origin: [] }))],
    conditions.definitions,
  );

  const decoded = new WeakMap<Input, ReadonlyMap<string, Value>>();
  function variablesOf(input: Input): ReadonlyMap<string, Value> {
    const variables =
      decoded.get(input) ??
      new Map(
        records.inputs.map((file): [string, Value] => {
          const values = decodeRecords(file, input[file.ddname] ?? [], page);
          return [file.name, (isArea(file) && values[0]) || values];
        }),
      );
    decoded.set(input, variables);
    return variables;
  }

  function broken(input: Input): ReturnType<Compiled["broken"]> {
    let trouble: unknown;
    for (const [index, { message }] of assertions.entries())
      try {
        if (check(new Map([...variablesOf(input), [WHICH, index]])).get(HOLDS) !== 1) return { index, message };
      } catch (error) {
        // One precondition may have no meaning where a later one is broken, as that a divisor is not zero.
        if (!(error instanceof Abend || (error instanceof RunError && error.stop === "error"))) throw error;
        trouble ??= error;
      }
    if (trouble) throw trouble;
    return undefined;
  }

  function write(input: Input): Written {
    const results = main(new Map([...variablesOf(input), ["console", []]]));
    const linesOf = (name: string): string[] =>
      list(results.get(name) ?? []).map((line) => text(line instanceof Map ? (line.get(WHOLE) ?? line) : line));
    const files = records.outputs.map(({ name, ddname, length, parameter }) => {
      const lines = parameter === undefined ? linesOf(name) : [text(results.get(name) ?? "")];
      const odd = lines.find((line) => line.length !== length);
      if (odd !== undefined)
        throw new ToolFailure(`a line for ${ddname} has ${odd.length} bytes, and its records have ${length}`);
      return [ddname, lines] as const;
    });
    return {
      files: Object.fromEntries(files),
      console: linesOf("console"),
      code: small(results.get("return_code") ?? 0) | 0,
    };
  }
  return { broken, write };
}

export function specProgram(file: string, specification: SpecFiles, layout: Layout): Program {
  const compiled = new WeakMap<Context, Compiled>();
  const { inputs, outputs, everyCall } = specification.records;

  function runOnce(context: Context, [r0 = 0, r1 = 0]: Int32Array): Results {
    const { system, budget } = context;
    const { broken, write } = compiled.get(context) ?? compileSpecification(specification, layout, budget);
    compiled.set(context, { broken, write });
    const open = ({ ddname, length }: FileFormat, isInput: boolean) => {
      const dataSet = system.dataSet(ddname, isInput);
      if ((dataSet.lrecl ?? length) !== length || dataSet.recfm?.includes("V"))
        throw new ToolFailure(`the specification is for fixed records of ${length} bytes in ${ddname}`);
      return { dataSet, format: { variable: false, length, codePage: system.page.name } };
    };
    const areas = placeAreas(specification.records, system.memory, r1);
    const input = inputs.map((one) => {
      const address = areas.get(one.ddname)?.address;
      if (isArea(one))
        return [
          one.ddname,
          [address === undefined ? "\0".repeat(one.length) : system.memory.read(address, one.length)],
        ] as const;
      const { dataSet, format } = open(one, true);
      const [reader, area, records] = [dataSet.openReader(format), new Uint8Array(one.length), [] as string[]];
      try {
        while (reader.read(area, 0) !== END_OF_DATA) records.push(String.fromCharCode(...area));
      } finally {
        reader.close();
      }
      return [one.ddname, records] as const;
    });
    const files = Object.fromEntries(input);
    const breach = broken(files);
    if (breach) throw new ToolFailure(`precondition not met, ${breach.message}`);
    const written = write(files);
    for (const { ddname } of outputs) {
      const address = areas.get(ddname)?.address;
      if (address !== undefined) system.memory.write(address, written.files[ddname]?.[0] ?? "");
    }
    for (const one of outputs.filter((output) => !isArea(output))) {
      const { dataSet, format } = open(one, false);
      const writer = dataSet.openWriter(format, false);
      try {
        for (const record of written.files[one.ddname] ?? []) writer.write(record);
      } finally {
        writer.close();
      }
    }
    for (const line of written.console) system.writeToConsole(line);
    return { r0, r1, r15: written.code };
  }

  function start(context: Context): Routine {
    let calls = 0;
    return (address, registers) => {
      try {
        if (address - context.address !== (layout.entries[0]?.offset ?? 0))
          throw new ToolFailure("precondition not met: the module is called at its first entry");
        if (++calls > 1 && !everyCall) throw new ToolFailure("precondition not met: the module is called only once");
        return runOnce(context, registers);
      } catch (error) {
        context.system.faultAt ??= file;
        throw error;
      }
    };
  }
  return { ...loadable(file, layout), start };
}
