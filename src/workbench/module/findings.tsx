/** What was found, what was taken on trust, and what was missing. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Note } from "../../wsl/note.ts";
import { counted, Filter, matches } from "../parts/controls.tsx";
import type { ViewProps } from "./focus.ts";
import { LevelPane } from "./level-pane.tsx";
import { Notes } from "./notes.tsx";

export function FindingsView(props: ViewProps): JSX.Element {
  const [filter, setFilter] = useState("");
  const { findings, assumptions, preconditions, missing } = props.module.summary;
  const wanted = (notes: readonly Note[]): Note[] =>
    notes.filter(({ code, message }) => matches(filter, code, message));
  return (
    <div class="split">
      <section class="pane" aria-label="Notes">
        <header class="bar">
          <Filter label="Filter by text or code" value={filter} onChange={setFilter} />
        </header>
        <div class="scroll">
          {missing.length > 0 && (
            <section class="group">
              <h2>Missing macros and COPY members</h2>
              <p class="hint">
                Give their folders to <code>lift</code> with <code>--maclib</code>.
              </p>
              <p class="chips">
                {missing.map(({ member, uses }) => (
                  <span key={member} class="chip">
                    {member} <span class="hint">{counted(uses, "use")}</span>
                  </span>
                ))}
              </p>
            </section>
          )}
          <Notes
            {...props}
            title="Findings"
            about="What could not be modelled, or deserves a look."
            notes={wanted(findings)}
          />
          <Notes
            {...props}
            title="Assumptions"
            about="What the translation takes on trust."
            notes={wanted(assumptions)}
          />
          {preconditions.length > 0 && (
            <Notes
              {...props}
              title="Preconditions"
              about="What the specification needs of the input."
              notes={wanted(preconditions)}
            />
          )}
        </div>
      </section>
      <LevelPane {...props} label="Code" first="assembler" />
    </div>
  );
}
