/** The operations that the expander carries out itself, besides those that declare, set and branch. */
import type { Written } from "../source/cards.ts";
import { splitOperands } from "../source/operands.ts";
import { setterOf } from "./conditional.ts";
import { arithmetic, character } from "./evaluate.ts";
import { Fault } from "./fault.ts";
import type { Frame } from "./frame.ts";
import type { Input } from "./input.ts";
import type { Members } from "./members.ts";
import type { Operations } from "./operations.ts";
import type { Output } from "./output.ts";
import { readDefinition } from "./script.ts";
import { Parser } from "./syntax.ts";

/** The parts of the expander that these operations work on. */
export type Controlled = Readonly<{
  input: Input;
  output: Output;
  members: Members;
  operations: Operations;
  enter(frame: Frame): void;
}>;

type Control = (written: Written, frame: Frame, expander: Controlled) => void;

const define: Control = (_, frame, { input, members, operations }) => {
  const statements = members.withCopies(input.rest());
  operations.define(readDefinition(() => (frame.inMacro ? frame.statements.next() : statements.next().value)));
};

const leave: Control = ({ operation }, frame) => {
  if (!frame.inMacro) throw new Fault("outside-macro", `${operation} is outside a macro definition`);
  frame.done = true;
};

const limitBranches: Control = ({ operands }, frame) => {
  frame.branchesLeft = arithmetic(new Parser(operands).expression(), frame.scope);
};

const readCard: Control = (written, { scope }, { input }) => {
  setterOf(written)(scope, "C", [/^CLOCK[BD]/i.test(written.operands) ? "00000000" : input.nextCard()]);
};

const insertCard: Control = (written, frame, { input }) => {
  const card = character(new Parser(written.operands).expression(), frame.scope).replaceAll("&&", "&");
  input.insert(card, /,FRONT$/i.test(frame.field(written, "operands")));
};

const note: Control = (written, frame, { output }) => {
  const [first = "", second] = splitOperands(frame.field(written, "operands"));
  if (second === undefined || first === "*") return;
  const severity = first === "" ? 1 : arithmetic(new Parser(first).expression(), frame.scope);
  const message = second.replace(/^'|'$/g, "").replace(/(['&])\1/g, "$1");
  frame.severity = Math.max(frame.severity, severity);
  if (severity > 0) output.report(severity < 8 ? "warning" : "error", "mnote", message.trim());
};

const copy: Control = (written, frame, expander) => {
  const { input, output, members, operations } = expander;
  const statement = output.generate("COPY", written, frame);
  const name = statement.operands.toUpperCase();
  if (operations.copiesToolkit(name)) return;
  const member = members.script(name);
  if (!member) output.missing(statement, name, "COPY member");
  // In a macro, only a member that is named by a variable symbol is still to be copied.
  else if (frame.inMacro) expander.enter(frame.child(name, written, member));
  else input.copy(member, name, written);
};

const rename: Control = (written, frame, { output, operations }) => {
  const { label, operands } = output.generate("OPSYN", written, frame);
  operations.makeSynonym(label, splitOperands(operands)[0]?.toUpperCase() ?? "");
};

const skipCard: Control = (_, frame, { input }) => {
  if (frame.inMacro) frame.statements.next();
  else input.nextCard();
};

const callExternal: Control = ({ operation }) => {
  throw new Fault("external-function", `${operation} calls a program, which cannot be run here`);
};

const ignore: Control = () => {};

export const CONTROLS: ReadonlyMap<string, Control> = new Map(
  Object.entries({
    MACRO: define,
    MEND: leave,
    MEXIT: leave,
    ACTR: limitBranches,
    AREAD: readCard,
    AINSERT: insertCard,
    MNOTE: note,
    COPY: copy,
    OPSYN: rename,
    REPRO: skipCard,
    SETAF: callExternal,
    SETCF: callExternal,
    ANOP: ignore,
    AEJECT: ignore,
    ASPACE: ignore,
    MHELP: ignore,
    ICTL: ignore,
  }),
);
