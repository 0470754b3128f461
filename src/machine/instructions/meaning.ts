/** The meaning of one instruction, as WSL: its row's text, with the operands put in. */
import type { Block, Expr, Origin } from "../../wsl/ast.ts";
import { number, relation } from "../../wsl/build.ts";
import { parse } from "../../wsl/parser.ts";
import type { Setting } from "./bindings.ts";
import { instantiate } from "./instantiate.ts";
import { type Field, isStorage, type Operands, type Operation } from "./operands.ts";

const parsed = new Map<string, Block>();

function parseOnce(text: string): Block {
  let block = parsed.get(text);
  if (!block) {
    block = parse(text);
    parsed.set(text, block);
  }
  return block;
}

/** Gives nothing for a row that has no meaning of its own: an opaque one, EX or SVC. */
export function meaningOf(operation: Operation, setting: Setting): Block | undefined {
  const { instruction, operands } = operation;
  const { meaning } = instruction;
  if (meaning === undefined) return undefined;
  const open = firstOpenField(operation);
  if (open)
    return byCases(
      open.value,
      setting.origin ?? [],
      (value) => meaningOf({ instruction, operands: open.fix(value) }, setting) ?? [],
    );
  const text = typeof meaning === "string" ? meaning : meaning((name) => fixedNumber(operands, name));
  return instantiate(parseOnce(text), operation, setting);
}

function fixedNumber(operands: Operands, name: string): number {
  const operand = operands[name.replace("B", "S")];
  return (isStorage(operand) ? operand.base : operand) as number;
}

type OpenField = Readonly<{ value: Expr; fix: (value: number) => Operands }>;

/** A field that is given as an expression, although the shape of the meaning depends on it. */
function firstOpenField({ instruction, operands }: Operation): OpenField | undefined {
  const isOpen = (field: Field | undefined) => typeof field === "object";
  for (const { name, kind } of instruction.operands) {
    const operand = operands[name];
    if (isStorage(operand)) {
      for (const part of ["base", "index"] as const) {
        const value = operand[part];
        if (isOpen(value)) return { value, fix: (fixed) => ({ ...operands, [name]: { ...operand, [part]: fixed } }) };
      }
    } else if (
      isOpen(operand) &&
      (kind === "register" || (kind === "mask" && typeof instruction.meaning !== "string"))
    ) {
      return { value: operand, fix: (fixed) => ({ ...operands, [name]: fixed }) };
    }
  }
  return undefined;
}

/** Chooses among the 16 values of a half byte. */
function byCases(field: Expr, origin: Origin, meaningFor: (value: number) => Block): Block {
  if (field.kind === "number") return meaningFor(Number(field.value));
  const body = (value: number): Block => {
    const block = meaningFor(value);
    return block.length > 0 ? block : [{ kind: "skip", origin }];
  };
  const arms = Array.from({ length: 15 }, (_, value) => ({
    test: relation(field, "=", number(value)),
    body: body(value),
  }));
  return [{ kind: "if", arms, otherwise: meaningFor(15), origin }];
}
