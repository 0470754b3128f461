/**
 * A specification in mathematical notation: `f * L` maps, `+ / L` reduces, and ℓ is length. The WSL printer does the
 * bracketing and the line breaks, and its words are then set one by one. It all suits both LaTeX and KaTeX.
 */
import type { Block, Definition, Origin, Stmt, Term } from "../wsl/ast.ts";
import { operation, string, variable } from "../wsl/build.ts";
import type { Note } from "../wsl/note.ts";
import { print } from "../wsl/printer.ts";
import { isSkip, mapAllTerms } from "../wsl/statements.ts";
import { breakLines, hang, join } from "../wsl/syntax/phrase.ts";
import { BUILTINS, KEYWORDS, PREDICATES } from "../wsl/syntax/words.ts";
import { writeCall, writeTerm } from "../wsl/syntax/write-terms.ts";
import { rewriteTerm } from "../wsl/terms.ts";

/** One statement or definition, as a formula for display. */
export type Formula = Readonly<{ latex: string; origin: Origin }>;

export function latexOf(spec: Block): Formula[] {
  return formulasOf(
    mapAllTerms(spec, (term) => rewriteTerm(term, withListOperators)),
    0,
  );
}

export function latexDocument(name: string, spec: Block, preconditions: readonly Note[]): string {
  const items = preconditions.map(({ line, message }) => `\\item ${escaped(message)} (line~${line})`);
  return [
    "\\documentclass{article}",
    "\\usepackage{amsmath}",
    "\\usepackage[margin=15mm]{geometry}",
    "\\setlength{\\parindent}{0pt}",
    "\\begin{document}",
    `\\section*{Specification of ${escaped(name)}}`,
    "Here $f * L$ applies $f$ to each item of the list $L$, $+ / L$ is the sum of its items, $\\ell(L)$ is its length,",
    `and $${SYMBOLS.get("++")}$ joins lists or texts.\\par\\medskip`,
    "{\\small",
    ...latexOf(spec).map(({ latex }) => `$${latex}$\\par`),
    "}",
    ...(items.length > 0 ? ["\\subsection*{Preconditions}", "\\begin{itemize}", ...items, "\\end{itemize}"] : []),
    "\\end{document}",
    "",
  ].join("\n");
}

/** Map and reduce bind as `**` does, so they are printed as that, with a mark that tells them from it. */
function withListOperators(term: Term): Term {
  if (term.kind === "map") return operation("**", variable(`${term.name}∗`), term.list);
  if (term.kind === "reduce")
    return operation("**", variable(`${OPERATOR_NAMES.get(term.name) ?? term.name}∕`), term.list);
  const [items] = term.kind === "apply" && term.name === "sum" ? term.args : [];
  if (items) return withListOperators({ kind: "reduce", name: "+", list: items });
  if (term.kind === "string") return string(visible(term.value));
  if (term.kind !== "apply" || !TAKES_A_FUNCTION.has(term.name)) return term;
  const named = term.args.find((arg) => arg.kind === "string");
  return { ...term, args: term.args.map((arg) => (arg === named ? variable(named.value) : arg)) };
}

/** WSL gives these the name of a function as a string. */
const TAKES_A_FUNCTION = new Set(["filter", "split", "before", "least", "greatest", "merge", "fold"]);

const OPERATOR_NAMES = new Map([
  ["+", "⊕"],
  ["*", "⊗"],
]);

function formulasOf(block: Block, indent: number): Formula[] {
  const formula = (lines: readonly string[], origin: Origin = []): Formula => ({ latex: setLines(lines), origin });
  const margin = " ".repeat(indent);
  return block.flatMap((statement, index) => {
    const end = index < block.length - 1 ? ";" : "";
    if (statement.kind === "comment") {
      const latex = `${space(indent)}\\textit{${escaped(statement.text)}}`;
      return [{ latex: `\\begin{array}{l}${latex}\\end{array}`, origin: statement.origin }];
    }
    if (statement.kind !== "where") return [formula(linesOf(statement, margin, end), statement.origin)];
    return [
      formula([`${margin}BEGIN`]),
      ...formulasOf(statement.body, indent + 2),
      formula([`${margin}WHERE`]),
      ...statement.definitions.map((one) => formula(definitionLines(one, indent + 2), one.origin)),
      formula([`${margin}END${end}`]),
    ];
  });
}

const linesOf = (statement: Stmt, margin: string, end = ""): string[] =>
  `${print([statement])}${end}`.split("\n").map((line) => margin + line);

function definitionLines(definition: Definition, indent: number): string[] {
  if (definition.kind === "proc" || definition.locals.length > 0 || !isSkip(definition.body)) {
    const lines = linesOf({ kind: "where", body: [], definitions: [definition], origin: [] }, " ".repeat(indent - 2));
    return lines.slice(lines.findIndex((line) => line.trim() === "WHERE") + 1, -1);
  }
  const head = join("FUNCT ", writeCall(definition.name, definition.parameters.map(variable)), " ==");
  return breakLines(hang(head, join(writeTerm(definition.result), ".")), indent);
}

const space = (columns: number): string => (columns > 0 ? `\\hspace{${columns / 2}em}` : "");

function setLines(lines: readonly string[]): string {
  const rows = lines.map((line) => space(line.length - line.trimStart().length) + setWords(line.trimStart()));
  // The braces keep a row that begins with a bracket from being read as an option of the line break.
  return `\\begin{array}{l}${rows.join("\\\\\n{}")}\\end{array}`;
}

const SYMBOLS = new Map(
  Object.entries({
    "∗ **": "*",
    "∕ **": "\\mathbin{/}",
    "⊕": "{+}",
    "⊗": "{\\times}",
    "**": "\\uparrow",
    "*": "\\times",
    "++": "\\mathbin{+\\mkern-8mu+}",
    "==": "\\equiv",
    ":=": "\\mathrel{:=}",
    "<>": "\\neq",
    "<": "<",
    ">": ">",
    "<=": "\\leq",
    ">=": "\\geq",
    "->": "\\rightarrow",
    "< >": "\\langle\\rangle",
    "\\/": "\\cup",
    "/\\": "\\cap",
    "\\": "\\setminus",
    "..": "\\mathinner{.\\,.}",
    "{": "\\{",
    "}": "\\}",
    "|": "\\mid",
    "?": "",
    "!XF ": "",
    "!XC ": "",
    AND: "\\wedge",
    OR: "\\vee",
    NOT: "\\neg",
    NOTIN: "\\notin",
    IN: "\\in",
    FORALL: "\\forall",
    EXISTS: "\\exists",
    LENGTH: "\\ell",
    BFUNCT: "\\mathbf{funct}\\;",
  }),
);

const WORD = /"(?:[^"\\]|\\.)*"|[∗∕] \*\*|!X[FC] |[A-Za-z_]\w*|\d+|< >|\*\*|\+\+|[=:<>]=|<>|->|\\\/|\/\\|\.\.|\S/g;

function setWords(line: string): string {
  const words = Array.from(line.matchAll(WORD), ({ 0: word, index }) => {
    const [spacedBefore, spacedAfter] = [line[index - 1] === " ", line[index + word.length] === " "];
    // A relation has a blank on each side, and the brackets of a list have none inside them.
    if (word === "<" && !spacedAfter) return "\\langle";
    if (word === ">" && !spacedBefore && index > 0) return "\\rangle";
    const symbol = SYMBOLS.get(word);
    if (symbol !== undefined) return symbol;
    if (word.startsWith('"')) return quoted(word.slice(1, -1).replace(/\\(.)/g, "$1"));
    if (Object.hasOwn(BUILTINS, word) || Object.hasOwn(PREDICATES, `${word}?`)) return name(word.toLowerCase());
    if (KEYWORDS.has(word))
      return `${spacedBefore ? "\\;" : ""}\\mathbf{${escaped(word.toLowerCase())}}${spacedAfter ? "\\;" : ""}`;
    return /^(_|[A-Za-z].)/.test(word) ? name(word) : escaped(word);
  });
  return words.join(" ");
}

const name = (word: string): string => `\\mathsf{${escaped(word)}}`;
const quoted = (text: string): string => `\\text{\`\`}\\texttt{${escaped(text).replaceAll(" ", "\\ ")}}\\text{''}`;

/** Characters beyond ASCII that LaTeX has with no further package. */
const UNSETTABLE = /[^ -~¡-ª¬®-º¼-ÏÑ-Ýß-ïñ-ýÿ€]/gu;
const visible = (text: string): string =>
  text.replace(UNSETTABLE, (other) => `(U+${other.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")})`);

const SPELT_OUT = new Map([
  ["\\", "\\textbackslash{}"],
  ["^", "\\textasciicircum{}"],
  ["~", "\\textasciitilde{}"],
  ["`", "{`}"],
  ["<", "\\textless{}"],
  [">", "\\textgreater{}"],
]);

const escaped = (text: string): string =>
  visible(text).replace(/[\\^~`<>{}$&#_%]/g, (special) => SPELT_OUT.get(special) ?? `\\${special}`);
