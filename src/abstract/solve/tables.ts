/** Stores through a pointer that moves on by a fixed step fill a table, an entry to each record that moves it. */

import type { Span } from "../execute/memory.ts";
import { Memory } from "../execute/memory.ts";
import type { Path, Trace } from "../execute/path.ts";
import { giveUp } from "../obstacle.ts";
import { choice, outcomesOf } from "../terms/choice.ts";
import { atLeast, number, subtract } from "../terms/integers.ts";
import { label } from "../terms/labels.ts";
import { filter, length } from "../terms/lists.ts";
import { and, implies, not, or, simplify } from "../terms/logic.ts";
import { given } from "../terms/rewrite.ts";
import { isMemoryless, type Term, unknown } from "../terms/term.ts";
import { slice } from "../terms/text.ts";
import { nameTest } from "./lift.ts";
import type { Loop, Variable } from "./loop.ts";
import { changes } from "./solution.ts";

/** Notes the tables that a turn fills, and puts them into the path that follows the loop. */
export function addTables(loop: Loop, turn: Trace, after: Path, outer: Trace): void {
  const { world } = after;
  for (const pointer of new Set(turn.stores.map((store) => store.pointer))) {
    const stores = turn.stores.filter((store) => store.pointer === pointer);
    const { line = 0 } = stores[0] ?? {};
    const refuse = (why: string): never => giveUp(`it fills a table ${why}`, line);
    const variable = loop.variables.get(pointer) as Variable;
    const [first, adds] = [variable.first(), changes(variable)];
    const [step, other] = outcomesOf(subtract(variable.next(), pointer)).filter((outcome) => outcome !== number(0));
    if (first.op !== "number" || step?.op !== "number" || step.value <= 0n || other || !isMemoryless(adds)) {
      refuse("by a pointer that does not move a fixed step for each entry");
      return;
    }

    const [stride, lowest] = [
      Number(step.value),
      Number(first.value) + Math.min(...stores.map(({ offset }) => offset)),
    ];
    const field =
      world.fieldsAt(lowest).find(({ length: size, count = 1, offset }) => offset + size * count >= lowest + stride) ??
      refuse("that is not a field of the module");
    const base = lowest - ((lowest - field.offset) % stride);
    const capacity = Math.floor((field.offset + field.length * (field.count ?? 1) - base) / stride);
    const whole: Span = { start: base, end: base + capacity * stride };
    if (turn.touched.some(({ start, end }) => start < whole.end && end > whole.start))
      refuse("and uses it in the same loop");

    const unfilled = unknown(`a part of ${field.name} that it has not filled`, "text", 2 * capacity * stride, base);
    const initial = world.settle(after.memory.read(whole));
    const isUniform = initial.op === "text" && initial.name === initial.name.slice(0, 2 * stride).repeat(capacity);
    let slot = new Memory(({ start, end }) =>
      slice(isUniform ? initial : unfilled, 2 * (start - base), 2 * (end - start)),
    );
    for (const { offset, value } of stores) {
      // The same store may have been made on several paths.
      const guard = or(
        ...stores.filter((other) => other.offset === offset && other.value === value).map((other) => other.guard),
      );
      const span = { start: Number(first.value) + offset, end: Number(first.value) + offset + value.width / 2 };
      const [care, test] = [and(loop.care, adds), simplify(guard, and(loop.care, adds))];
      const isSound = span.end <= base + stride && implies(and(guard, loop.care), adds);
      if (!isSound || !isMemoryless(test) || !isMemoryless(given(value, care)))
        refuse("with more than it takes from one record");
      slot = slot.write(span.start, choice(test, given(value, care), slot.read(span)));
    }
    after.memory = after.memory.write(base, unfilled).write(base, slot.read({ start: base, end: base + stride }));

    const list: Term = label(filter(loop.list, adds), { name: field.name, line, rank: 0 });
    nameTest(list, field.name, 0);
    world.tables.push({ name: field.name, base, stride, capacity, list });
    const message = `${field.name} is given at most ${capacity} entries`;
    outer.demand(not(atLeast(length(list), BigInt(capacity + 1))), loop.guard, "table-fits", message, line);
  }
}
