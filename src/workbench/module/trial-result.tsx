/** What a run did, and whether two runs agree. */
import type { JSX } from "preact";
import { codePage } from "../../wsl/code-page.ts";
import { hexOf } from "../../wsl/hex.ts";
import { CONSOLE, describeEnding, differenceOf, type Outcome } from "../model/trial.ts";
import { Badge, counted, Empty, sentence, useFirst } from "../parts/controls.tsx";

type Props = Readonly<{ outcome: Outcome | undefined; other: Outcome | undefined; page: string | undefined }>;

export function Result({ outcome, other, page }: Props): JSX.Element {
  if (!outcome) return <Empty title="Not run yet">Its records, console lines and return code will show here.</Empty>;
  const { ending, where, notes, streams } = outcome;
  return (
    <div class="scroll">
      <section class="group">
        <Badge tone={ending.kind === "return" ? "plain" : "bad"}>{describeEnding(ending)}</Badge>
        {ending.kind !== "return" && (
          <p>
            {sentence(ending.message)}
            {where && ` (running ${where.split(/[\\/]/).at(-1)})`}
          </p>
        )}
        {notes.map((note) => (
          <p key={note} class="hint">
            {sentence(note)}
          </p>
        ))}
      </section>
      {Array.from(streams, ([name, records]) => (
        <Stream key={name} name={name} records={records} others={other?.streams.get(name) ?? []} page={page} />
      ))}
    </div>
  );
}

type StreamProps = Readonly<{
  name: string;
  records: readonly string[];
  others: readonly string[];
  page: string | undefined;
}>;

function Stream({ name, records, others, page }: StreamProps): JSX.Element {
  const [shown, more] = useFirst(records, 500);
  const texts = shown.map((record) => codePage(page).decode(record));
  const isBinary = texts.some((text) => /\p{Cc}/u.test(text));
  return (
    <section class="group">
      <h2>
        {name} <span class="count">{counted(records.length, name === CONSOLE ? "line" : "record")}</span>
      </h2>
      {shown.length > 0 && (
        <ol class="records">
          {shown.map((record, index) => (
            <li key={index} class={record === others[index] ? undefined : "differs"}>
              {texts[index]?.replace(/\p{Cc}/gu, "·").trimEnd() || " "}
              {isBinary && <div class="hint">{Array.from(record, hexOf).join(" ")}</div>}
            </li>
          ))}
        </ol>
      )}
      {more}
    </section>
  );
}

export function Verdict({ outcomes }: Readonly<{ outcomes: readonly Outcome[] | "running" | undefined }>): JSX.Element {
  const [tone, text] = judged(outcomes);
  return (
    <footer class={`bar verdict ${tone}`}>
      <span role="status">{text}</span>
    </footer>
  );
}

function judged(outcomes: readonly Outcome[] | "running" | undefined): readonly [tone: string, text: string] {
  if (outcomes === "running") return ["hint", "Running…"];
  const [left, right] = outcomes ?? [];
  if (!left || !right) return ["hint", "The C does not run in a page: unspool verify compares it with the original."];
  if ([left, right].some(({ ending }) => ending.kind === "failure"))
    return ["warn", "A run could not go on, so the two cannot be compared."];
  const difference = differenceOf(left, right);
  return difference ? ["bad", `${difference}.`] : ["good", "Both behave the same on this input."];
}
