/** Text as WSL. Whole bytes are joined; the usual runs of half bytes get their names, and any others go through `hex`. */

import type { Expr } from "../../wsl/ast.ts";
import * as build from "../../wsl/build.ts";
import type { CodePage } from "../../wsl/code-page.ts";
import { fromHex, looksHex } from "../../wsl/hex.ts";
import { digitsIn, signCode } from "../terms/decimal.ts";
import { isNegative } from "../terms/integers.ts";
import { arg, type Term } from "../terms/term.ts";
import { join, nibblesOf, piecesOf, slice, sourceOf, text } from "../terms/text.ts";

/** How the rest of a term is written. `choose` is given the writer of the outcomes. */
export type TextWriter = Readonly<{
  page: CodePage;
  expr(term: Term): Expr;
  choose(term: Term, outcome: (term: Term) => Expr): Expr;
}>;

/** A longer run of blanks is counted. */
const MOST_BLANKS = 12;

const joined = (parts: readonly Expr[]): Expr => parts.reduce((a, b) => build.operation("++", a, b));
const positions = (whole: Expr, from: number, count: number): Expr =>
  build.range(whole, build.number(from + 1), build.number(from + count));

export function constantText(hex: string, page: CodePage, countsBlanks = false): Expr {
  const shown = page.decode(fromHex(hex));
  if (!/^[ !#-~]*$/.test(shown) || looksHex(shown)) return build.string(`hex 0x${hex}`);
  const runs = countsBlanks ? shown.split(new RegExp(`( {${MOST_BLANKS + 1},})`)).filter(Boolean) : [shown];
  const isLong = (run: string): boolean => run.length > MOST_BLANKS && countsBlanks && run.trim() === "";
  return joined(
    (runs.length > 0 ? runs : [""]).map((run) =>
      isLong(run) ? build.external("fill", build.string(" "), build.number(run.length)) : build.string(run),
    ),
  );
}

export function editArguments({ expr }: TextWriter, term: Term): Expr[] {
  const length = build.number((digitsIn(term.name) + 1) / 2);
  return [build.string(`hex 0x${term.name}`), build.external("packed", expr(arg(term)), length)];
}

/** Of a whole number of bytes. */
export function writeText(writer: TextWriter, term: Term): Expr {
  if (term.op === "edit") return build.external("edit", ...editArguments(writer, term));
  if (term.op === "binary") return build.external("bytes", writer.expr(arg(term)), build.number(term.width / 2));
  if (term.op === "overlay") return build.external("overlay", ...term.args.map(writer.expr));
  const parts: Expr[] = [];
  for (let rest = term; rest.width > 0; ) {
    const [width, part] = leadingBytes(writer, rest);
    parts.push(part);
    rest = slice(rest, width);
  }
  return joined(parts);
}

function leadingBytes(writer: TextWriter, term: Term): readonly [number, Expr] {
  const pieces = piecesOf(term);
  const [first, second] = pieces as readonly [Term, ...Term[]];
  const { base, from } = sourceOf(first);
  const even = first.width - (first.width % 2);
  if (first.op === "text" && even > 0) return [even, constantText(first.name.slice(0, even), writer.page, true)];
  if (first.op === "digits" && first.width % 2 === 1) {
    const name =
      second === signCode(isNegative(arg(first)))
        ? "packed"
        : second?.name[0] === "F" && second.op === "text"
          ? "packed_unsigned"
          : "";
    if (name)
      return [first.width + 1, build.external(name, writer.expr(arg(first)), build.number((first.width + 1) / 2))];
  }
  const zoned = leadingDigits(writer, term);
  if (zoned) return zoned;
  if (base.op !== "digits" && base.width % 2 === 0 && from % 2 === 0 && first.width % 2 === 0)
    return [
      first.width,
      first.op === "slice" && first === term
        ? positions(writer.expr(base), from / 2, first.width / 2)
        : writer.expr(first),
    ];
  let width = 0;
  for (const piece of pieces) {
    width += width > 0 && piece.op === "text" ? 1 : piece.width;
    if (width % 2 === 0) break;
  }
  return [width, build.external("unhex", hexDigits(writer, slice(term, 0, width)))];
}

/** The low digits of a number, each under the zone F, or the last under its sign. */
function leadingDigits({ expr }: TextWriter, term: Term): readonly [number, Expr] | undefined {
  const { base, from } = sourceOf(slice(term, 1, 1));
  if (base.op !== "digits") return undefined;
  const figures = nibblesOf(slice(base, from));
  const under = (sign: Term): Term =>
    join(figures.flatMap((figure, at) => [at === figures.length - 1 ? sign : text("F"), figure]));
  const [width, count] = [2 * figures.length, build.number(figures.length)];
  const found = width <= term.width ? slice(term, 0, width) : undefined;
  if (found === under(text("F"))) return [width, build.external("digits", expr(arg(base)), count)];
  if (found !== under(signCode(isNegative(arg(base))))) return undefined;
  return [
    width,
    build.external("unpack", build.external("packed", expr(arg(base)), build.number((figures.length >> 1) + 1)), count),
  ];
}

/** A character for each half byte. */
function hexDigits(writer: TextWriter, term: Term): Expr {
  if (term.op === "text") return build.string(term.name);
  if (term.op === "join") return joined(term.args.map((piece) => hexDigits(writer, piece)));
  if (term.op === "choice") return writer.choose(term, (outcome) => hexDigits(writer, outcome));
  if (term.op === "digits") return build.external("digits", writer.expr(arg(term)), build.number(term.width));
  if (term.op === "slice" && arg(term).op !== "digits" && arg(term).width % 2 === 0) {
    const from = Number(term.value);
    const [start, end] = [from - (from % 2), from + term.width + ((from + term.width) % 2)];
    return positions(
      build.external("hex", writer.expr(slice(arg(term), start, end - start))),
      from - start,
      term.width,
    );
  }
  if (term.op === "slice") return positions(hexDigits(writer, arg(term)), Number(term.value), term.width);
  return build.external("hex", writer.expr(term));
}
