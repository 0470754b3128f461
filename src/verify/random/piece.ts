/** The form of a random program, and the shrinker that works on it. */

/**
 * Statements that only make sense together, with holes between them. Any piece can be taken out of a hole, and the
 * program still ends and keeps its pointers in bounds (or else no longer assembles).
 * A statement is "LABEL: OPERATION OPERANDS", with or without the label.
 */
export type Piece = readonly (string | Hole)[];
export type Hole = Readonly<{ pieces: readonly Piece[] }>;

export const hole = (pieces: readonly Piece[]): Hole => ({ pieces });
export const mark = (label: string): string => `${label}: DS 0H`;

function card(statement: string): string {
  const [, label = "", operation = "", operands = ""] = /^(?:(\w+): )?(\S+) ?(.*)$/.exec(statement) ?? [];
  return `${label.padEnd(8)} ${operation.padEnd(5)} ${operands}`.trimEnd();
}

const cards = (piece: Piece): string[] =>
  piece.flatMap((part) => (typeof part === "string" ? card(part) : part.pieces.flatMap(cards)));

export const sourceOf = (program: Piece): string => `${cards(program).join("\n")}\n`;

/** Each way to make it one step smaller, the larger cuts first. */
function* smaller(piece: Piece): Generator<Piece> {
  const holes = piece.flatMap((part, at) => (typeof part === "string" ? [] : [{ at, pieces: part.pieces }]));
  for (const { at, pieces } of holes) {
    if (pieces.length > 1) yield piece.with(at, hole([]));
    for (const [index, inner] of pieces.entries()) {
      yield piece.with(at, hole(pieces.toSpliced(index, 1)));
      for (const part of inner)
        if (typeof part !== "string" && part.pieces.length > 0)
          yield piece.with(at, hole(pieces.toSpliced(index, 1, ...part.pieces)));
    }
  }
  for (const { at, pieces } of holes)
    for (const [index, inner] of pieces.entries())
      for (const cut of smaller(inner)) yield piece.with(at, hole(pieces.with(index, cut)));
}

/** Cuts the program down until any further cut would lose the failure. */
export function shrink(program: Piece, fails: (candidate: Piece) => boolean): Piece {
  let best = program;
  // After a cut the search goes on from the same place, since what came before has just been tried.
  for (let from = 0; ; ) {
    const cuts = [...smaller(best)];
    const order = cuts.map((_, index) => (index + from) % cuts.length);
    const found = order.find((index) => fails(cuts[index] as Piece));
    if (found === undefined) return best;
    best = cuts[found] as Piece;
    from = found;
  }
}
