/** The specification for a reader: in English, in mathematical notation, with its preconditions and its evidence. */
import katex from "katex";
import "katex/dist/katex.min.css";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { englishOf } from "../../emit/english/index.ts";
import { latexOf } from "../../emit/latex.ts";
import type { Origin } from "../../wsl/ast.ts";
import { meets } from "../model/listing.ts";
import { Badge, sentence } from "../parts/controls.tsx";
import { Evidence } from "./evidence.tsx";
import type { ViewProps } from "./focus.ts";
import { Notes } from "./notes.tsx";

const KINDS = { closed: "closed form", fold: "with an explicit fold", none: "" } as const;

export function Specification({ tools, ...props }: ViewProps & Readonly<{ tools: ComponentChildren }>): JSX.Element {
  const { module, focus, point } = props;
  const { sentences, formulas } = useMemo(() => {
    const spec = module.program("spec") ?? [];
    const { formats, records } = module.specification;
    return { sentences: englishOf(spec, formats, records), formulas: latexOf(spec) };
  }, [module]);
  const sheet = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (focus.by !== sheet) sheet.current?.querySelector(".marked")?.scrollIntoView({ block: "nearest" });
  }, [focus]);

  const linked = (origin: Origin, key: number, content: ComponentChildren): JSX.Element => (
    <li key={key}>
      <button
        type="button"
        class={`row part ${meets(origin, focus.lines) ? "marked" : ""}`}
        disabled={origin.length === 0}
        onClick={() => point(origin, sheet)}
      >
        {content}
      </button>
    </li>
  );
  const { steps, evidence } = module.contents.proof ?? {};
  return (
    <>
      <div class="scroll" ref={sheet}>
        <section class="group">
          <h2>In notation</h2>
          <ul class="rows">
            {formulas.map(({ latex, origin }, index) => linked(origin, index, <Formula latex={latex} />))}
          </ul>
          <p class="hint">
            <Formula latex="f * L" /> applies <Formula latex="f" /> to each item of a list,{" "}
            <Formula latex="{+}\,/\,L" /> is its sum, <Formula latex="\ell(L)" /> its length, and{" "}
            <Formula latex="{+}\mkern-8mu{+}" /> joins lists.
          </p>
        </section>
        <section class="group">
          <h2>In English</h2>
          <ul class="rows">
            {sentences.map(({ text, origin, depth }, index) =>
              linked(
                origin,
                index,
                <span class={depth > 0 ? "point" : undefined} style={{ marginLeft: `${18 * depth}px` }}>
                  {text}
                </span>,
              ),
            )}
          </ul>
        </section>
        <Notes
          {...props}
          point={(lines) => point(lines, sheet)}
          title="Preconditions"
          about="It holds for input that meets these."
          notes={module.summary.preconditions}
        />
        <section class="group">
          <h2>Evidence</h2>
          <p class="hint">The steps from the structured WSL to the specification.</p>
          <ol class="rows">
            {steps?.map(({ rule, claim, evidence }, index) => (
              <li key={index} class="row note">
                <Evidence kind={evidence} />
                <span>{sentence(claim)}</span>
                <code class="hint">{rule}</code>
              </li>
            ))}
          </ol>
        </section>
      </div>
      <footer class="bar">
        <span class="hint">
          <Badge>{KINDS[module.summary.spec]}</Badge>{" "}
          {evidence && (
            <>
              weakest evidence: <Evidence kind={evidence} />
            </>
          )}
        </span>
        {tools}
      </footer>
    </>
  );
}

/** KaTeX builds the elements itself, and with `trust` off no formula can make a link or an image. */
function Formula({ latex }: Readonly<{ latex: string }>): JSX.Element {
  const holder = useRef<HTMLSpanElement>(null);
  useLayoutEffect(
    () => katex.render(latex, holder.current as HTMLElement, { throwOnError: false, strict: false, trust: false }),
    [latex],
  );
  return <span class="formula" ref={holder} />;
}
