/** The steps of the derivation, each with its evidence. */
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { CheckedStep } from "../../../transform/step.ts";
import type { Workshop } from "../../model/workshop.ts";
import { sentence } from "../../parts/controls.tsx";
import { Evidence } from "../evidence.tsx";

type Props = Readonly<{
  workshop: Workshop;
  current: number;
  awaited: number | undefined;
  onChoose: (number: number) => void;
}>;

export function Steps({ workshop, current, awaited, onChoose }: Props): JSX.Element {
  const { steps, base, automatic } = workshop;
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(
    () => list.current?.querySelector("[aria-current=true]")?.parentElement?.scrollIntoView({ block: "center" }),
    [steps.length],
  );

  const row = (step: CheckedStep | undefined, number: number): JSX.Element => (
    <li key={number}>
      <button type="button" class="row step" aria-current={number === current} onClick={() => onChoose(number)}>
        <span class="where">{number || ""}</span>
        <span class="title">{step ? step.name.replaceAll("_", " ") : "Raw WSL"}</span>
        {number === awaited ? <span class="hint">working…</span> : step && <Evidence kind={step.evidence} />}
      </button>
      {step && number === current && <Grounds step={step} />}
    </li>
  );
  const rows = [undefined, ...steps].map(row);
  return (
    <div class="scroll" ref={list}>
      <h2 class="label">Automatic{base < automatic.length && `: the first ${base} of ${automatic.length}`}</h2>
      <ol class="rows">{rows.slice(0, base + 1)}</ol>
      <h2 class="label">Yours</h2>
      <ol class="rows" aria-label="Your steps">
        {rows.slice(base + 1)}
      </ol>
      {steps.length === base && <p class="hint inset">None yet. Select a statement, and choose a transformation.</p>}
    </div>
  );
}

function Grounds({
  step: { relation, position, data, evidence, assumptions },
}: Readonly<{ step: CheckedStep }>): JSX.Element {
  return (
    <div class="grounds hint">
      <p>
        {sentence(`an ${relation}`.replace("an r", "a r"))},{" "}
        {position.length > 0 ? `at ${position}` : "of the whole program"}.
      </p>
      {evidence === "unproved" && (
        <p>
          Save the derivation, and have <code>replay</code> prove it.
        </p>
      )}
      {evidence === "proved" && (
        <p>
          So the loaded file says; only <code>replay</code> can check that.
        </p>
      )}
      {data && <pre>{data}</pre>}
      {assumptions.slice(0, 3).map(({ message }, index) => (
        <p key={index}>Assuming that {message}.</p>
      ))}
      {assumptions.length > 3 && <p>And {assumptions.length - 3} more assumptions.</p>}
    </div>
  );
}
