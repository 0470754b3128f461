/** The stream of open code: the user's statements, the COPY members within them, and the cards of AINSERT. */
import { expandTabs, readStatements, type Written } from "../source/cards.ts";
import { openCode } from "../source/recognise.ts";
import type { Calls } from "../source/statement.ts";
import { Fault } from "./fault.ts";
import { MAX_COPY_DEPTH, type Members } from "./members.ts";
import type { Script } from "./script.ts";

type Position = { readonly script: Script; readonly start: number; next: number; readonly calls: Calls };

const CARD = 80;
const MAX_WAITING_CARDS = 10_000;

export class Input {
  /** The user's file, then each COPY member being read. */
  private readonly stack: Position[];
  private readonly file: Position;
  /** Cards that come before the rest of the stream. */
  private readonly cards: string[] = [];
  private labels: Map<string, Written> | undefined;

  constructor(
    script: Script,
    start: number,
    private readonly members: Members,
  ) {
    this.file = { script, start, next: start, calls: [] };
    this.stack = [this.file];
  }

  /** The index of the next statement in the user's file. */
  get position(): number {
    return this.file.next;
  }

  /** The statement of the user's file that was read last. */
  get current(): Written | undefined {
    return this.file.script.statements[this.file.next - 1];
  }

  /** The COPY statements that led to the statement read last. */
  get calls(): Calls {
    return (this.stack.at(-1) ?? this.file).calls;
  }

  next(): Written | undefined {
    if (this.cards.length > 0) return this.nextInserted();
    for (let top = this.stack.at(-1); top; top = this.stack.at(-1)) {
      const statement = top.script.statements[top.next];
      if (statement) top.next++;
      if (statement || top === this.file) return statement;
      this.stack.pop();
    }
    return undefined;
  }

  private nextInserted(): Written | undefined {
    const last = this.cards.findIndex((card) => card.charAt(71).trim() === "");
    const cards = this.cards.slice(0, last < 0 ? this.cards.length : last + 1);
    const [statement] = readStatements(cards, this.current?.file ?? "", this.current?.line);
    for (const _ of statement?.cards ?? cards) this.cards.shift();
    return statement;
  }

  /** The next card, whatever it holds, for AREAD and REPRO. */
  nextCard(): string {
    if (this.cards.length === 0) this.cards.push(...(this.next()?.cards ?? []));
    const card = this.cards.shift();
    return card === undefined ? "" : expandTabs(card).padEnd(CARD).slice(0, CARD);
  }

  insert(card: string, atFront: boolean): void {
    if (this.cards.length >= MAX_WAITING_CARDS)
      throw new Fault("too-many-cards", `AINSERT has more than ${MAX_WAITING_CARDS} cards waiting`);
    if (atFront) this.cards.unshift(card);
    else this.cards.push(card);
  }

  copy(script: Script, name: string, { file, line }: Written): void {
    if (this.stack.length > MAX_COPY_DEPTH) throw new Fault("recursive-copy", `${name} copies itself`);
    this.stack.push({ script, start: 0, next: 0, calls: [{ macro: name, file, line }, ...this.calls] });
  }

  /** The rest of the stream, for reading a macro definition. */
  *rest(): Generator<Written> {
    for (let statement = this.next(); statement; statement = this.next()) yield statement;
  }

  /** Goes to a sequence symbol in the member being read, or in one that copied it. */
  jump(sequenceSymbol: string): boolean {
    for (const [depth, position] of [...this.stack.entries()].reverse()) {
      const index = position.script.find(sequenceSymbol, position.start);
      if (index === undefined) continue;
      position.next = index;
      this.stack.length = depth + 1;
      return true;
    }
    return false;
  }

  /** Lookahead: the open-code statement of this module that has the label. */
  statementLabelled(symbol: string): Written | undefined {
    if (!this.labels) {
      this.labels = new Map();
      for (const { script, next } of this.stack.toReversed()) this.indexLabels(script, next, this.labels, new Set());
    }
    return this.labels.get(symbol);
  }

  private indexLabels(script: Script, start: number, labels: Map<string, Written>, seen: Set<Script>): void {
    seen.add(script);
    for (const [, statement] of openCode(script.statements, start)) {
      const label = statement.label.toUpperCase();
      if (statement.operation === "END") return;
      if (label && !labels.has(label)) labels.set(label, statement);
      const member = statement.operation === "COPY" && this.members.script(statement.operands.toUpperCase());
      if (member && !seen.has(member)) this.indexLabels(member, 0, labels, seen);
    }
  }
}
