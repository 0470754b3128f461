/** The module in pictures, beside its code. */
import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Layout } from "../../wsl/layout.ts";
import type { Diagram } from "../model/diagram.ts";
import { actionDiagram, callDiagram, flowchart, outlineDiagram } from "../model/flow-diagrams.ts";
import { meets } from "../model/listing.ts";
import type { Routine } from "../model/routines.ts";
import { Empty, Guard, Select, Tabs } from "../parts/controls.tsx";
import { Graph } from "../parts/graph.tsx";
import type { ViewProps } from "./focus.ts";
import { LevelPane } from "./level-pane.tsx";
import { MetricsChart } from "./metrics-chart.tsx";
import { RecordPicture } from "./record-picture.tsx";

const PICTURES = [
  { value: "flow", title: "Before and after", Picture: BeforeAndAfter },
  { value: "flowcharts", title: "Flowcharts", Picture: Flowcharts },
  { value: "calls", title: "Calls", Picture: Calls },
  { value: "records", title: "Records", Picture: Records },
  { value: "metrics", title: "Metrics", Picture: MetricsChart },
] as const;

export function PicturesView(props: ViewProps): JSX.Element {
  const [kind, setKind] = useState<(typeof PICTURES)[number]["value"]>("flow");
  const { Picture } = PICTURES.find(({ value }) => value === kind) ?? PICTURES[0];
  return (
    <div class="split wide-left">
      <section class="pane" aria-label="Pictures">
        <header class="bar">
          <Tabs label="Picture" options={PICTURES} value={kind} onChange={setKind} />
        </header>
        <Guard key={kind}>
          <Picture {...props} />
        </Guard>
      </section>
      <LevelPane {...props} label="Code" first="assembler" />
    </div>
  );
}

type LinkedProps = ViewProps & Readonly<{ name: string; diagram: Diagram; caption?: string; direction?: "LR" }>;

function LinkedGraph({ module, focus, point, name, ...rest }: LinkedProps): JSX.Element {
  return (
    <Graph
      {...rest}
      name={`${module.summary.name} ${name}`}
      isMarked={({ origin }) => meets(origin, focus.lines)}
      onChoose={({ origin }) => point(origin)}
    />
  );
}

const Titled = ({
  title,
  children,
}: Readonly<{ title: ComponentChildren; children: ComponentChildren }>): JSX.Element => (
  <div class="titled">
    <div class="title">{title}</div>
    {children}
  </div>
);

const UNSTRUCTURED = <Empty title="There is no structured WSL">This picture is drawn from it.</Empty>;

function BeforeAndAfter(props: ViewProps): JSX.Element {
  const { module } = props;
  const before = module.once("before", () => actionDiagram(module.program("raw") ?? []));
  const after = module.has("structured") && module.once("after", () => outlineDiagram(module.routines));
  return (
    <div class="split">
      <Titled title="Raw: actions and jumps">
        <LinkedGraph {...props} name="flow before" diagram={before} />
      </Titled>
      <Titled title="Structured: blocks, by source line">
        {after ? <LinkedGraph {...props} name="flow after" diagram={after} /> : UNSTRUCTURED}
      </Titled>
    </div>
  );
}

/** The item that the user picked; or, when the focus has since moved into another, that one. */
function useFollowing<T extends Readonly<{ name: string }>>(
  items: readonly T[],
  { focus }: ViewProps,
  holds: (item: T) => boolean,
): readonly [T | undefined, JSX.Element] {
  const [picked, setPicked] = useState<Readonly<{ name?: string; focus?: object }>>({});
  const last = items.find(({ name }) => name === picked.name);
  const item = (picked.focus === focus || (last && holds(last)) ? last : (items.find(holds) ?? last)) ?? items[0];
  if (item !== last) setPicked({ name: item?.name, focus });
  const options = items.map(({ name }) => ({ value: name, title: name }));
  return [
    item,
    <Select
      key="which"
      label="Which to draw"
      options={options}
      value={item?.name ?? ""}
      onChange={(name) => setPicked({ name, focus })}
    />,
  ];
}

function Flowcharts(props: ViewProps): JSX.Element {
  const { module, focus } = props;
  const [routine, picker] = useFollowing(module.routines, props, ({ lines }) => meets(lines, focus.lines));
  const diagram = useMemo(() => flowchart(routine as Routine, "full"), [routine]);
  if (!module.has("structured")) return UNSTRUCTURED;
  return (
    <Titled title={picker}>
      <LinkedGraph
        {...props}
        name={`flowchart ${routine?.name}`}
        diagram={diagram}
        caption="Drag to pan, scroll to zoom, click to see the code."
      />
    </Titled>
  );
}

function Calls(props: ViewProps): JSX.Element {
  const { module } = props;
  if (!module.has("structured")) return UNSTRUCTURED;
  const diagram = module.once("calls", () => callDiagram(module.routines));
  return (
    <LinkedGraph
      {...props}
      name="calls"
      diagram={diagram}
      direction="LR"
      caption="Procedures; other modules are dashed."
    />
  );
}

function Records(props: ViewProps): JSX.Element {
  const { fields, records, image } = props.module.layout as Layout;
  const all = useMemo(() => {
    const storage = { name: "all storage", offset: 0, length: image.length / 2, fields };
    return [...fields.filter((field) => field.fields), ...records, ...(fields.length > 0 ? [storage] : [])];
  }, [fields, records, image]);
  const [record, picker] = useFollowing(all, props, () => false);
  if (!record) return <Empty title="The module declares no fields" />;
  return (
    <Titled title={picker}>
      <RecordPicture {...props} record={record} isMapped={records.includes(record as never)} />
    </Titled>
  );
}
