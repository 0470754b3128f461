/** The overview of all the modules in a folder. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { OverviewContents } from "../contents.ts";
import { Estate } from "../model/estate.ts";
import { Badge, counted, figure, STATUS_TONES } from "../parts/controls.tsx";
import { Frame } from "../parts/frame.tsx";
import { CallsView } from "./calls.tsx";
import { ModuleTable } from "./modules.tsx";
import { DataSetsView, MissingView } from "./shared-things.tsx";

export function OverviewPage({ contents }: Readonly<{ contents: OverviewContents }>): JSX.Element {
  const { modules, missing } = contents;
  const estate = useMemo(() => new Estate(modules), [modules]);
  const views = [
    { value: "modules", title: "Modules", count: modules.length, show: () => <ModuleTable estate={estate} /> },
    { value: "calls", title: "Calls", count: estate.calls.edges.length, show: () => <CallsView estate={estate} /> },
    {
      value: "data-sets",
      title: "Data sets",
      count: estate.dataSets.length,
      show: () => <DataSetsView estate={estate} />,
    },
    {
      value: "missing",
      title: "Missing macros",
      count: missing.length,
      show: () => <MissingView estate={estate} missing={missing} />,
    },
  ];
  const facts = (
    <>
      <span>
        {counted(
          modules.reduce((sum, { lines }) => sum + lines, 0),
          "line",
        )}
      </span>
      {Object.entries(STATUS_TONES).map(([status, tone]) => {
        const count = modules.filter((module) => module.status === status).length;
        return (
          count > 0 && (
            <Badge key={status} tone={tone}>
              {figure(count)} {status}
            </Badge>
          )
        );
      })}
    </>
  );
  return <Frame heading={<h1>Unspool</h1>} facts={facts} views={views} />;
}
