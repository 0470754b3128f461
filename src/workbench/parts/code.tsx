/** A listing in a read-only CodeMirror: highlighted, with search and folding, and with some of its rows marked. */
import { standardKeymap } from "@codemirror/commands";
import { foldedRanges, foldGutter, foldKeymap, unfoldEffect } from "@codemirror/language";
import { openSearchPanel, search, searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  drawSelection,
  EditorView,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
} from "@codemirror/view";
import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Listing } from "../model/listing.ts";
import { languageOf } from "./languages.ts";

export type Mark = Readonly<{ row: number; as: "marked" | "selected" | "added" | "removed" }>;

type Props = Readonly<{
  label: string;
  listing: Listing;
  /** By ascending row. */
  marks: readonly Mark[];
  /** Is brought into sight whenever it is a new object. */
  reveal?: Readonly<{ row: number }>;
  /** Told of the first and last row under the cursor, when the user moves it. */
  onChoose?: (first: number, last: number) => void;
  /** Is given a way to open the search panel. */
  find?: RefObject<(() => void) | undefined>;
}>;

const setMarks = StateEffect.define<readonly Mark[]>();

const marking = StateField.define({
  create: () => Decoration.none,
  update(decorations, { effects, state }) {
    const marks: readonly Mark[] | undefined = effects.find((effect) => effect.is(setMarks))?.value;
    const line = ({ row, as }: Mark) => Decoration.line({ class: `row-${as}` }).range(state.doc.line(row + 1).from);
    return marks ? Decoration.set(marks.map(line)) : decorations;
  },
  provide: (field) => EditorView.decorations.from(field),
});

function foldMarker(open: boolean): HTMLElement {
  return Object.assign(document.createElement("span"), {
    className: open ? "fold" : "fold folded",
    title: open ? "Fold" : "Unfold",
    textContent: "›",
  });
}

const COMMON: Extension = [
  EditorState.readOnly.of(true),
  EditorState.lineSeparator.of("\n"),
  foldGutter({ markerDOM: foldMarker }),
  drawSelection(),
  highlightActiveLineGutter(),
  search({ top: true, scrollToMatch: (range) => EditorView.scrollIntoView(range, { y: "center" }) }),
  keymap.of([...searchKeymap, ...foldKeymap, ...standardKeymap]),
  marking,
];

function bringIntoSight(view: EditorView, row: number): void {
  const { from } = view.state.doc.line(row + 1);
  const effects: StateEffect<unknown>[] = [];
  foldedRanges(view.state).between(from, from, (start, to) => void effects.push(unfoldEffect.of({ from: start, to })));
  const { top, bottom } = view.lineBlockAt(from);
  const { scrollTop, clientHeight } = view.scrollDOM;
  const inSight =
    effects.length === 0 && top >= scrollTop && bottom + 2 * view.defaultLineHeight <= scrollTop + clientHeight;
  if (!inSight) effects.push(EditorView.scrollIntoView(from, { y: "center" }));
  view.dispatch({ effects, selection: { anchor: from } });
}

export function Code({ label, listing, marks, reveal, onChoose, find }: Props): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const choose = useRef(onChoose);
  choose.current = onChoose;

  useLayoutEffect(() => {
    const made = new EditorView({ parent: holder.current as HTMLElement });
    view.current = made;
    if (find) find.current = () => openSearchPanel(made);
    return () => made.destroy();
  }, [find]);

  useLayoutEffect(() => {
    const { rows, numberOf } = listing;
    const listener = EditorView.updateListener.of(({ transactions, state: { doc, selection } }) => {
      if (transactions.some((transaction) => transaction.isUserEvent("select")))
        choose.current?.(doc.lineAt(selection.main.from).number - 1, doc.lineAt(selection.main.to).number - 1);
    });
    // The margin is sized by asking for the number 99, 999 or the like.
    const formatNumber = (line: number): string => numberOf?.(Math.min(line, rows.length) - 1) ?? `${line}`;
    const named = EditorView.contentAttributes.of({ "aria-label": label });
    const extensions = [lineNumbers({ formatNumber }), COMMON, languageOf(listing), listener, named];
    view.current?.setState(EditorState.create({ doc: rows.map(({ text }) => text).join("\n"), extensions }));
    view.current?.scrollDOM.scrollTo(0, 0);
  }, [listing, label]);

  useLayoutEffect(() => view.current?.dispatch({ effects: setMarks.of(marks) }), [listing, label, marks]);

  useLayoutEffect(() => {
    if (view.current && reveal) bringIntoSight(view.current, reveal.row);
  }, [listing, reveal]);

  return <div class="code" ref={holder} />;
}
