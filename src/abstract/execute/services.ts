/** System services on a symbolic path. Writing a line adds to the trace; reading a record is left to the caller. */
import { DCB, OFLGS } from "../../machine/system/dcb.ts";
import { AREA } from "../../machine/system/memory.ts";
import type { Expr } from "../../wsl/ast.ts";
import { procedures } from "../../wsl/library/index.ts";
import { giveUp } from "../obstacle.ts";
import { choice } from "../terms/choice.ts";
import { isZero, number, plus, subtract } from "../terms/integers.ts";
import { and, not, possible } from "../terms/logic.ts";
import { type Term, unknown } from "../terms/term.ts";
import { binary, slice } from "../terms/text.ts";
import type { Instruction } from "./code.ts";
import { assign, endOf, evaluate, type Located, lengthOf, locate } from "./evaluate.ts";
import { applyFunction } from "./functions.ts";
import { decimalOf } from "./numbers.ts";
import { CONSOLE, Excluded, type Step } from "./path.ts";
import { constant, decided, load, store } from "./storage.ts";
import { type DataFile, HEAP } from "./world.ts";

type Service = Extract<Instruction, { kind: "service" }>;

export const isRead = (
  instruction: Instruction | undefined,
): instruction is Service & Readonly<{ name: "get" | "get_locate" }> =>
  instruction?.kind === "service" && (instruction.name === "get" || instruction.name === "get_locate");

/** A file's progress is kept in a variable that no program can name. */
export const statusOf = (file: DataFile): string => ` status ${file.name}`;
export const STATUS = { unopened: 0, reading: 1, writing: 2, closed: 3 } as const;
const pendingOf = (file: DataFile): string => ` pending ${file.name}`;

export const fileOfService = (step: Step, { args }: Service): DataFile =>
  step.world.fileAt(decided(step, evaluate(step, args[0] as Expr)), step.line);

const hidden = (step: Step, name: string): number =>
  constant(step, step.world.settle(step.path.get(name)), "the state of a file");

function expect(step: Step, file: DataFile, status: number): void {
  if (hidden(step, statusOf(file)) !== status)
    giveUp(`it uses ${file.ddname} while that is not open for it`, step.line);
}

function setStatus(step: Step, file: DataFile, status: number): void {
  const flags = OFLGS.closed | (status === STATUS.closed ? 0 : OFLGS.open);
  step.path.variables.set(statusOf(file), number(status));
  step.path.memory = step.path.memory.write(file.dcb + DCB.oflgs, binary(number(flags), 2));
  if (status !== STATUS.closed)
    step.path.memory = step.path.memory.write(file.dcb + DCB.lrecl, binary(number(file.length), 4));
}

function write({ trace, path, line }: Step, channel: string, value: Term, guard = path.guard): void {
  if (possible(guard)) trace.outputs.push({ channel, guard, value, line });
}

/**
 * Writes the buffers that have been given out, as the next PUT or the CLOSE will. This is done early, before the next
 * record is read, so that a line belongs to the record that made it; a buffer that is changed after that is refused.
 */
export function flush(step: Step, files: Iterable<DataFile> = step.world.outputs): void {
  const { path, world, line } = step;
  for (const file of files) {
    if (!path.variables.has(pendingOf(file))) continue;
    const isPending = not(isZero(world.settle(path.get(pendingOf(file)))));
    const span = { start: file.buffer, end: file.buffer + file.length };
    const [unfilled, content] = [
      unknown(`a part of ${file.ddname}'s buffer that it has not filled`, "text", 2 * file.length),
      path.memory.read(span),
    ];
    if (choice(and(path.guard, not(isPending)), content, unfilled) !== unfilled)
      giveUp(`it fills a buffer of ${file.ddname} over several records`, line);
    write(step, file.name, world.settle(content), and(path.guard, isPending));
    path.variables.set(pendingOf(file), number(0));
    path.memory = path.memory.write(file.buffer, unfilled);
  }
}

/** Completes a GET with a record, or with the end of the file. */
export function feed(step: Step, service: Service, record: Term | undefined): void {
  const { world, path, line } = step;
  const file = fileOfService(step, service);
  const [target] = service.results;
  expect(step, file, STATUS.reading);
  if (hidden(step, endOf(file)) !== 0) throw new Excluded("no-abend", `${file.ddname} is not read again after its end`);
  if (!target) giveUp("a GET has no result", line);
  const isLocate = service.name === "get_locate";
  if (isLocate) assign(step, target, number(file.buffer));
  if (!record) {
    const exit = load(step, { address: number(file.dcb + DCB.eodad + 1) }, 3);
    if (exit.op === "text" && Number.parseInt(exit.name, 16) <= 1) giveUp(`${file.ddname} has no EODAD`, line);
    return void path.variables.set(endOf(file), number(1));
  }
  const area = isLocate ? { address: number(file.buffer), length: number(file.length) } : locate(step, target);
  if (!area || lengthOf(step, area) !== file.length)
    giveUp(`its area for ${file.ddname} is not as long as a record`, line);
  const start = constant(step, area.address, `the area for ${file.ddname}`);
  for (const field of world.fieldsAt(start, start + file.length).reverse()) {
    const [from, width] = [2 * (field.offset - start), 2 * field.length * (field.count ?? 1)];
    const isNamed = from >= 0 && from + width <= file.record.width && !field.name.startsWith("unnamed");
    if (isNamed && !world.fieldNames.has(slice(file.record, from, width)))
      world.fieldNames.set(slice(file.record, from, width), field.name);
  }
  store(step, area, record);
}

const REASONS: Readonly<Record<string, string>> = {
  opaque: "it has a statement that is not modelled",
  call: "it calls another module",
  link: "it calls another module",
  load: "it loads another module",
  xread: "it reads cards with XREAD",
  xprnt: "it prints with XPRNT",
  time: "it reads the clock",
  time_and_date: "it reads the clock",
};

export function perform(step: Step, service: Service): void {
  const { world, path, line } = step;
  const { name, args, results } = service;
  const argument = (index: number): Term => evaluate(step, args[index] ?? giveUp(`${name} lacks an argument`, line));
  const give = (value: Term): void => assign(step, results[0] ?? giveUp(`${name} has no result`, line), value);
  switch (name) {
    case "open": {
      const file = fileOfService(step, service);
      const isInput = argument(1) === world.literal("INPUT");
      if (!isInput && argument(1) !== world.literal("OUTPUT")) giveUp(`it extends ${file.ddname}`, line);
      if (hidden(step, statusOf(file)) !== STATUS.unopened) giveUp(`it opens ${file.ddname} twice`, line);
      (isInput ? world.inputs : world.outputs).add(file);
      setStatus(step, file, isInput ? STATUS.reading : STATUS.writing);
      return;
    }
    case "close": {
      const file = fileOfService(step, service);
      if (hidden(step, statusOf(file)) === STATUS.unopened) return;
      flush(step, [file]);
      setStatus(step, file, STATUS.closed);
      return;
    }
    case "put": {
      const [file, value] = [fileOfService(step, service), argument(1)];
      expect(step, file, STATUS.writing);
      if (value.width !== 2 * file.length) giveUp(`its area for ${file.ddname} is not as long as a record`, line);
      write(step, file.name, value);
      return;
    }
    case "put_locate": {
      const file = fileOfService(step, service);
      expect(step, file, STATUS.writing);
      flush(step, [file]);
      path.variables.set(pendingOf(file), number(1));
      path.memory = path.memory.write(
        file.buffer,
        unknown(`a part of ${file.ddname}'s buffer that it has not filled`, "text", 2 * file.length),
      );
      give(number(file.buffer));
      return;
    }
    case "wto":
      write(step, CONSOLE, argument(0));
      return;
    case "abend":
    case "program_check":
      throw new Excluded("no-abend", "this abend is never reached");
    case "branch_out": {
      const target = decided(step, argument(0));
      if (target.op === "undefined") giveUp(`it returns through ${target.name}`, line);
      if (target !== number(AREA.returnAddress))
        throw new Excluded("no-abend", "this branch goes to one of its known targets");
      return;
    }
    case "getmain": {
      const [size, used] = [constant(step, argument(0), "the storage obtained"), hidden(step, " heap")];
      path.variables.set(" heap", number(used + 8 * Math.ceil(size / 8)));
      give(number(HEAP + used));
      return;
    }
    case "freemain":
      return;
    case "evaluate":
      return void argument(0);
    case "check_decimal":
      return void decimalOf(step, argument(0));
    default:
      inPlace(step, service);
      return;
  }
}

/** An operation from storage to storage. Where its operands overlap, it goes a byte at a time, from the left. */
function inPlace(step: Step, { name, args: [from], results: [to] }: Service): void {
  const twin = procedures.get(name)?.twin;
  const target = to && twin && locate(step, to);
  if (!twin || !from || !target) giveUp(REASONS[name] ?? `it uses the service ${name}`, step.line);
  const [source, size] = [locate(step, from), lengthOf(step, target)];
  const operate = (place: Pick<Located, "address">, length: number, value: Term): void => {
    const roles = { source: value, target: load(step, place, length), targetLength: number(length) };
    store(
      step,
      place,
      twin.name
        ? applyFunction(
            step,
            twin.name,
            twin.args.map((role) => roles[role]),
          )
        : value,
    );
  };
  if (!source) {
    operate(target, size, evaluate(step, from));
    return;
  }
  const [gap, sourceSize] = [
    constant(step, subtract(target.address, source.address), "the overlap of two operands"),
    lengthOf(step, source),
  ];
  const isApart = gap >= sourceSize || -gap >= size;
  const endsAlike = gap + size === sourceSize && name === "pack_into";
  const fromLeft = twin.args.at(-1) === "source" && name !== "move_offset" && name !== "translate_into";
  if (isApart || endsAlike || (fromLeft && gap <= 0)) {
    operate(target, size, load(step, source, sourceSize));
    return;
  }
  if (!fromLeft) giveUp(`the operands of ${name} overlap`, step.line);
  const [whole, before] = [{ address: target.address }, step.path.memory];
  for (let at = 0; at < size; at++)
    operate({ address: plus(target.address, at) }, 1, load(step, { address: plus(source.address, at) }, 1));
  const result = load(step, whole, size);
  step.path.memory = before;
  store(step, whole, result);
}
