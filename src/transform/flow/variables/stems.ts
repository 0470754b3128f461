/** Names for split variables, from what they point to or stand for; failing that, from their register. */

import { linear } from "../../../analysis/algebra/linear.ts";
import { isCallOf } from "../../../analysis/algebra/traps.ts";
import { effectsOf } from "../../../analysis/flow/effects.ts";
import { itemsOf } from "../../../analysis/flow/graph.ts";
import { type Routine, variablesOf } from "../../../analysis/flow/routines.ts";
import type { Lifted } from "../../../analysis/lifted.ts";
import { ALLOCATORS } from "../../../analysis/linkage/machine.ts";
import { NameSupply } from "../../../analysis/names.ts";
import { fixedExtent, isStored, recordPointer } from "../../../analysis/storage.ts";
import type { Expr } from "../../../wsl/ast.ts";
import { fieldFor, fieldPointedAt } from "../naming/fields.ts";
import { MARK } from "./live-ranges.ts";
import { renameAll } from "./rename.ts";

const PLAIN_WORDS: ReadonlyMap<string, string> = new Map([
  ["cc", "comparison"],
  ["destination", "target"],
  ["t", "temporary"],
]);

export function giveNames(routine: Routine, lifted: Lifted): void {
  const meanings = meaningsIn(routine, lifted);
  const names = [...new Set([...routine.parameters, ...routine.results, ...variablesOf(routine.nodes, lifted)])];
  // What the main program is given and gives back is known by name. Any other variable starts as 0.
  const isFixed = (name: string): boolean => routine.name === "" && !name.includes(MARK) && !PLAIN_WORDS.has(name);
  const supply = new NameSupply(names.filter(isFixed), lifted.names);
  const given = new Map(
    names.filter((name) => !isFixed(name)).map((name) => [name, supply.fresh(meanings.get(name) || plainStem(name))]),
  );
  renameAll(routine, (name) => given.get(name) ?? name);
}

function plainStem(name: string): string {
  const stem = (name.split(MARK)[0] as string).replace(/(_out|_new|_\d+|_)+$/, "").replace(/^t\d+$/, "t");
  return PLAIN_WORDS.get(stem) ?? stem;
}

/** Empty for a variable that suggests two different names. */
function meaningsIn({ nodes }: Routine, lifted: Lifted): Map<string, string> {
  const fromRecords = new Map<string, string>();
  const fromValues = new Map<string, string>();
  const suggest = (names: Map<string, string>, name: string, stem: string): unknown =>
    names.set(name, (names.get(name) ?? stem) === stem ? stem : "");
  for (const item of nodes.flatMap(itemsOf)) {
    const { loads, stores, defines, uses } = effectsOf(item);
    for (const place of [...loads, ...stores]) {
      const pointer = recordPointer(place);
      if (pointer?.kind === "variable" && place.base.kind === "field")
        suggest(fromRecords, pointer.name, `${place.base.name}_ptr`);
    }
    const [defined] = defines;
    if (!defined || !("origin" in item)) continue;
    if (item.kind === "service" && ALLOCATORS.has(item.name)) suggest(fromValues, defined, "storage_ptr");
    if (item.kind === "invoke") for (const name of defines) suggest(fromValues, name, "");
    if (item.kind !== "assign") continue;
    if (!uses.includes(defined)) suggest(fromValues, defined, stemOfValue(item.value, item.origin, lifted) ?? "");
    // A pointer that moves on is still that pointer, but a value that is worked on is another.
    else if (fromValues.get(defined)?.endsWith("_value")) fromValues.set(defined, "");
  }
  return new Map([...fromValues, ...fromRecords]);
}

function stemOfValue(value: Expr, lines: readonly number[], lifted: Lifted): string | undefined {
  if (isCallOf(value, "scan", "mismatch")) return "position";
  if (isCallOf(value, "quotient")) return "quotient";
  const [operand] = isCallOf(value, "int", "uint", "zoned", "dec") ? value.args : [];
  const extent = operand && isStored(operand) ? fixedExtent(operand, lifted) : undefined;
  const read = extent && fieldFor(lifted.layout.fields[lifted.fieldIndexAt(extent.offset)], extent, lines).at(-1);
  if (read) return read.field.length === extent.length ? `${read.field.name}_value` : undefined;
  const { summands, constant } = linear(value);
  const isPointer = summands.some(({ term }) => lifted.isStart(term)) && summands.every(({ factor }) => factor > 0);
  const target = isPointer ? fieldPointedAt(constant, lines, lifted).at(-1) : undefined;
  return target && `${target.field.name.replace(/^literal_.*/, "literal")}_ptr`;
}
