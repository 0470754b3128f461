/** A badge that names the evidence for a step, and explains the word. */
import type { JSX } from "preact";
import { Badge, type Tone } from "../parts/controls.tsx";

const MEANINGS = {
  law: ["plain", "A law of the catalogue, whose condition was checked"],
  proved: ["good", "Proved by Z3"],
  tested: ["warn", "Gave the same results on test inputs, which is no proof"],
  unproved: ["warn", "Needs the prover, which a page does not have. unspool replay proves it or refuses it."],
  assumed: ["bad", "Taken on trust"],
} as const satisfies Record<string, readonly [Tone, string]>;

export function Evidence({ kind }: Readonly<{ kind: keyof typeof MEANINGS }>): JSX.Element {
  const [tone, meaning] = MEANINGS[kind];
  return (
    <span title={meaning}>
      <Badge tone={tone}>{kind}</Badge>
    </span>
  );
}
