/** One level of the module, with the counterparts of the lines in focus marked. */
import type { ComponentChildren, JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { counterparts, type Listing, lineSpan } from "../model/listing.ts";
import { type Shown, TITLES } from "../model/opened.ts";
import { Code, type Mark } from "../parts/code.tsx";
import { Button, counted, Empty, Guard, sentence, Tabs } from "../parts/controls.tsx";
import type { ViewProps } from "./focus.ts";
import { Specification } from "./specification.tsx";

type Props = ViewProps & Readonly<{ label: string; first: Shown }>;

export function LevelPane({ label, first, ...props }: Props): JSX.Element {
  const [level, setLevel] = useState(first);
  const { module } = props;
  const options = Object.entries(TITLES).map(([key, title]) => {
    const value = key as Shown;
    return { value, title, absent: !module.has(value) };
  });
  return (
    <section class="pane" aria-label={label}>
      <header class="bar">
        <Tabs label="Level" options={options} value={level} onChange={setLevel} />
      </header>
      <Guard key={level}>
        {!module.has(level) ? (
          <Absent {...props} level={level} />
        ) : level === "spec" ? (
          <SpecLevel {...props} />
        ) : (
          <LinkedCode {...props} level={level} />
        )}
      </Guard>
    </section>
  );
}

function SpecLevel(props: ViewProps): JSX.Element {
  const [isTypeset, setTypeset] = useState(true);
  const tools = (
    <Button look="quiet" onClick={() => setTypeset(!isTypeset)}>
      {isTypeset ? "Show as WSL" : "Show typeset"}
    </Button>
  );
  return isTypeset ? <Specification {...props} tools={tools} /> : <LinkedCode {...props} level="spec" tools={tools} />;
}

function Absent({ module, point, level }: ViewProps & Readonly<{ level: Shown }>): JSX.Element {
  const title = `There is no ${level === "c" ? "C" : TITLES[level].replace(/^./, (letter) => letter.toLowerCase())}`;
  const obstacle = level === "spec" ? module.summary.specObstacle : undefined;
  if (obstacle)
    return (
      <Empty title={title}>
        {sentence(obstacle.message)}.{" "}
        {obstacle.line > 0 && (
          <Button look="link" onClick={() => point([obstacle.line])}>
            Show line {obstacle.line}
          </Button>
        )}
      </Empty>
    );
  return (
    <Empty title={title}>
      Either <code>lift --to</code> stopped at an earlier level, or {module.summary.name} could not be taken this far.{" "}
      <a href="#findings">Findings</a> says what stood in the way.
    </Empty>
  );
}

type CodeProps = ViewProps & Readonly<{ level: Shown; tools?: ComponentChildren }>;

function LinkedCode({ module, focus, point, level, tools }: CodeProps): JSX.Element {
  const listing = module.listing(level) as Listing;
  const find = useRef<(() => void) | undefined>(undefined);
  const [visit, setVisit] = useState({ focus, turn: -1 });
  const rows = useMemo(() => counterparts(listing, focus.lines), [listing, focus]);
  const marks = useMemo(() => rows.map((row): Mark => ({ row, as: "marked" })), [rows]);
  const starts = useMemo(() => rows.filter((row, index) => rows[index - 1] !== row - 1), [rows]);
  const turn = visit.focus === focus && visit.turn >= 0 ? visit.turn : undefined;
  const reveal = useMemo(() => {
    const row = turn === undefined && focus.by === find ? undefined : starts[turn ?? 0];
    return row === undefined ? undefined : { row };
  }, [focus, starts, turn]);

  const step = (by: number): void => setVisit({ focus, turn: ((turn ?? 0) + by + starts.length) % starts.length });
  const onChoose = (from: number, to: number): void =>
    point(
      listing.rows.slice(from, to + 1).flatMap(({ origin }) => origin),
      find,
    );
  return (
    <>
      <Code label={TITLES[level]} {...{ listing, marks, reveal, onChoose, find }} />
      <footer class="bar">
        <span class="hint" role="status">
          {focus.lines.size === 0
            ? module.fileOf(level).split(/[\\/]/).at(-1)
            : rows.length === 0
              ? `Nothing here stands for ${lineSpan(focus.lines)} of the source`
              : `${counted(rows.length, "line")} marked${starts.length > 1 ? `, in ${starts.length} places` : ""}`}
        </span>
        {starts.length > 1 && (
          <Button look="quiet" label="Previous place" onClick={() => step(-1)}>
            ↑
          </Button>
        )}
        {starts.length > 1 && (
          <Button look="quiet" label="Next place" onClick={() => step(1)}>
            ↓
          </Button>
        )}
        {tools}
        <Button look="quiet" onClick={() => find.current?.()}>
          Find
        </Button>
      </footer>
    </>
  );
}
