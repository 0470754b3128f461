/** What the loader and the Makefile are told of a module. */
import type { Lifted } from "../../../analysis/lifted.ts";
import type { Block, Expr, Term } from "../../../wsl/ast.ts";
import { codePage } from "../../../wsl/code-page.ts";
import type { Field } from "../../../wsl/layout.ts";
import { forEachStatement, termsOf } from "../../../wsl/statements.ts";
import { forEachTerm } from "../../../wsl/terms.ts";
import { indented, type Part, quoted, remark } from "../text.ts";

/** The Makefile spells it the same way. */
export const moduleSymbol = (name: string): string =>
  `module_${name.replace(/\W/g, (character) => `_${character.charCodeAt(0).toString(16)}`)}`;

function table(type: string, name: string, rows: readonly string[]): Part[] {
  return rows.length === 0 ? [] : [`static const ${type} ${name}[] = {`, indented([rows, "{0},"]), "};"];
}

export function descriptor(lifted: Lifted, name: string, run: string): Part[] {
  const { layout, size } = lifted;
  const entries = layout.entries.map(({ name, offset, data = false }) => `{${quoted(name)}, ${offset}, ${data}},`);
  const constants = layout.relocations.map(({ offset, length, sign, external, weak }) => {
    const facts = [
      external !== undefined && `.external = ${quoted(external)}`,
      sign < 0 && ".subtracts = true",
      weak && ".weak = true",
    ];
    const field = lifted.fieldAt(offset);
    return `{${[`.offset = ${offset}, .length = ${length}`, ...facts].filter(Boolean).join(", ")}},${field ? ` ${remark(`in ${field.name}`)}` : ""}`;
  });
  const lengths = layout.files.flatMap(({ offset, recordLength, lengthAssumed, ddname }) =>
    lengthAssumed ? `{${offset}, ${recordLength}}, ${remark(ddname)}` : [],
  );
  const members = [
    `.file = ${quoted(`${name}.c`)},`,
    `.amode = ${layout.amode},`,
    `.code_page = ${Number(layout.codePage)},`,
    `.size = ${size},`,
    ".initialise = initialise,",
    `.run = ${run},`,
    ".entries = entries,",
    constants.length > 0 ? ".address_constants = address_constants," : [],
    lengths.length > 0 ? ".assumed_lengths = assumed_lengths," : [],
  ];
  return [
    `static const Entry entries[] = {${[...entries, "{0}"].join(" ")}};`,
    table("AddressConstant", "address_constants", constants),
    table("AssumedLength", "assumed_lengths", lengths),
    [`const Module ${moduleSymbol(name)} = {`, indented(members), "};"],
  ];
}

const MODULE_NAME = /^[A-Z@#$][\w@#$]*$/i;
const NAMING_SERVICES = new Set(["call", "link", "load"]);

/** The names that a module calls. If it finds one in storage, any name that it holds may be meant. */
export function calledNames(program: Block, lifted: Lifted): string[] {
  const { layout } = lifted;
  const named = layout.relocations.flatMap(({ external, weak }) => (external === undefined || weak ? [] : external));
  const literals: string[] = [];
  let isComputed = false;
  const note = (name: Expr | undefined, mayBeAddress: boolean): void => {
    if (name?.kind === "string") named.push(name.value);
    else isComputed ||= !mayBeAddress;
  };
  const visit = (term: Term): void => {
    if (term.kind === "string") literals.push(term.value);
    if (term.kind === "external" && term.name === "entry_address") note(term.args[0], false);
  };
  forEachStatement(program, (stmt) => {
    if (stmt.kind === "service" && NAMING_SERVICES.has(stmt.name)) note(stmt.args[0], stmt.name === "call");
    for (const term of termsOf(stmt)) forEachTerm(term, visit);
  });
  const held = isComputed
    ? [...literals.filter(({ length }) => length === 8), ...layout.fields.flatMap((field) => namesIn(lifted, field, 0))]
    : [];
  const own = new Set(layout.entries.map(({ name }) => name));
  return [...new Set([...named, ...held].map((name) => name.trimEnd()))].filter(
    (name) => MODULE_NAME.test(name) && !own.has(name),
  );
}

function namesIn(lifted: Lifted, field: Field, base: number): string[] {
  const start = base + field.offset;
  const inner = (field.fields ?? []).flatMap((member) => namesIn(lifted, member, start));
  if (field.length !== 8 || !field.initialised) return inner;
  const { decode } = codePage(lifted.layout.codePage);
  return Array.from({ length: field.count ?? 1 }, (_, index) => decode(lifted.initial(start + 8 * index, 8)));
}
