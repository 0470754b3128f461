/** Compiles assignments: to registers, to storage, to variables, and to parts of the values that variables hold. */
import type { Block, Expr, Place } from "../ast.ts";
import { forEachStatement } from "../statements.ts";
import { isPlace, subterms } from "../terms.ts";
import { type Code, WORD, within } from "./code.ts";
import type { Value } from "./environment.ts";
import { compileExpr, compileInPlace, namedConstant } from "./expressions.ts";
import { storeDirectly } from "./externals.ts";
import { isAllStorage, locate, locateBytes, writePlace } from "./places.ts";
import type { Scope, Unit } from "./unit.ts";
import * as values from "./values.ts";

/** An assignment that changes only a part of a variable's list or table, which need not be copied each time. */
type Update = Readonly<{ name: string; change: (owned: Value, ...args: Value[]) => Value; args: readonly Expr[] }>;

function setElement(owned: Value, index: Value, item: Value): Value {
  if (!Array.isArray(owned)) return values.UPDATES.element(owned, index, item);
  owned[values.offset(owned, index, 1)] = item;
  return owned;
}

function append(owned: Value, more: Value): Value {
  if (!Array.isArray(owned) || owned === more) return values.OPERATIONS["++"](owned, more);
  for (const item of values.list(more)) owned.push(item);
  return values.sized(owned);
}

const setEntry = (owned: Value, key: Value, value: Value): Value => values.store(values.table(owned), key, value);

function asUpdate(target: Place, value: Expr): Update | undefined {
  if ((target.kind === "element" || target.kind === "lookup") && target.base.kind === "variable") {
    const [change, key] = target.kind === "element" ? [setElement, target.index] : [setEntry, target.key];
    return { name: target.base.name, change, args: [key, value] };
  }
  if (target.kind !== "variable" || value.kind !== "operation" || value.operator !== "++") return undefined;
  const [first, ...args] = value.args;
  const appends = first?.kind === "variable" && first.name === target.name && args.length === 1;
  return appends ? { name: target.name, change: append, args } : undefined;
}

/** Must come before anything is compiled, since every other use of these variables gives up their ownership. */
export function findUpdates(unit: Unit, program: Block): void {
  forEachStatement(program, (stmt) => {
    const update = stmt.kind === "assign" && asUpdate(stmt.target, stmt.value);
    if (update && !unit.isRegister(update.name) && !unit.fields.has(update.name)) unit.updatedInPlace.add(update.name);
  });
}

export function compileAssign(scope: Scope, target: Place, value: Expr): string {
  const bytes = locateBytes(scope, target);
  const direct = bytes && storeDirectly(scope, bytes, value);
  if (direct) return `${direct};\n`;
  const update = !bytes && asUpdate(target, value);
  if (update && scope.unit.updatedInPlace.has(update.name)) return compileUpdate(scope, update);
  return assignCode(scope, target, compileExpr(scope, value));
}

function compileUpdate(scope: Scope, { name, change, args }: Update): string {
  const { unit } = scope;
  const [slot, owner, given] = [unit.slot(name), unit.owner(name), unit.fresh("t")];
  const copy = unit.call(values.copy, compileInPlace(scope, { kind: "variable", name }).js);
  const changed = unit.call(change, `${owner} === ${slot} ? ${slot} : ${copy}`, `...${given}`);
  return `{ const ${given} = [${args.map((arg) => compileExpr(scope, arg).js)}]; ${owner} = ${slot} = ${changed}; }\n`;
}

export function assignCode(scope: Scope, target: Expr, value: Code): string {
  const { unit } = scope;
  const place = locate(scope, target);
  if (place) return `${writePlace(unit, place, value)};\n`;
  if (!isPlace(target) || target.kind === "memory" || isAllStorage(scope, target))
    return values.fail("this cannot be assigned to");
  if (target.kind === "variable") {
    if (namedConstant(scope, target.name)) values.fail(`${target.name} is a constant`);
    return setVariable(unit, target.name, value);
  }
  const parts = (subterms(target) as readonly Expr[]).map((part) => compileExpr(scope, part).js);
  if (target.kind === "field") parts.push(unit.constant(target.name));
  return assignCode(scope, target.base, { js: unit.call(values.UPDATES[target.kind], ...parts, value.js) });
}

export function setVariable(unit: Unit, name: string, value: Code): string {
  const checked = unit.isRegister(name) && !within(value, WORD);
  return `${unit.slot(name)} = ${checked ? unit.call(values.word, value.js) : value.js};\n`;
}
