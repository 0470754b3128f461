/** The middle of the Transform view: the program with its selection, or what a step changes. */
import type { ComponentChildren, JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import type { Block } from "../../../wsl/ast.ts";
import type { Position } from "../../../wsl/positions.ts";
import { differenceBetween } from "../../model/difference.ts";
import { type Move, Selectable } from "../../model/selection.ts";
import { Code, type Mark } from "../../parts/code.tsx";
import { Button, Empty, figure } from "../../parts/controls.tsx";
import type { ViewProps } from "../focus.ts";

const MOVES: readonly (readonly [Move, sign: string, label: string])[] = [
  ["out", "←", "Select what encloses it"],
  ["in", "→", "Select its first part"],
  ["previous", "↑", "Select the one before"],
  ["next", "↓", "Select the one after"],
];

type Props = Pick<ViewProps, "point"> &
  Readonly<{
    program: Block;
    position: Position | undefined;
    onSelect: (position: Position) => void;
    children: ComponentChildren;
  }>;

export function ProgramPane({ program, position, onSelect, point, children }: Props): JSX.Element {
  const code = Selectable.of(program);
  const find = useRef<(() => void) | undefined>(undefined);
  const clicked = useRef<Position | undefined>(undefined);
  const { marks, reveal } = useMemo(() => {
    const [first, last] = position ? code.rowsOf(position) : [0, -1];
    const marks = Array.from(
      { length: last - first + 1 },
      (_, index): Mark => ({ row: first + index, as: "selected" }),
    );
    const isInSight = !position || position === clicked.current;
    clicked.current = undefined;
    return { marks, reveal: isInSight ? undefined : { row: first } };
  }, [code, position]);

  function onChoose(row: number): void {
    clicked.current = code.positionAt(row);
    if (clicked.current) onSelect(clicked.current);
    point(code.listing.rows[row]?.origin ?? []);
  }
  return (
    <>
      <header class="bar">
        <nav class="crumbs" aria-label="Selection">
          {(position ? code.crumbs(position) : [{ title: "Select the whole program", position: [] }]).map((crumb) => (
            <Button key={`${crumb.position}`} look="link" onClick={() => onSelect(crumb.position)}>
              {crumb.title}
            </Button>
          ))}
        </nav>
        {MOVES.map(([move, sign, label]) => {
          const next = position && code.moved(position, move);
          return (
            <Button key={move} look="quiet" label={label} disabled={!next} onClick={() => next && onSelect(next)}>
              {sign}
            </Button>
          );
        })}
      </header>
      <Code label="Program" listing={code.listing} {...{ marks, reveal, onChoose, find }} />
      <footer class="bar">
        <span class="hint">{position && position.length > 0 && `Position ${position}`}</span>
        {children}
        <Button look="quiet" onClick={() => find.current?.()}>
          Find
        </Button>
      </footer>
    </>
  );
}

type ChangesProps = Readonly<{ title: string; before: Block; after: Block; children?: ComponentChildren }>;

export function Changes({ title, before, after, children }: ChangesProps): JSX.Element {
  const { listing, marks } = useMemo(() => {
    const listing = differenceBetween(Selectable.of(before).listing, Selectable.of(after).listing);
    return { listing, marks: listing.rows.flatMap(({ change }, row): Mark[] => (change ? [{ row, as: change }] : [])) };
  }, [before, after]);
  const added = marks.filter(({ as }) => as === "added").length;
  return (
    <>
      <header class="bar">
        <h2>{title.replaceAll("_", " ")}</h2>
        <span class="added end">+{figure(added)}</span>
        <span class="removed">−{figure(marks.length - added)}</span>
      </header>
      {marks.length > 0 ? (
        <Code label="Changes" listing={listing} marks={marks} />
      ) : (
        <Empty title="No line changes">The program prints the same, indentation aside.</Empty>
      )}
      <footer class="bar">
        <span class="hint">Lines that are only indented anew are not marked.</span>
        {children}
      </footer>
    </>
  );
}
