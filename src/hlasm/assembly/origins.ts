/** The directives that move the location counter: START, CSECT, RSECT, DSECT, COM, LOCTR, ORG and CNOP. */

import { roundUp } from "../../machine/system/memory.ts";
import type { SourceStatement } from "../source/statement.ts";
import { type Context, ONE, type Scope } from "./context.ts";
import { evaluate, evaluateNumber, UnknownValue } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import { Parser } from "./parser.ts";
import type { Placer } from "./placer.ts";
import { Lazy } from "./resolver.ts";
import type { Counter, Section } from "./sections.ts";
import type { Expression } from "./syntax.ts";
import { baseOf } from "./value.ts";

export function startSection(kind: Section["kind"]): (source: SourceStatement, placer: Placer) => void {
  return (source, placer) => {
    const { context } = placer;
    const { label, line } = source;
    const resumed = context.counters.get(label) ?? startedByMissingMacro(label, kind, context);
    if (resumed && resumed.section.kind !== kind)
      context.error(source, "duplicate-symbol", `${label} is already the name of a ${resumed.section.kind} section`);
    const counter = placer.use(resumed ?? placer.section(label, kind, line).current);
    if (!resumed && label !== "") nameCounter(source, counter, context);
    placer.directive(source);
  };
}

export function locationCounter(source: SourceStatement, placer: Placer): void {
  const { context } = placer;
  const resumed = context.counters.get(source.label);
  const counter = placer.use(resumed ?? placer.counter.section.addCounter(() => context.ended));
  if (!resumed) nameCounter(source, counter, context);
  placer.directive(source);
}

/** ORG location,boundary,offset */
export function origin(source: SourceStatement, placer: Placer): void {
  const { context, counter } = placer;
  const [location, boundary, offset] = operandsOf(source);
  const scope = { source, here: counter.here };
  context.label(source, { value: scope.here, length: ONE, type: "U" });
  const unit = boundary ? boundaryOf(boundary, source, placer) : 1;
  const shift = offset ? numberNow(offset, source, placer, "the offset") : 0;

  if (!location) counter.jumpToEnd();
  else if (boundary || offset || !jumpedAtOnce(location, scope, counter, context))
    counter.jumpLater(
      () => {
        const value = evaluate(location, scope, context);
        if (value.unknown) throw new UnknownValue(value.unknown.symbol, "the location");
        const to = roundUp(counter.offsetOf(value), unit) + shift;
        if (to < 0) throw new Fault("bad-origin", "this is before the start of the section", 0);
        return to;
      },
      (fault) => {
        context.report(source, fault);
        context.failedOrigins.set(source, fault.message);
      },
    );
  placer.directive(source);
}

/** Going back within a fragment keeps its labels' distances known, though the fragment's own place is not. */
function jumpedAtOnce(location: Expression, scope: Scope, counter: Counter, context: Context): boolean {
  const target = context.resolver.peek(
    new Lazy(
      () => evaluate(location, scope, context),
      () => undefined,
    ),
  );
  const base = target && baseOf(target);
  if (!target || !base || base.kind === "external" || base.section !== counter.section || target.offset < 0)
    return false;
  counter.jump(base, target.offset);
  return true;
}

/** CNOP byte,boundary */
export function conditionalNoOperation(source: SourceStatement, placer: Placer): void {
  const { context, counter } = placer;
  const [first, second] = operandsOf(source);
  if (!first || !second) throw new Fault("operand-count", "CNOP takes a byte and a boundary", 0);
  const boundary = boundaryOf(second, source, placer);
  const byte = numberNow(first, source, placer, "the byte");
  if (byte % 2 !== 0 || byte < 0 || byte >= boundary)
    throw new Fault("out-of-range", `the byte must be even, and less than ${boundary}`, 0);
  counter.align(2);
  const here = counter.here;
  context.label(source, { value: here, length: ONE, type: "I" });
  counter.adjust((offset) => roundUp(offset - byte, boundary) + byte, 2);
  placer.add({ kind: "filler", source, here, end: counter.here });
}

function nameCounter(source: SourceStatement, counter: Counter, context: Context): void {
  context.label(source, { value: counter.here, length: ONE, type: "J" });
  context.counters.set(source.label, counter);
}

/** In `NAME BEGIN ... NAME CSECT`, where BEGIN is missing, that macro evidently started the section NAME. */
function startedByMissingMacro(name: string, kind: Section["kind"], context: Context): Counter | undefined {
  const definition = context.symbols.get(name)?.definition;
  if (!definition?.tentative || definition.value instanceof Lazy) return undefined;
  const base = baseOf(definition.value);
  return base && base.kind !== "external" && base.section.kind === kind ? base.section.current : undefined;
}

function operandsOf(source: SourceStatement): (Expression | undefined)[] {
  const parser = new Parser(source.operands);
  return parser.field(() => parser.optional(() => parser.expression()));
}

function boundaryOf(expression: Expression, source: SourceStatement, placer: Placer): number {
  const boundary = numberNow(expression, source, placer, "the boundary");
  if (boundary >= 2 && boundary <= 4096 && (boundary & (boundary - 1)) === 0) return boundary;
  throw new Fault("out-of-range", "the boundary must be a power of 2 from 2 to 4096", expression.at);
}

function numberNow(expression: Expression, source: SourceStatement, placer: Placer, what: string): number {
  const { context, counter } = placer;
  const scope = { source, here: counter.here };
  const number = (): number => evaluateNumber(expression, scope, context, what);
  const result = context.resolver.peek(new Lazy<number | Fault>(number, (fault) => fault));
  if (typeof result === "number") return result;
  throw result ?? new Fault("forward-reference", `the symbols in ${what} must be defined earlier`, expression.at);
}
