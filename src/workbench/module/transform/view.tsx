/** Transforming by hand: the derivation so far, the program, and what can be done to the selected code. */
import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Applied } from "../../../transform/derivation/replay.ts";
import { shellWord } from "../../../verify/shell.ts";
import { decodeText } from "../../../wsl/decode-text.ts";
import type { Position } from "../../../wsl/positions.ts";
import { Selectable } from "../../model/selection.ts";
import type { Workshop } from "../../model/workshop.ts";
import { download, painted, recall, remember } from "../../parts/browser.ts";
import { Button, FileButton, messageOf, Problem } from "../../parts/controls.tsx";
import type { ViewProps } from "../focus.ts";
import { Menu } from "./menu.tsx";
import { Changes, ProgramPane } from "./program.tsx";
import { Steps } from "./steps.tsx";

const workKey = (): string => `work ${location.pathname}`;

/** Brings back the work of the last visit. Gives what is wrong with it, if the module has changed since. */
export function restoreWork(workshop: Workshop): string | undefined {
  const kept = recall(workKey());
  try {
    return kept ? workshop.load(kept, "Your earlier work") : undefined;
  } catch (error) {
    return messageOf(error);
  }
}

type Props = ViewProps & Readonly<{ workshop: Workshop; trouble: string | undefined }>;

/** The program that is shown: by its number, and either whole or as what the step before it changed. */
type Place = Readonly<{ number: number; changes: boolean }>;

export function TransformView({ module, point, workshop, trouble }: Props): JSX.Element {
  const [place, setPlace] = useState<Place>({ number: workshop.steps.length, changes: false });
  const [selected, setSelected] = useState<Position>();
  const [preview, setPreview] = useState<Applied>();
  const [problem, setProblem] = useState(trouble);
  const [awaited, setAwaited] = useState<number>();
  const [saved, setSaved] = useState(false);
  const program = workshop.programAt(place.number);
  const position = useMemo(() => selected && Selectable.of(program).nearest(selected), [program, selected]);
  const file = `${module.summary.name}.mine.derivation.json`;

  async function show(number: number, changes: boolean): Promise<void> {
    try {
      for (const needed of changes ? [number - 1, number] : [number]) {
        if (workshop.isAtHand(needed)) continue;
        setAwaited(number);
        await painted();
        workshop.programAt(needed);
      }
      setPlace({ number, changes });
      setSelected(undefined);
    } catch (error) {
      setProblem(messageOf(error));
    }
    setAwaited(undefined);
  }

  /** Makes a change to the derivation, which may give a problem to report. */
  function change(action: () => unknown): void {
    try {
      const said = action();
      const isKept = remember(workKey(), workshop.own.length > 0 ? workshop.print({ origins: false }) : "");
      const unkept = isKept ? undefined : "This browser keeps nothing for the page, so save before you leave.";
      setProblem(typeof said === "string" ? said : unkept);
    } catch (error) {
      setProblem(messageOf(error));
    }
    setPlace({ number: workshop.steps.length, changes: false });
    setPreview(undefined);
    setSaved(false);
  }

  const undo = (): void => change(() => workshop.undo());
  const redo = (): void => change(() => workshop.redo());
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const key = event.key.toLowerCase();
      const isTyping = (event.target as Element).matches("input, textarea");
      if (location.hash !== "#transform" || isTyping || !(event.ctrlKey || event.metaKey) || !"zy".includes(key))
        return;
      event.preventDefault();
      (key === "y" || event.shiftKey ? redo : undo)();
    }
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);

  function save(): void {
    download(file, workshop.print({ origins: true }));
    setSaved(true);
  }
  async function load(picked: File): Promise<void> {
    const bytes = new Uint8Array(await picked.arrayBuffer());
    change(() => workshop.load(decodeText(bytes, picked.name), picked.name));
  }

  const step = workshop.steps[place.number - 1];
  const folder = decodeURIComponent(location.pathname.replace(/\/[^/]*$/, "").replace(/^\/(?=\w:)/, ""));
  return (
    <div class="pane">
      <Problem>{problem}</Problem>
      {saved && (
        <p class="notice" role="status">
          Saved. To check every step, with the prover:{" "}
          <code>
            unspool replay {file} --from {shellWord(folder)}
          </code>
          {workshop.steps.some(({ evidence }) => evidence === "unproved") && (
            <>
              . Add <code>--record FILE</code>, and load that file, to see the proofs here.
            </>
          )}
        </p>
      )}
      <div class="split three">
        <section class="pane" aria-label="Derivation">
          <header class="bar">
            <Button look="quiet" disabled={!workshop.canUndo} onClick={undo}>
              Undo
            </Button>
            <Button look="quiet" disabled={!workshop.canRedo} onClick={redo}>
              Redo
            </Button>
            <span class="end" />
            <FileButton title="Load" onFile={load} />
            <Button onClick={save}>Save</Button>
          </header>
          <Steps
            workshop={workshop}
            current={place.number}
            awaited={awaited}
            onChoose={(number) => show(number, number > 0 && number < workshop.steps.length)}
          />
        </section>
        <section class="pane" aria-label="Program">
          {preview ? (
            <Changes title={`Preview of ${preview.step.name}`} before={program} after={preview.program} />
          ) : place.changes && step ? (
            <Changes
              title={`Step ${place.number}: ${step.name}`}
              before={workshop.programAt(place.number - 1)}
              after={program}
            >
              <Button onClick={() => show(place.number, false)}>Show the program</Button>
            </Changes>
          ) : (
            <ProgramPane program={program} position={position} onSelect={setSelected} point={point}>
              {step && (
                <Button look="quiet" onClick={() => show(place.number, true)}>
                  Show what step {place.number} changed
                </Button>
              )}
            </ProgramPane>
          )}
        </section>
        <Menu
          program={program}
          position={position}
          layout={module.layout}
          replaced={workshop.steps.length - place.number}
          onPreview={setPreview}
          onApply={(applied) => change(() => workshop.add(place.number, applied))}
        />
      </div>
    </div>
  );
}
