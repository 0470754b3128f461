/** Puts statements, constants and literal pools in their sections, during the first pass. */
import { assistRows } from "../../machine/instructions/rows/assist.ts";
import type { SourceStatement } from "../source/statement.ts";
import { alignmentOf, type Shape, shapeOf, sizeOf } from "./constant-shapes.ts";
import type { Context, Scope } from "./context.ts";
import { Fault } from "./fault.ts";
import { type Literal, LiteralPool } from "./literals.ts";
import type { Placed, PlacedData, Run } from "./placed.ts";

import { type Counter, Section } from "./sections.ts";
import type { Constant } from "./syntax.ts";
import { absolute, unknown, type Value } from "./value.ts";

/** The size of storage, and so of the largest image. */
export const LARGEST_IMAGE = 2 ** 24;
/** An opaque statement takes the room of a branch, which keeps a table of macro calls evenly spaced. */
const OPAQUE_LENGTH = 4;

export class Placer {
  readonly context: Context;
  readonly placed: Placed[] = [];
  /** The sections that hold an instruction or a constant, and those that hold an opaque statement. */
  readonly filled = new Set<Section>();
  private readonly obscured = new Set<Section>();
  /** Most DC and DS operands recur, and are parsed and measured once. */
  readonly parsedConstants = new Map<string, readonly Constant[]>();
  private readonly fixedShapes = new Map<Constant, Run["shapes"]>();
  pool = new LiteralPool();
  private current: Counter | undefined;
  private lastControl: Section | undefined;

  constructor(context: Context) {
    this.context = context;
  }

  /** The counter in use. To ask for it before any section has begun opens the unnamed one. */
  get counter(): Counter {
    return this.current ?? this.use(this.section("", "control", 1).current);
  }

  use(counter: Counter): Counter {
    counter.section.current = counter;
    this.current = counter;
    if (counter.section.kind === "control") this.lastControl = counter.section;
    return counter;
  }

  /** Goes back to the control section last in use, or opens the unnamed one. */
  resumeControl(): void {
    this.use((this.lastControl ?? this.section("", "control", 1)).current);
  }

  get inDummy(): boolean {
    return this.current?.section.kind === "dummy";
  }

  /** The unnamed section of this kind, or a new section. */
  section(name: string, kind: Section["kind"], line: number): Section {
    const { sections, resolver } = this.context;
    const unnamed = name === "" && sections.find((section) => section.name === "" && section.kind === kind);
    if (unnamed) return unnamed;
    const section = new Section(name, kind, line, resolver);
    sections.push(section);
    return section;
  }

  add(placed: Placed): void {
    this.placed.push(placed);
    if (placed.kind === "instruction" || (placed.kind === "data" && !placed.reserved))
      this.filled.add(this.counter.section);
  }

  /** Records a directive, where the location counter now stands. */
  directive(source: SourceStatement): void {
    this.add({ kind: "directive", source, here: this.current?.here ?? absolute(0) });
  }

  opaque(source: SourceStatement, reason: string, type: string): void {
    const { counter } = this;
    const length = counter.section.kind === "dummy" ? 0 : OPAQUE_LENGTH;
    if (length > 0) counter.align(2);
    this.context.label(source, {
      value: counter.here,
      length: unknown(`L'${source.label}`, false),
      type,
      tentative: true,
    });
    this.add({ kind: "opaque", source, here: counter.here, length, reason });
    this.obscured.add(counter.section);
    counter.advance(length);
  }

  /** Places the operands of DC or DS, and returns where the first begins. */
  data(
    source: SourceStatement,
    constants: readonly Constant[],
    { reserved, literal, scope }: Pick<PlacedData, "reserved" | "literal" | "scope">,
  ): Value {
    const { counter } = this;
    const runs = runsOf(constants).map((run): Run => {
      if (run[0]) counter.align(alignmentOf(run[0]));
      const start = counter.here;
      const shapes = this.measure(run, scope ?? { source, here: start });

      if (shapes.known) counter.advance(roomFor(shapes.known.value));
      else counter.adjust((offset) => offset + roomFor(this.context.resolver.get(shapes)), 1);
      return { start, shapes };
    });
    const here = runs[0]?.start ?? counter.here;
    this.add({ kind: "data", source, here, runs, reserved, literal, scope });
    return here;
  }

  /** Lays out the waiting literals so that each is aligned by its size: sixteens, eights, fours, twos, the rest. */
  flushLiterals(line: number): void {
    const { counter } = this;
    const literals = this.pool.literals.map((literal) => ({ literal, boundary: this.boundaryOf(literal) }));
    const ranks = new Map(this.pool.listedOrder.map((text, rank) => [text, rank]));
    const listed = literals.every(({ literal }) => ranks.has(literal.term.text));
    const rankOf = ({ term }: Literal): number => ranks.get(term.text) ?? 0;
    literals.sort((x, y) => (listed ? rankOf(x.literal) - rankOf(y.literal) : y.boundary - x.boundary));
    this.pool = new LiteralPool();
    for (const { literal, boundary } of literals) {
      const { term, scope } = literal;
      counter.align(Math.max(Math.min(boundary, 8), literal.relative ? 2 : 1));
      const source = { ...scope.source, label: "", operation: "DC", operands: term.text.slice(1), remark: "", line };
      literal.location = this.data(source, [term.constant], { reserved: false, literal: true, scope });
    }
  }

  /** Literals that no LTORG has placed go at the end of the first control section, even an unnamed and empty one. */
  finish(line: number): void {
    if (this.pool.literals.length === 0) return;
    const controls = this.context.sections.filter((section) => section.kind === "control");
    const first = controls.find((section) => !this.isPassedOver(section)) ?? this.section("", "control", line);
    const counter = this.use(first.current);
    counter.jumpToEnd();
    counter.align(8);
    this.flushLiterals(line);
  }

  /** Whether this is an empty unnamed section that the source's own assembler may never have opened. */
  private isPassedOver(section: Section): boolean {
    if (section.name !== "" || this.filled.has(section)) return false;
    // A missing macro may need no section, and ASSIST opens none for EQU.
    return (
      this.obscured.has(section) ||
      this.placed.some((one) => one.kind === "instruction" && assistRows.includes(one.instruction))
    );
  }

  private measure(run: readonly Constant[], scope: Scope): Run["shapes"] {
    const [first] = run;
    const shapes = (first && this.fixedShapes.get(first)) ?? this.measureAfresh(run, scope);
    const size = shapes.known ? roomFor(shapes.known.value) : 0;
    if (first && isFixed(first) && size <= LARGEST_IMAGE && !shapes.fault) this.fixedShapes.set(first, shapes);
    return shapes;
  }

  private measureAfresh(run: readonly Constant[], scope: Scope): Run["shapes"] {
    const limit = this.counter.section.kind === "dummy" ? 2 ** 31 - 1 : LARGEST_IMAGE;
    return this.context.lazily<readonly Shape[] | Fault>(
      scope.source,
      () => {
        const shapes = run.map((constant) => shapeOf(constant, scope, this.context));
        if (sizeOf(shapes) <= limit) return shapes;
        throw new Fault("too-large", `this takes ${sizeOf(shapes)} bytes, and the limit is ${limit}`, run[0]?.at);
      },
      (fault) => fault,
    );
  }

  private boundaryOf({ term, scope }: Literal): number {
    const shapes = this.measure([term.constant], scope).known?.value;
    const size = shapes === undefined || shapes instanceof Fault ? 1 : sizeOf(shapes);
    return [16, 8, 4, 2].find((boundary) => size % boundary === 0) ?? 1;
  }
}

function roomFor(shapes: readonly Shape[] | Fault): number {
  return shapes instanceof Fault ? 0 : sizeOf(shapes);
}

/** Whether a constant's size is the same wherever it stands. */
function isFixed({ duplication, length, inBits }: Constant): boolean {
  return !inBits && (duplication?.kind ?? "number") === "number" && (length?.kind ?? "number") === "number";
}

function runsOf(constants: readonly Constant[]): Constant[][] {
  const runs: Constant[][] = [];
  for (const constant of constants) {
    const last = runs.at(-1);
    if (constant.inBits && last?.[0]?.inBits) last.push(constant);
    else runs.push([constant]);
  }
  return runs;
}
