/** Two levels run on the same input, next to each other. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Program } from "../../machine/system/program.ts";
import { InputError } from "../../wsl/note.ts";
import { packedIn } from "../html.ts";
import { Opened, TITLES } from "../model/opened.ts";
import { type Input, type Outcome, programAt, type Runnable, tryOut } from "../model/trial.ts";
import { unpack } from "../model/unpack.ts";
import type { Workshop } from "../model/workshop.ts";
import { painted } from "../parts/browser.ts";
import { Button, counted, FileButton, messageOf, type Option, Problem, Select } from "../parts/controls.tsx";
import { Result, Verdict } from "./trial-result.tsx";

type Side = Runnable | "edited";
type Props = Readonly<{ module: Opened; workshop: Workshop }>;

const RUNNABLE: readonly Runnable[] = ["assembler", "raw", "structured", "spec"];

export function TrialView({ module, workshop }: Props): JSX.Element {
  const [sides, setSides] = useState<readonly Side[]>(["assembler", module.best ?? "raw"]);
  const [given, setGiven] = useState<ReadonlyMap<string, string | Input>>(new Map());
  const [parm, setParm] = useState("");
  const [called, setCalled] = useState<readonly Opened[]>([]);
  const [outcomes, setOutcomes] = useState<readonly Outcome[] | "running">();
  const [problem, setProblem] = useState<string>();

  const modules = [module, ...called];
  const read = modules.flatMap(({ summary }) => summary.dataSets.filter(({ access }) => access.includes("read")));
  const ddnames = [...new Set(read.map(({ ddname }) => ddname))];
  const entries = modules.flatMap(({ summary }) => summary.entries);
  const wanted = [...new Set(modules.flatMap(({ summary }) => summary.calls))].filter(
    (name) => !entries.includes(name),
  );
  const options: Option<Side>[] = [
    ...RUNNABLE.map((value) => ({ value, title: TITLES[value], absent: !module.has(value) })),
    { value: "edited", title: "Your transformed WSL", absent: workshop.own.length === 0 },
  ];

  /** Results stand for what was given, so they go when that changes. */
  const changing =
    <T,>(set: (value: T) => void) =>
    (value: T): void => {
      set(value);
      setOutcomes(undefined);
    };

  function programsFor(side: Side): Program[] {
    const entry =
      side === "edited" ? programAt(module, module.best ?? "raw", workshop.result) : programAt(module, side);
    return [
      entry,
      ...called.map((other) => programAt(other, side === "assembler" || side === "raw" ? side : (other.best ?? "raw"))),
    ];
  }

  async function attempt(action: () => Promise<void>): Promise<void> {
    setProblem(undefined);
    await action().catch((error) => {
      setProblem(messageOf(error));
      setOutcomes(undefined);
    });
  }

  async function run(): Promise<void> {
    setOutcomes("running");
    await painted();
    const inputOf = (name: string, value: string | Input = ""): Input =>
      typeof value === "string" ? { name, bytes: new TextEncoder().encode(value) } : value;
    const inputs = new Map(ddnames.map((ddname) => [ddname, inputOf(ddname, given.get(ddname))]));
    const clock = new Date();
    setOutcomes(sides.map((side) => tryOut(programsFor(side), { inputs, parm, clock })));
  }

  async function addModule(file: File): Promise<void> {
    const packed = packedIn(await file.text());
    const contents = packed === undefined ? undefined : await unpack(packed);
    const other = contents?.kind === "module" ? new Opened(contents) : undefined;
    if (!other?.best) throw new InputError(`${file.name} is not the page of a module that was translated`);
    changing(setCalled)([...called.filter(({ summary }) => summary.name !== other.summary.name), other]);
  }

  const done = outcomes === "running" ? undefined : outcomes;
  return (
    <div class="split narrow-left">
      <section class="pane" aria-label="Input">
        <header class="bar">
          <h2>Input</h2>
          <span class="end" />
          <Button look="primary" disabled={outcomes === "running"} onClick={() => attempt(run)}>
            Run both
          </Button>
        </header>
        <div class="scroll form">
          <Problem>{problem}</Problem>
          {ddnames.length === 0 && <p class="hint">The module declares no data set for input.</p>}
          {ddnames.map((ddname) => (
            <Records
              key={ddname}
              ddname={ddname}
              value={given.get(ddname) ?? ""}
              length={module.layout?.files.find((file) => file.ddname === ddname)?.recordLength}
              onChange={(value) => changing(setGiven)(new Map(given).set(ddname, value))}
            />
          ))}
          <label class="labelled">
            <code>PARM</code>
            <input
              type="text"
              value={parm}
              spellcheck={false}
              onInput={(event) => changing(setParm)(event.currentTarget.value)}
            />
          </label>
          {module.summary.calls.length > 0 && (
            <div class="labelled">
              <header>
                <h3>Called modules</h3>
                <FileButton title="Add a page" onFile={(file) => attempt(() => addModule(file))} />
              </header>
              {called.length > 0 && <p>Added: {called.map(({ summary }) => summary.name).join(", ")}</p>}
              {wanted.length > 0 && (
                <p class="hint">To run calls of {wanted.join(", ")}, add the .html page of each module.</p>
              )}
            </div>
          )}
        </div>
      </section>
      <div class="pane">
        <div class="split">
          {sides.map((side, index) => (
            <section key={index} class="pane" aria-label={index === 0 ? "Left run" : "Right run"}>
              <header class="bar">
                <Select
                  label="Level to run"
                  options={options}
                  value={side}
                  onChange={(level) => changing(setSides)(sides.with(index, level))}
                />
              </header>
              <Result outcome={done?.[index]} other={done?.[1 - index]} page={module.layout?.codePage} />
            </section>
          ))}
        </div>
        <Verdict outcomes={outcomes} />
      </div>
    </div>
  );
}

type RecordsProps = Readonly<{
  ddname: string;
  length: number | undefined;
  value: string | Input;
  onChange: (value: string | Input) => void;
}>;

function Records({ ddname, length, value, onChange }: RecordsProps): JSX.Element {
  const pick = async (file: File): Promise<void> =>
    onChange({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) });
  return (
    <div class="labelled">
      <header>
        <code>{ddname}</code>
        <span class="hint">{length && `records of ${counted(length, "byte")}`}</span>
        <FileButton title="Pick a file" onFile={pick} />
      </header>
      {typeof value === "string" ? (
        <textarea
          aria-label={ddname}
          rows={12}
          wrap="off"
          spellcheck={false}
          value={value}
          placeholder={"Paste records, one to a line.\nOr pick a text file, or a .bin file\nof EBCDIC records."}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      ) : (
        <p class="picked">
          <span>
            {value.name} <span class="hint">{counted(value.bytes.length, "byte")}</span>
          </span>
          <Button look="quiet" onClick={() => onChange("")}>
            Remove
          </Button>
        </p>
      )}
    </div>
  );
}
