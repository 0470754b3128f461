/** What a word that is loaded from an unknown part of the module may be, if that part is a table of addresses. */
import { extentOf } from "../lifted.ts";
import type { Machine } from "./machine.ts";
import { only, UNKNOWN, type Value } from "./values.ts";

/** How far a pointer that is popping a stack may seem to be from one that pushed it. */
const STACK_FRAME = 16;

/** The addresses of code in the table at, or just after, an offset. */
export function addressTable(machine: Machine, offset: number): Value {
  if ([...machine.stacks].some((stack) => Math.abs(stack - offset) <= STACK_FRAME)) return UNKNOWN;
  const { fields } = machine.lifted.layout;
  const found: Value[] = [];
  for (let index = Math.max(machine.lifted.fieldIndexAt(offset), 0), misses = 0; misses < 2; index++) {
    const field = fields[index];
    if (!field || field.type === "file" || (found.length === 0 && field.offset > offset + 16)) break;
    // A word that the code uses by its own name is not one more entry of the table before it.
    if (found.length > 1 && extentOf(field) === 4 && field.usedAt.length > 0) break;
    const before = found.length;
    for (let at = Math.max(field.offset, offset); at < field.offset + Math.min(extentOf(field), 8192); at++) {
      const constant = machine.lifted.relocations.has(at)
        ? (machine.constantAt(at) ?? machine.constantAt(at - 1))
        : undefined;
      if (constant?.atoms.some(machine.isCode)) found.push(machine.varying.get(at) ?? constant);
    }
    misses = found.length > before ? 0 : misses + 1;
  }
  return found.length > 0 ? machine.union([...found, only(machine.beyond)]) : UNKNOWN;
}
