/** A list of notes, each of which leads to its line. */
import type { ComponentChildren, JSX } from "preact";
import type { Note } from "../../wsl/note.ts";
import { figure, sentence, useFirst } from "../parts/controls.tsx";
import type { ViewProps } from "./focus.ts";

type Props = Pick<ViewProps, "focus" | "point"> &
  Readonly<{ title: string; about: ComponentChildren; notes: readonly Note[] }>;

export function Notes({ title, about, notes, focus, point }: Props): JSX.Element {
  const [shown, more] = useFirst(notes, 50);
  return (
    <section class="group">
      <h2>
        {title} <span class="count">{notes.length === 0 ? "none" : figure(notes.length)}</span>
      </h2>
      <p class="hint">{about}</p>
      <ul class="rows">
        {shown.map(({ code, line, message }, index) => (
          <li key={index}>
            <button
              type="button"
              class={`row note ${focus.lines.has(line) ? "marked" : ""}`}
              disabled={line === 0}
              onClick={() => point([line])}
            >
              <span class="where">{line > 0 ? `line ${line}` : "module"}</span>
              <span>{sentence(message)}</span>
              <code class="hint">{code}</code>
            </button>
          </li>
        ))}
      </ul>
      {more}
    </section>
  );
}
