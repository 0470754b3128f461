/** The assembler's directives, and what each does in the first pass. */
import type { SourceStatement } from "../source/statement.ts";
import { ONE } from "./context.ts";
import { defineConstants, defineExternals, defineLength, equate, placeChannelCommand } from "./definitions.ts";
import { conditionalNoOperation, locationCounter, origin, startSection } from "./origins.ts";
import type { Placer } from "./placer.ts";

type Place = (source: SourceStatement, placer: Placer) => void;
export type Directive = Readonly<{ takesOperands: boolean; place: Place }>;

/** For those that act in the second pass, or only on IBM's listing and object file. */
const record: Place = (source, placer) => placer.directive(source);

/** USING may name the location counter, so there must be one. */
const recordInSection: Place = (source, placer) => {
  placer.use(placer.counter);
  placer.directive(source);
};

const literalOrigin: Place = (source, placer) => {
  placer.counter.align(8);
  placer.context.label(source, { value: placer.counter.here, length: ONE, type: "U" });
  placer.directive(source);
  placer.flushLiterals(source.line);
};

const externalDummy: Place = (source, placer) => {
  const { counter } = placer;
  startSection("dummy")(source, placer);
  defineConstants({ ...source, label: "" }, placer);
  placer.use(counter);
};

const rows: readonly (readonly [names: string, takesOperands: boolean, place: Place])[] = [
  ["DC DS", true, defineConstants],
  ["EQU", true, equate],
  ["CCW CCW0 CCW1", true, placeChannelCommand],
  ["CXD", false, defineLength],
  ["DXD", true, externalDummy],
  ["EXTRN WXTRN", true, defineExternals],
  ["START", true, startSection("control")],
  ["CSECT RSECT", false, startSection("control")],
  ["DSECT", false, startSection("dummy")],
  ["COM", false, startSection("common")],
  ["LOCTR", false, locationCounter],
  ["ORG", true, origin],
  ["CNOP", true, conditionalNoOperation],
  ["LTORG", false, literalOrigin],
  ["USING", true, recordInSection],
  ["DROP PUSH POP ENTRY AMODE ALIAS END", true, record],
  ["RMODE CATTR XATTR ACONTROL ADATA EXITCTL PUNCH ISEQ PRINT TITLE SPACE CEJECT", true, record],
  ["EJECT", false, record],
];

export const directives: ReadonlyMap<string, Directive> = new Map(
  rows.flatMap(([names, takesOperands, place]) =>
    names.split(" ").map((name) => [name, { takesOperands, place }] as const),
  ),
);
