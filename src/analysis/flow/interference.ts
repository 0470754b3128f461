/** Whether a statement may change what an expression reads. */
import type { Expr, Stmt } from "../../wsl/ast.ts";
import { library } from "../../wsl/library/index.ts";
import { someTerm } from "../../wsl/terms.ts";
import type { Lifted } from "../lifted.ts";
import { mayOverlap } from "../storage.ts";
import { effectsOf } from "./effects.ts";

export function mayChange(statement: Stmt, expr: Expr, lifted: Lifted): boolean {
  const { defines, stores, acts } = effectsOf(statement);
  const { uses, loads } = effectsOf(expr);
  if (defines.some((name) => uses.includes(name))) return true;
  if (acts) return loads.length > 0 || uses.some((name) => lifted.statics.has(name)) || dependsOnSystem(expr);
  return stores.some((store) => loads.some((load) => mayOverlap(store, load)));
}

/** Calls that are not in the library ask the system, whose answer may change. */
const dependsOnSystem = (expr: Expr): boolean =>
  someTerm(expr, (term) => (term.kind === "external" || term.kind === "externalTest") && !library.has(term.name));
