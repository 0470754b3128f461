/** What is in force at a point of the C being written, and the declaring of variables. */
import type { Block, Condition, Definition, Expr, Of, Origin, Place, Stmt, Term } from "../../wsl/ast.ts";
import type { Note } from "../../wsl/note.ts";
import type { Namer } from "./names.ts";
import { type Code, type CSource, callOf, indented, LEVEL, type Part, quoted } from "./text.ts";
import { declaredByAssignment } from "./variables.ts";

/** How values are held. Control flow is the same for lifted programs and plain WSL; expressions are not. */
export type Dialect = Readonly<{
  /** The C type of a variable of a routine, or of a function's result. */
  typeOf(name: string, routine: Routine): string;
  /** What a variable of a type holds before it is assigned. */
  blank(type: string): string;
  value(scope: Scope, expr: Expr, type: string): string;
  /** An assignment, with no semicolon. */
  assignment(scope: Scope, target: Place, value: Expr): string;
  /** A condition other than TRUE, FALSE, NOT, AND and OR. */
  test(scope: Scope, test: Condition): Code;
  /** Any statement that is not an assignment, and does not direct control. */
  statement(scope: Scope, stmt: Stmt): Part;
}>;

/** The main program has no definition. */
export type Routine = Definition | undefined;

/** A file of C, with a finding for each thing in it that has no translation. */
export type Emitted = CSource & Readonly<{ findings: readonly Note[] }>;

/** A file of C that is being written. */
export type Unit = Readonly<{
  dialect: Dialect;
  names: Namer;
  shared: ReadonlyMap<string, Variable>;
  /** The functions that something calls, in the order in which they were first needed. */
  needed: Set<CFunction>;
  findings: Note[];
}>;

export type CFunction = Readonly<{
  name: string;
  origin: Origin;
  definition?: Definition;
  write(): Readonly<{ comment: Part; heading: string; body: Part }>;
}>;

export type Variable = {
  readonly name: string;
  readonly type: string;
  /** A VAR parameter. */
  readonly isPointer?: boolean;
  /** Set if its first assignment declares it: true until then, and false after. */
  undeclared?: boolean;
  read?: boolean;
  written?: boolean;
};

/** Stands for a loop of C, and tells whether any `break` or `continue` belongs to it. */
export type Loop = { isLeft?: boolean };

/** A way out of a DO loop or an action system. `restores` counts those of the scope that lie outside it. */
export type Exit = Readonly<{ loop?: Loop; keyword?: "break" | "continue"; label: () => string; restores: number }>;

export type Scope = Readonly<{
  unit: Unit;
  routine: Routine;
  /** Of the statement being written. */
  origin: Origin;
  labels: Namer;
  variables: ReadonlyMap<string, Variable>;
  /** The names of C's locals. */
  visible: ReadonlySet<string>;
  /** By kind and name. */
  definitions: ReadonlyMap<string, CFunction>;
  /** Statements that give shared variables back their outer values, outermost first. */
  restores: readonly string[];
  exits: readonly Exit[];
  /** The innermost. */
  loop?: Loop;
  call?: (scope: Scope, stmt: Of<"call">) => Part;
}>;

/** Thrown at what has no C. The run stops if it gets there. */
export class NoTranslation extends Error {}

export function refuse(reason: string): never {
  throw new NoTranslation(reason);
}

/** What `write` gives; or else `instead` of a call that stops the run, and a finding. */
export function orStop<T>(scope: Scope, write: () => T, instead: (stop: string) => T): T {
  try {
    return write();
  } catch (error) {
    if (!(error instanceof NoTranslation)) throw error;
    const line = scope.origin[0] ?? 0;
    scope.unit.findings.push({ code: "no-c", line, message: `the C stops here: ${error.message}` });
    return instead(callOf("stop_run", '"%s"', quoted(`line ${line}: ${error.message}`)));
  }
}

export const line = ({ origin }: Pick<Scope, "origin">, text: string): Part => ({ text, origin });

export const variableIn = (scope: Scope, name: string): Variable | undefined =>
  scope.unit.shared.get(name) ?? scope.variables.get(name);

export function reading(variable: Variable): Code {
  variable.read = true;
  return variable.isPointer
    ? { text: `*${variable.name}`, level: LEVEL.unary }
    : { text: variable.name, level: LEVEL.primary };
}

export function writing(variable: Variable): string {
  variable.written = true;
  return variable.isPointer ? `*${variable.name}` : variable.name;
}

export function pointerTo(variable: Variable): string {
  variable.read = true;
  return variable.isPointer ? variable.name : `&${variable.name}`;
}

export function valueFor(scope: Scope, expr: Expr, type: string): string {
  const { dialect } = scope.unit;
  return orStop(
    scope,
    () => dialect.value(scope, expr, type),
    (stop) => `(${stop}, ${dialect.blank(type)})`,
  );
}

/** Compilers warn of a variable that is never read. */
export const silencing =
  (variable: Variable): Part =>
  () =>
    variable.read ? [] : `(void)${variable.name};`;

/** A new local of C, which stands for the WSL variable `name` unless that is shared. */
export function withLocal(scope: Scope, name: string, facts: Partial<Variable> = {}, wanted = name): [Scope, Variable] {
  const { unit, routine, visible } = scope;
  const local = { name: unit.names.local(wanted, visible), type: unit.dialect.typeOf(name, routine), ...facts };
  const variables = new Map(scope.variables).set(name, local);
  return [{ ...scope, variables, visible: new Set(visible).add(local.name) }, local];
}

/** A first value is C text. It may be left out if `isIdle` and nothing reads it. */
export type Binding = Readonly<{ name: string; value(type: string): string; isIdle: boolean }>;

export const bindingOf = (scope: Scope, name: string, expr: Expr): Binding => ({
  name,
  value: (type) => valueFor(scope, expr, type),
  isIdle: expr.kind === "number",
});

/** The declarations for some bindings, the scope within them, and what must follow. `uses` is all that the scope holds. */
export function bind(
  scope: Scope,
  bindings: readonly Binding[],
  uses: Readonly<{ body: Block; after?: readonly Term[] }>,
): Readonly<{ inner: Scope; before: Part[]; after: string[] }> {
  const { unit, routine } = scope;
  const assignedFirst = bindings.length > 0 ? declaredByAssignment(uses.body, uses.after) : new Set();
  const [variables, visible] = [new Map(scope.variables), new Set(scope.visible)];
  const claim = (wanted: string): string => {
    const name = unit.names.local(wanted, visible);
    visible.add(name);
    return name;
  };
  const [before, entering, after]: [Part[], Part[], string[]] = [[], [], []];
  for (const { name, value, isIdle } of bindings) {
    const shared = unit.shared.get(name);
    const type = shared?.type ?? unit.dialect.typeOf(name, routine);
    if (shared) {
      const saved = claim(`outer_${name}`);
      // All values are evaluated before any is bound.
      const held = isIdle || bindings.length === 1 ? undefined : claim(`new_${name}`);
      before.push(
        `${type} ${saved} = ${reading(shared).text};`,
        held ? line(scope, `${type} ${held} = ${value(type)};`) : [],
      );
      entering.push(line(scope, `${shared.name} = ${held ?? value(type)};`));
      after.push(`${shared.name} = ${saved};`);
      continue;
    }
    const local: Variable = { name: claim(name), type, ...(isIdle && assignedFirst.has(name) && { undeclared: true }) };
    variables.set(name, local);
    if (local.undeclared) continue;
    const text = `${type} ${local.name} = ${value(type)};`;
    before.push(() =>
      isIdle && !local.read && !local.written ? [] : [isIdle ? text : line(scope, text), silencing(local)],
    );
  }
  const inner = { ...scope, variables, visible, restores: [...scope.restores, ...after] };
  return { inner, before: [...before, ...entering], after };
}

/**
 * A call that is given pointers to places. One that is not simply a variable of the wanted type, or that the callee
 * could also reach in some other way, is copied in and out.
 */
export function withPointers(
  scope: Scope,
  places: readonly Readonly<{ place: Place; type: string; copied?: boolean }>[],
  call: (pointers: readonly string[]) => string,
): Part {
  let inner = scope;
  const [before, after]: [Part[], Part[]] = [[], []];
  const pointers = places.map(({ place, type, copied }, index) => {
    const direct = place.kind === "variable" ? variableIn(scope, place.name) : undefined;
    if (direct?.type === type && !copied) return pointerTo(direct);
    const name = `copy#${index}`;
    const [next, copy] = withLocal(inner, name, { type });
    inner = next;
    before.push(`${type} ${copy.name} = ${valueFor(scope, place, type)};`);
    after.push(`${scope.unit.dialect.assignment(inner, place, { kind: "variable", name })};`);
    return pointerTo(copy);
  });
  const made = line(scope, `${call(pointers)};`);
  return before.length === 0 ? made : ["{", indented([before, made, after]), "}"];
}
