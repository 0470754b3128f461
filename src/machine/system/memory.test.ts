import fc from "fast-check";
import { expect, test } from "vitest";
import { Heap, Memory, STORAGE_SIZE } from "./memory.ts";

const START = STORAGE_SIZE - 4096;

test("areas never overlap, cannot be released twice, and join up again", () => {
  const memory = new Memory();
  const steps = fc.array(
    fc.oneof(fc.record({ obtain: fc.integer({ min: 1, max: 900 }) }), fc.record({ release: fc.nat() })),
    { size: "medium" },
  );
  const holds = fc.property(steps, (list) => {
    const heap = new Heap(memory, START);
    const held = [];
    for (const { obtain, release } of list) {
      const address = obtain && heap.obtain(obtain);
      if (address) {
        expect(held.every(([start, length]) => start + length <= address || address + obtain <= start)).toBe(true);
        held.push([address, obtain]);
      } else if (release !== undefined && held.length > 0) {
        const [area] = held.splice(release % held.length, 1);
        expect([heap.release(...area), heap.release(...area)]).toEqual([true, false]);
      }
    }
    for (const area of held) heap.release(...area);
    expect(heap.obtain(4096)).toBe(START);
  });
  fc.assert(holds, { seed: 1 });
});
