/** The structured programming macros of the HLASM Toolkit: IF, DO, SELECT, CASENTRY and STRTSRCH with their kin. */
import type { BuiltInMacro, Generated, MacroCall } from "../macro/built-in.ts";
import { Fault } from "../macro/fault.ts";
import { sublist } from "../source/operands.ts";
import { indexingOf, isLoopBranch } from "./indexing.ts";
import { branchIf, jump, type Predicate, parsePredicate, place } from "./predicate.ts";

type Opener = "IF" | "SELECT" | "CASENTRY" | "DO" | "STRTSRCH";

type Block = {
  readonly opener: Opener;
  readonly end: string;
  /** Where the last failed test goes, until that label is placed. */
  otherwise?: string | undefined;
  /** Where NEXTWHEN goes: the body of the next clause. */
  nextBody?: string | undefined;
  /** The instruction, first operand and condition that each WHEN or CASE completes. */
  comparison?: readonly string[];
  /** Whether ELSE or OTHRWISE has been seen. */
  exhausted?: boolean;
  loop?: Loop;
};

type Loop = Readonly<{ names: readonly string[]; again: string; exit: string; closing: readonly Generated[] }>;

const LOOP_KEYWORDS = new Set(["FROM", "TO", "BY", "WHILE", "UNTIL", "LABEL"]);

/** The blocks that are open in one module. All branches are relative, so they need no base register. */
export class StructuredMacros {
  private readonly blocks: Block[] = [];
  private labels = 0;
  private readonly newLabel = (): string => `#@LB${++this.labels}`;

  private readonly macros = new Map<string, BuiltInMacro>([
    ["IF", (call) => this.test(this.open("IF"), conditionOf(call))],
    ["ELSEIF", (call) => this.clause("IF", call, () => conditionOf(call))],
    ["ELSE", (call) => this.clause("IF", call)],
    ["ENDIF", (call) => this.close("IF", call)],
    ["SELECT", (call) => this.select("SELECT", operandsOf(call))],
    ["WHEN", (call) => this.clause("SELECT", call, (block) => choiceOf(block, call))],
    ["NEXTWHEN", (call) => this.nextWhen(call)],
    ["OTHRWISE", (call) => this.clause("SELECT", call)],
    ["ENDSEL", (call) => this.close("SELECT", call)],
    ["CASENTRY", (call) => this.select("CASENTRY", ["CHI", operandsOf(call)[0] ?? "", "EQ"])],
    ["CASE", (call) => this.clause("CASENTRY", call, (block) => choiceOf(block, call))],
    ["ENDCASE", (call) => this.close("CASENTRY", call)],
    ["DO", (call) => this.openLoop("DO", call)],
    ["DOEXIT", (call) => this.exit(call)],
    ["ASMLEAVE", (call) => [jump(this.loopNamed(call, call.positional[0]).exit)]],
    ["ITERATE", (call) => [jump(this.loopNamed(call, call.positional[0]).again)]],
    ["ENDDO", (call) => [...(this.innermost("DO", call).loop?.closing ?? []), ...this.close("DO", call)]],
    ["STRTSRCH", (call) => this.openLoop("STRTSRCH", call)],
    ["EXITIF", (call) => this.test(this.innermost("STRTSRCH", call), conditionOf(call))],
    ["ORELSE", (call) => this.clause("STRTSRCH", call)],
    ["ENDLOOP", (call) => this.endSearchLoop(call)],
    ["ENDSRCH", (call) => this.close("STRTSRCH", call)],
    ["ASMMREL", () => []],
  ]);

  /** The Toolkit also has each under a name that begins with ASM_. */
  find(name: string): BuiltInMacro | undefined {
    const macro = this.macros.get(name === "ASM_LEAVE" ? "ASMLEAVE" : name.replace(/^ASM_/, ""));
    if (!macro) return undefined;
    return (call) => {
      const code = macro(call);
      return code && call.label ? [place(call.label), ...code] : code;
    };
  }

  /** The macro that opened the innermost block which is still open. */
  unclosed(): string | undefined {
    return this.blocks.at(-1)?.opener;
  }

  private open(opener: Opener): Block {
    const block = { opener, end: this.newLabel() };
    this.blocks.push(block);
    return block;
  }

  private innermost(opener: Opener, { name }: MacroCall): Block {
    const block = this.blocks.at(-1);
    if (block?.opener === opener) return block;
    throw new Fault("unmatched-block", `${name} has no ${opener}${block ? `: a ${block.opener} is still open` : ""}`);
  }

  private close(opener: Opener, call: MacroCall): Generated[] {
    const { otherwise, nextBody, end } = this.innermost(opener, call);
    this.blocks.pop();
    return [otherwise, nextBody, end].flatMap((label) => (label ? [place(label)] : []));
  }

  private branch(predicate: Predicate, wanted: boolean, target: string): Generated[] {
    return branchIf(predicate, wanted, target, this.newLabel);
  }

  private test(block: Block, predicate: Predicate): Generated[] {
    block.otherwise = this.newLabel();
    return this.branch(predicate, false, block.otherwise);
  }

  /** Ends the clause before, if there is one, and starts another. */
  private clause(opener: Opener, call: MacroCall, condition?: (block: Block) => Predicate): Generated[] {
    const block = this.innermost(opener, call);
    const { otherwise, nextBody } = block;
    if (block.exhausted) throw new Fault("unmatched-block", `${call.name} follows the last clause of its ${opener}`);
    block.exhausted = !condition && opener !== "STRTSRCH";
    const test = condition ? this.test(block, condition(block)) : [];
    if (!condition) block.otherwise = undefined;
    block.nextBody = undefined;
    return [...(otherwise ? [jump(block.end), place(otherwise)] : []), ...test, ...(nextBody ? [place(nextBody)] : [])];
  }

  private select(opener: Opener, comparison: readonly string[]): Generated[] {
    this.open(opener).comparison = comparison.length === 1 ? (sublist(comparison[0] ?? "") ?? comparison) : comparison;
    return [];
  }

  private nextWhen(call: MacroCall): Generated[] {
    const block = this.blocks.findLast(({ opener }) => opener === "SELECT") ?? this.innermost("SELECT", call);
    block.nextBody ??= this.newLabel();
    return [jump(block.nextBody)];
  }

  private openLoop(opener: Opener, call: MacroCall): Generated[] | undefined {
    if ([...call.keywords.keys()].some((keyword) => !LOOP_KEYWORDS.has(keyword))) return undefined;
    const block = this.open(opener);
    const [top, again] = [this.newLabel(), this.newLabel()];
    const exit = opener === "DO" ? block.end : this.newLabel();
    const kind = call.positional[0]?.toUpperCase() ?? "";
    if (!["", "ONCE", "INF"].includes(kind) && !isLoopBranch(kind))
      throw new Fault("bad-loop", `${kind} is not a kind of loop`);

    const [whilst, until] = ["WHILE", "UNTIL"].map((keyword) => {
      const operand = call.keywords.get(keyword);
      return operand ? parsePredicate([operand]) : undefined;
    });
    const indexing = indexingOf(call, top);
    const repeats = kind === "INF" || whilst || until || indexing;
    const closing: Generated[] = repeats ? [place(again)] : [];
    if (until) closing.push(...(indexing ? this.branch(until, true, exit) : this.branch(until, false, top)));
    if (indexing) closing.push(indexing.step);
    else if (repeats && !until) closing.push(jump(top));

    const names = [call.label, call.keywords.get("LABEL")?.toUpperCase() ?? ""];
    block.loop = { names, again: repeats ? again : top, exit, closing };
    return [...(indexing?.setUp ?? []), place(top), ...(whilst ? this.branch(whilst, false, exit) : [])];
  }

  private loopNamed(call: MacroCall, name: string | undefined): Loop {
    const found = this.blocks.findLast(({ loop }) => loop && (!name || loop.names.includes(name.toUpperCase())))?.loop;
    if (!found) throw new Fault("unmatched-block", `${call.name} is not inside a DO${name ? ` named ${name}` : ""}`);
    return found;
  }

  private exit(call: MacroCall): Generated[] {
    const { exit } = this.loopNamed(call, call.keywords.get("DO"));
    const always = operandsOf(call).length === 0 && !call.keywords.has("CC");
    return always ? [jump(exit)] : this.branch(conditionOf(call), true, exit);
  }

  private endSearchLoop(call: MacroCall): Generated[] {
    const { loop } = this.innermost("STRTSRCH", call);
    return [...this.clause("STRTSRCH", call), ...(loop ? [...loop.closing, place(loop.exit)] : [])];
  }
}

function operandsOf({ positional }: MacroCall): string[] {
  return positional.filter((operand, index) => {
    const isLast = index === positional.length - 1;
    return operand !== "" && !(isLast && operand.toUpperCase() === "THEN");
  });
}

function conditionOf(call: MacroCall): Predicate {
  const code = call.keywords.get("CC");
  return parsePredicate(code !== undefined && /^[0-3]$/.test(code) ? [String(8 >> Number(code))] : operandsOf(call));
}

/** WHEN and CASE list values for the block's comparison; after a bare SELECT, WHEN has a condition of its own. */
function choiceOf({ comparison = [] }: Block, call: MacroCall): Predicate {
  if (comparison.length === 0) return conditionOf(call);
  const values = operandsOf(call).flatMap((operand) => sublist(operand) ?? [operand]);
  return parsePredicate(values.flatMap((value, index) => [...(index > 0 ? ["OR"] : []), ...comparison, value]));
}
