/**
 * Slices off the layout of lines. A format places text, edits numbers, shows their signs and trims fields. Whatever
 * computes a value, or chooses between values, stays in the specification as an argument.
 */
import { choice, isEnumerated } from "../terms/choice.ts";
import { atLeast, linearOf } from "../terms/integers.ts";
import { labelOf } from "../terms/labels.ts";
import { apply, isApplied, lambda } from "../terms/lists.ts";
import { atomsOf, holds, not } from "../terms/logic.ts";
import { assuming, rebuild, replacing } from "../terms/rewrite.ts";
import { arg, make, partsOf, type Term } from "../terms/term.ts";
import { slice, sourceOf } from "../terms/text.ts";
import type { Names } from "./names.ts";

const MOST_PARTS_CHOSEN = 4;

const showsNumber = ({ op }: Term): boolean => op === "digits" || op === "binary" || op === "edit";
const isLaidOut = (term: Term): boolean => showsNumber(term) || term.op === "overlay" || term.op === "join";

/** A list of lines, with each line as a format and its arguments. */
export function withFormats(lines: Term, names: Names): Term {
  const each = (part: Term): Term => (part.sort === "text" ? formatted(part, names, true) : withFormats(part, names));
  if (lines.sort === "text") return formatted(lines, names, false);
  const keeping = (args: readonly Term[]): Term => make(lines.op, lines.sort, { ...lines, args });
  if (lines.op === "choice") return keeping([arg(lines), each(arg(lines, 1)), each(arg(lines, 2))]);
  if (["sequence", "append", "concat"].some((name) => isApplied(lines, name))) return keeping(lines.args.map(each));
  if (!isApplied(lines, "map")) return lines;
  const [body, ...parameters] = arg(lines, 1).args as readonly [Term, ...Term[]];
  return keeping([arg(lines), lambda(each(body), ...parameters)]);
}

function formatted(line: Term, names: Names, isWholeLine: boolean): Term {
  if (line.op === "text" && !isWholeLine) return line;
  const visible = partsOf(
    [line],
    (part) => part.sort === "text" && !showsNumber(part) && part.op !== "apply" && part.op !== "call",
  );
  const holes = new Map<Term, Term>();

  function hole(value: Term): Term {
    const place = names.placeOf(value);
    const { name = value.sort === "text" ? "text" : "number" } = place
      ? { name: names.field(place) }
      : (labelOf(value) ?? {});
    const parameter =
      holes.get(value) ?? make("parameter", value.sort, { name, value: BigInt(holes.size + 1), width: value.width });
    holes.set(value, parameter);
    return parameter;
  }

  /** Half bytes and single characters are taken from their field within the format. */
  function fieldAround(piece: Term): Term | undefined {
    const { base, from } = sourceOf(piece);
    const [start, end] = [from - (from % 2), from + piece.width + ((from + piece.width) % 2)];
    const place = names.placeOf(slice(base, start, end - start));
    if (!place) return undefined;
    const field = names.around(place);
    const isPart =
      field &&
      (end - start > piece.width ||
        (field.length > place.length &&
          visible.filter((other) => isIn(other, base, start + 2 * (field.offset - place.offset), 2 * field.length))
            .length > 1));
    return isPart
      ? slice(base, start + 2 * (field.offset - place.offset), 2 * field.length)
      : slice(base, start, end - start);
  }

  /** The same test of the format's parameters, if it only bears on how they look. */
  function asLayout(atom: Term): (() => Term) | undefined {
    for (const n of visible
      .filter(showsNumber)
      .map((shown) => arg(shown))
      .filter((shown) => !isEnumerated(shown))) {
      if (atom.op === "marks" && arg(atom) === n) return () => rebuild(atom, [hole(n)]);
      const bound = [0n, 1n].find((least) => atLeast(n, least).args[0] === atom);
      if (bound !== undefined)
        return () => (atLeast(n, bound) === holds(atom) ? atLeast(hole(n), bound) : not(atLeast(hole(n), bound)));
    }
    if ((atom.op !== "same" && atom.op !== "less") || arg(atom, 1).op !== "text") return undefined;
    const field = arg(atom).width === 2 ? fieldAround(arg(atom)) : undefined;
    const isScanned = isLaidOut(sourceOf(arg(atom)).base) || (field !== undefined && field.width > 2);
    return isScanned ? () => rebuild(atom, [lay(arg(atom)), arg(atom, 1)]) : undefined;
  }

  function lay(term: Term): Term {
    if (term.op === "text" || term.op === "number") return term;
    if (showsNumber(term) || term.op === "mark") return rebuild(term, [hole(arg(term))]);
    const isMark = term.op === "linear" && linearOf(term).parts.every(([part]) => part.op === "mark");
    if (term.op === "join" || term.op === "overlay" || isMark) return rebuild(term, term.args.map(lay));
    if (term.op === "slice") {
      const [field, { base, from }] = [fieldAround(term), sourceOf(term)];
      if (field) return slice(hole(field), from - sourceOf(field).from, term.width);
      return slice(lay(base), from, term.width);
    }
    if (term.op !== "choice" || term.sort !== "text") return hole(term);
    const [test, yes, no] = term.args as readonly [Term, Term, Term];
    const forms = atomsOf(test).map((atom) => [atom, asLayout(atom)] as const);
    if (forms.every(([, form]) => form))
      return choice(replacing(forms.map(([atom, form]) => [atom, (form as () => Term)()]))(test), lay(yes), lay(no));
    const part = (outcome: Term): Term => formatted(outcome, names, isWholeLine && term === line);
    return hole(make("choice", "text", { ...term, args: [test, part(yes), part(no)] }));
  }

  // The line is written once for each side of a test that chooses half bytes, or that bears on many of its parts.
  const choices = visible.filter(({ op, sort }) => op === "choice" && sort === "text");
  const rules = choices.flatMap((part) =>
    atomsOf(arg(part))
      .filter((atom) => !asLayout(atom))
      .map((atom) => ({ atom, part })),
  );
  const divider = rules.find(
    ({ atom, part }) => part.width % 2 === 1 || rules.filter((other) => other.atom === atom).length > MOST_PARTS_CHOSEN,
  );
  if (divider) {
    const test = holds(divider.atom);
    const side = (value: boolean): Term => formatted(assuming(divider.atom, value)(line), names, isWholeLine);
    return make("choice", "text", { args: [test, side(true), side(false)], width: line.width });
  }
  const body = lay(line);
  const [values, parameters] = [[...holes.keys()], [...holes.values()]];
  return body === parameters[0]
    ? (values[0] as Term)
    : apply("format", "text", [lambda(body, ...parameters), ...values], line.width);
}

function isIn(piece: Term, base: Term, from: number, width: number): boolean {
  const source = sourceOf(piece);
  return (
    piece.op === "slice" && source.base === base && source.from >= from && source.from + piece.width <= from + width
  );
}
