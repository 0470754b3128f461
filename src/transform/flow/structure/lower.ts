/**
 * Turns nested shapes into WSL. A jump to where control would go anyway vanishes, and one that an ELSE can replace is
 * replaced. The rest become EXITs, and only a block that is left by one becomes a DO loop.
 */
import { negate } from "../../../analysis/algebra/logic.ts";
import type { FlowNode } from "../../../analysis/flow/graph.ts";
import type { Block, Condition, Origin, Stmt } from "../../../wsl/ast.ts";
import { exit, mergeOrigins } from "../../../wsl/build.ts";
import type { Label, Shape } from "./nest.ts";

/** Something that EXITs leave. Its depth is known only once we know which blocks need to be loops. */
type Target = { used: boolean; isLoop: boolean; depth: number };
type ItemArm = Readonly<{ test: Condition; body: readonly Item[] }>;
type Item =
  | Readonly<{ kind: "plain"; statement: Stmt }>
  | Readonly<{ kind: "if"; arms: readonly ItemArm[]; otherwise: readonly Item[]; origin: Origin }>
  | Readonly<{ kind: "do"; target: Target; body: readonly Item[] }>
  | Readonly<{ kind: "exit"; target: Target }>;

type Guard = Extract<Shape, { kind: "guard" }>;

/** Past this many IFs within one another's ELSE, early exits read better. */
const DEEPEST_ELSE = 5;

/** `skipped` has the nodes that a jump had to pass over by leaving a loop that never repeats. */
export function lower(whole: Shape): Readonly<{ body: Block; skipped: ReadonlySet<FlowNode> }> {
  const targets = new Map<Label, Target>();
  const followers: (FlowNode | undefined)[] = [];
  const skipped = new Set<FlowNode>();

  /** `ends` has the labels that mean the same as falling off the end of these shapes. */
  function sequence(shapes: readonly Shape[], ends: ReadonlySet<Label>): Item[] {
    const wantsElse = new Set(shapes.filter((shape) => shape.kind === "guard" && jumpsTo(shape.body, ends)));
    for (const table of tablesOfCases(shapes))
      if (table.some((guard) => wantsElse.has(guard))) for (const guard of table) wantsElse.add(guard);
    const depth = shapes.filter(
      (shape, index) => wantsElse.has(shape) && !wantsElse.has(shapes[index + 1] as Shape),
    ).length;
    if (depth > DEEPEST_ELSE) wantsElse.clear();

    let reversed: Item[] = [];
    let next = ends;
    for (const shape of shapes.toReversed()) {
      if (shape.kind === "jump" && next.has(shape.label)) continue;
      if (shape.kind === "guard" && wantsElse.has(shape))
        reversed = alternatives(shape, sequence(shape.body, ends), reversed.reverse()).reverse();
      else for (const item of single(shape, next).reverse()) reversed.push(item);
      next = shape.kind === "jump" ? new Set([shape.label]) : NONE;
    }
    return reversed.reverse();
  }

  function single(shape: Shape, next: ReadonlySet<Label>): Item[] {
    switch (shape.kind) {
      case "plain":
        return [shape];
      case "guard":
        return alternatives(shape, sequence(shape.body, next), []);
      case "jump": {
        const target = targets.get(shape.label) as Target;
        const follower = followers.at(-1);
        if (!target.isLoop && follower) skipped.add(follower);
        target.used = true;
        return [{ kind: "exit", target }];
      }
      case "block": {
        const { target, body } = within(shape.label, shape.follower, shape.body, new Set([...next, shape.label]));
        return target.used
          ? [{ kind: "do", target, body: fallsOut(body) ? [...body, { kind: "exit", target }] : body }]
          : body;
      }
      case "loop": {
        const loop: Target = { used: true, isLoop: true, depth: 0 };
        const outer = [...next].map((label) => [label, targets.get(label) as Target] as const);
        for (const label of next) targets.set(label, loop);
        const { target, body } = within(shape.label, undefined, shape.body, new Set([shape.label]));
        for (const [label, target] of outer) targets.set(label, target);
        // Leaving the inner of two loops, like reaching its end, starts the body again.
        return [{ kind: "do", target: loop, body: target.used ? [{ kind: "do", target, body }] : body }];
      }
    }
  }

  function within(label: Label, follower: FlowNode | undefined, shapes: readonly Shape[], ends: ReadonlySet<Label>) {
    const target: Target = { used: false, isLoop: false, depth: 0 };
    targets.set(label, target);
    followers.push(follower);
    const body = sequence(shapes, ends);
    followers.pop();
    return { target, body };
  }

  return { body: emit(single(whole, NONE), 0), skipped };
}

const NONE: ReadonlySet<Label> = new Set();

/** A table reads as one IF, even where some of its arms leave. */
function tablesOfCases(shapes: readonly Shape[]): Shape[][] {
  const tables: Shape[][] = [];
  shapes.forEach((shape, index) => {
    if (shape.kind !== "guard" || !shape.isCase) return;
    const last = tables.at(-1);
    if (last && last.at(-1) === shapes[index - 1]) last.push(shape);
    else tables.push([shape]);
  });
  return tables;
}

function jumpsTo(shapes: readonly Shape[], labels: ReadonlySet<Label>): boolean {
  return shapes.some((shape) =>
    shape.kind === "jump" ? labels.has(shape.label) : shape.kind !== "plain" && jumpsTo(shape.body, labels),
  );
}

function fallsOut(items: readonly Item[]): boolean {
  const last = items.at(-1);
  if (last?.kind === "if") return fallsOut(last.otherwise) || last.arms.some((arm) => fallsOut(arm.body));
  return !(last?.kind === "exit" || (last?.kind === "plain" && last.statement.kind === "abort"));
}

/** IF test THEN yes ELSE no FI, in the form that nests least. */
function alternatives({ test, origin, isCase }: Guard, yes: readonly Item[], no: readonly Item[]): Item[] {
  const only = (when: Condition, body: readonly Item[]): Item => ({
    kind: "if",
    arms: [{ test: when, body }],
    otherwise: [],
    origin,
  });
  const [rest] = no;
  const isChain = no.length === 1 && rest?.kind === "if";
  if (no.length === 0) return [only(test, yes)];
  if (!fallsOut(no) && ((no.length <= 3 && !isCase) || yes.length === 0) && !isChain)
    return [only(negate(test), no), ...yes];
  if (yes.length === 0 && !(isChain && rest.arms.length > 1)) return [only(negate(test), no)];
  if (isChain) return [{ ...rest, arms: [{ test, body: yes }, ...rest.arms], origin: mergeOrigins({ origin }, rest) }];
  const inSourceOrder = isCase || firstLine(yes) <= firstLine(no);
  return [
    {
      kind: "if",
      arms: [inSourceOrder ? { test, body: yes } : { test: negate(test), body: no }],
      otherwise: inSourceOrder ? no : yes,
      origin,
    },
  ];
}

function firstLine([first]: readonly Item[]): number {
  if (first?.kind === "do") return firstLine(first.body);
  return (
    (first?.kind === "plain" ? first.statement.origin[0] : first?.kind === "if" ? first.origin[0] : undefined) ?? 0
  );
}

function emit(items: readonly Item[], depth: number): Block {
  const body = (inner: readonly Item[], at: number): Block =>
    inner.length > 0 ? emit(inner, at) : [{ kind: "skip", origin: [] }];
  return items.map((item): Stmt => {
    switch (item.kind) {
      case "plain":
        return item.statement;
      case "exit":
        return exit(depth - item.target.depth);
      case "if": {
        const arms = item.arms.map((arm) => ({ test: arm.test, body: body(arm.body, depth) }));
        return { kind: "if", arms, otherwise: emit(item.otherwise, depth), origin: item.origin };
      }
      default:
        item.target.depth = depth;
        return { kind: "do", body: body(item.body, depth + 1), origin: [] };
    }
  });
}
