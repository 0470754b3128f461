/** The page of one module. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Opened } from "../model/opened.ts";
import { Workshop } from "../model/workshop.ts";
import { Badge, counted, Empty, STATUS_TONES } from "../parts/controls.tsx";
import { Frame, type View } from "../parts/frame.tsx";
import { FieldsView } from "./data.tsx";
import { FindingsView } from "./findings.tsx";
import type { Focus, ViewProps } from "./focus.ts";
import { LevelPane } from "./level-pane.tsx";
import { PicturesView } from "./pictures.tsx";
import { restoreWork, TransformView } from "./transform/view.tsx";
import { TrialView } from "./trial.tsx";

export function ModulePage({ module }: Readonly<{ module: Opened }>): JSX.Element {
  const [focus, setFocus] = useState<Focus>({ lines: new Set() });
  const props: ViewProps = { module, focus, point: (lines, by) => setFocus({ lines: new Set(lines), by }) };
  const { name, status, lines, findings, structured } = module.summary;
  const work = () =>
    module.once("work", () => {
      const workshop = new Workshop(module);
      return { workshop, trouble: restoreWork(workshop) };
    });

  const ofWsl = (value: string, title: string, show: () => JSX.Element): View => ({
    ...{ value, title, absent: !module.best },
    show: module.best
      ? show
      : () => <Empty title="There is no WSL">The module could not be translated. Findings says why.</Empty>,
  });
  const views: View[] = [
    {
      value: "code",
      title: "Code",
      show: () => (
        <div class="split">
          <LevelPane {...props} label="Left" first="assembler" />
          <LevelPane {...props} label="Right" first={module.best ?? "raw"} />
        </div>
      ),
    },
    ofWsl("pictures", "Pictures", () => <PicturesView {...props} />),
    ofWsl("data", "Data", () => <FieldsView {...props} />),
    { value: "findings", title: "Findings", count: findings.length, show: () => <FindingsView {...props} /> },
    ofWsl("transform", "Transform", () => <TransformView {...props} {...work()} />),
    ofWsl("run", "Try it", () => <TrialView module={module} workshop={work().workshop} />),
  ];
  const heading = (
    <>
      <a href="index.html">Modules</a>
      <span class="separator">/</span>
      <h1 title={module.summary.source}>{name}</h1>
    </>
  );
  const facts = (
    <>
      <span>{counted(lines, "line")}</span>
      {module.has("structured") && !structured && <Badge tone="warn">not fully structured</Badge>}
      <Badge tone={STATUS_TONES[status]}>{status}</Badge>
    </>
  );
  return <Frame heading={heading} facts={facts} views={views} />;
}
