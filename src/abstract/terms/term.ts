/**
 * Symbolic values. Terms are interned, so equal terms are the same object, and their constructors keep them in a
 * normal form. Text is measured in half bytes, which makes packing, unpacking and sign tricks plain slicing.
 */
import { giveUp } from "../obstacle.ts";

export type Sort = "integer" | "text" | "truth" | "list";

/** Values that change from record to record. `value` is the level of the group that they range over; 0 is the file. */
const STREAM_OPS = [
  "start", // this record begins a group
  "sum", // of args[0] so far: over records, or over groups of level factors[0]
  "seen", // args[0] has held of some record so far
  "pick", // the record so far that is the `name`: first, latest to pass args[0], or least or greatest by args[0]
  "folded", // the state args[0], which has no closed form
  "previous", // args[0], one record ago
] as const;

/** Values that no rewriting looks inside. */
const LEAF_OPS = [
  ...STREAM_OPS,
  "file", // all the records of the file `name`
  "record", // the record in hand
  "other", // the record before it, where a function compares two
  "group", // the list of records in hand
  "state", // what the program remembers between records
  "final", // the state args[0] when its loop has ended, not yet worked out
  "index", // where a loop is in a table, from 0; or where the entry args[0] is
  "parameter",
  "undefined", // `name` says why
] as const;

type IntegerOp = "number" | "linear" | "product" | "quotient" | "modulo" | "abs" | "rounded" | "read" | "mark";
type TextOp = "text" | "slice" | "join" | "digits" | "binary" | "edit" | "overlay";
/** A condition is a decision diagram: a "constant", or a "branch" on an atom, which is any other term of its sort. */
type TruthOp = "constant" | "branch" | "atLeast" | "within" | "same" | "less" | "valid" | "marks";
/** A "call" is of the data library, and an "apply" of the list algebra. A "lambda" holds its body, then its parameters. */
type OtherOp = "choice" | "wrapped" | "call" | "apply" | "lambda";
export type Op = (typeof LEAF_OPS)[number] | IntegerOp | TextOp | TruthOp | OtherOp;

type Shape = Readonly<{
  op: Op;
  sort: Sort;
  args: readonly Term[];
  name: string;
  value: bigint;
  factors: readonly bigint[];
  /** Of text, in half bytes. */
  width: number;
}>;

export type Term = Shape & Readonly<{ id: number }>;

const BLANK = { args: [], name: "", value: 0n, factors: [], width: 0 };
export const FALSE: Term = { ...BLANK, op: "constant", sort: "truth", id: 0 };
export const TRUE: Term = { ...FALSE, value: 1n, id: 1 };

const LEAVES: ReadonlySet<Op> = new Set(LEAF_OPS);

/** Work is counted, not timed, so that the same program always gets the same answer. */
const MOST_WORK = 80_000;

const interned = new Map<string, Term>();
const memos: Map<unknown, unknown>[] = [interned];
let work = 0;

/** What is being worked on, to be named if the work runs out. */
const focus = { subject: "", line: 0 };
export const focusOn = (subject: string, line: number): void => void Object.assign(focus, { subject, line });

/** Terms belong to one abstraction, and are forgotten when it ends. */
export function withTerms<T>(action: () => T): T {
  focusOn("its tests", 0);
  try {
    return action();
  } finally {
    for (const memo of memos) memo.clear();
    work = 0;
  }
}

export function spend(amount = 1): void {
  work += amount;
  if (work > MOST_WORK) giveUp(`${focus.subject} combine in too many ways to follow`, focus.line);
}

/** A map that lasts as long as the terms do. */
export function termTable<Key, Value>(): Map<Key, Value> {
  const table = new Map<Key, Value>();
  memos.push(table);
  return table;
}

export function memoTable<Key, Value>(): (key: Key, compute: () => Value) => Value {
  const table = termTable<Key, Value>();
  return (key, compute) => {
    if (table.has(key)) return table.get(key) as Value;
    spend();
    const value = compute();
    table.set(key, value);
    return value;
  };
}

export function make(op: Op, sort: Sort, parts: Partial<Shape> = {}): Term {
  const { args = [], name = "", value = 0n, factors = [], width = 0 } = parts;
  let key = `${op} ${sort} ${width} ${value} ${factors} ${name}`;
  for (const { id } of args) key += ` ${id}`;
  let term = interned.get(key);
  if (!term) {
    spend();
    term = { op, sort, args, name, value, factors, width, id: interned.size + 2 };
    interned.set(key, term);
  }
  return term;
}

export const arg = (term: Term, index = 0): Term => term.args[index] as Term;
export const isLeaf = (term: Term): boolean => LEAVES.has(term.op);
export const isConstant = ({ op }: Term): boolean => op === "number" || op === "text" || op === "constant";

/** The terms and all their parts, each once, parts first. */
export function partsOf(terms: readonly Term[], enters: (term: Term) => boolean = (term) => !isLeaf(term)): Term[] {
  const seen = new Set<Term>();
  function visit(term: Term): void {
    if (seen.has(term)) return;
    if (enters(term)) term.args.forEach(visit);
    seen.add(term);
  }
  terms.forEach(visit);
  return [...seen];
}

const leafMemo = memoTable<Term, readonly Term[]>();

/** Those that no function within the term binds. */
export function leavesOf(term: Term): readonly Term[] {
  return leafMemo(term, () => {
    if (isLeaf(term)) return [term];
    if (term.op === "lambda") return leavesOf(arg(term)).filter((leaf) => term.args.indexOf(leaf, 1) < 0);
    return [...new Set(term.args.flatMap(leavesOf))];
  });
}

export const mentions = (term: Term, ...ops: Op[]): boolean => leavesOf(term).some(({ op }) => ops.includes(op));
export const isStream = ({ op }: Term): boolean => (STREAM_OPS as readonly Op[]).includes(op);

/** Whether it needs no more than the record in hand. */
export const isMemoryless = (term: Term): boolean => !mentions(term, "state", ...STREAM_OPS);

export const unknown = (why: string, sort: Sort = "integer", width = 0, identity = 0): Term =>
  make("undefined", sort, { name: why, width, value: BigInt(identity) });
