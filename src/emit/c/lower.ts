/** Rewrites the statements that C lacks into those that it has. */
import type { Assign, Block, Expr, Of, Place, Stmt } from "../../wsl/ast.ts";
import { assign, variable } from "../../wsl/build.ts";
import { rewriteStatements } from "../../wsl/statements.ts";
import { mapSubterms } from "../../wsl/terms.ts";

/** Gives variables that no program can name. */
export type Temporaries = (purpose: string) => Of<"variable">;

export function temporaries(): Temporaries {
  let count = 0;
  return (purpose) => variable(`${purpose}#${count++}`);
}

/** Makes a statement out of values that are evaluated first, and once. */
export function holding(
  { origin }: Stmt,
  fresh: Temporaries,
  make: (hold: (value: Expr, purpose: string) => Expr) => Block,
): Block {
  const locals: Assign[] = [];
  const body = make((value, purpose) => {
    if (value.kind === "number" || value.kind === "string") return value;
    const target = fresh(purpose);
    locals.push({ target, value });
    return target;
  });
  return locals.length > 0 ? [{ kind: "var", locals, body, origin }] : body;
}

function lowerParallel(stmt: Of<"parallel">, fresh: Temporaries): Block {
  return holding(stmt, fresh, (hold) => {
    const fixed = (place: Expr): Expr =>
      mapSubterms(place, (part) =>
        "base" in place && part === place.base ? fixed(place.base) : hold(part as Expr, "position"),
      );
    return stmt.assigns.map(({ target, value }) => {
      const held = hold(value, target.kind === "variable" ? `new_${target.name}` : "new_item");
      return assign(fixed(target) as Place, held, stmt.origin);
    });
  });
}

export function lower(program: Block, fresh: Temporaries): Block {
  return rewriteStatements(program, (stmt) => {
    const { origin } = stmt;
    switch (stmt.kind) {
      case "parallel":
        return lowerParallel(stmt, fresh);
      case "guardedIf":
        return { kind: "if", arms: stmt.arms, otherwise: [{ kind: "abort", origin }], origin };
      case "for":
        return holding(stmt, fresh, (hold) => [
          { ...stmt, end: hold(stmt.end, "last"), step: hold(stmt.step, "step") },
        ]);
      case "skip":
        return [];
      case "exit":
        return stmt.loops === 0 ? [] : stmt;
      default:
        return stmt;
    }
  });
}
