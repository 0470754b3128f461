/** The names of a specification, as far as a description has got. */
import type { Block, Definition, Of } from "../../wsl/ast.ts";
import { forEachStatement, isSkip } from "../../wsl/statements.ts";
import type { Thing } from "./things.ts";

export type Rule = Of<"funct" | "bfunct">;

export type Scope = Readonly<{
  rules: ReadonlyMap<string, Rule>;
  formats: ReadonlyMap<string, Rule>;
  globals: ReadonlyMap<string, Thing>;
  locals: ReadonlyMap<string, Thing>;
  /** The rules that have been mentioned by name, and so need a sentence, with what they were first given. */
  named: Map<string, readonly Thing[]>;
  /** The rules that are being spelt out, so that one that calls itself is not spelt out for ever. */
  within: readonly string[];
}>;

export function rulesIn(program: Block): Map<string, Rule> {
  const definitions: Definition[] = [];
  forEachStatement(program, (one) => void (one.kind === "where" && definitions.push(...one.definitions)));
  return new Map(definitions.flatMap((one) => (one.kind === "proc" ? [] : [[one.name, one] as const])));
}

export const isPlain = ({ locals, body }: Rule): boolean => locals.length === 0 && isSkip(body);

/** The rule, if its result can be put in the place of a call. */
export function spellable(name: string, { rules, within }: Scope): Rule | undefined {
  const rule = rules.get(name);
  return rule && isPlain(rule) && !within.includes(name) ? rule : undefined;
}

export function enter(rule: Rule, args: readonly Thing[], scope: Scope): Scope {
  const locals = new Map(rule.parameters.map((name, index) => [name, args[index] ?? { words: name }]));
  return { ...scope, locals, within: [...scope.within, rule.name] };
}

/** Whether it is the only record or group in hand, so that its fields need not say whose they are. */
export function isSubject(thing: Thing, { locals }: Scope): boolean {
  const inHand = [...locals.values()].map((local) => local.list?.latest ?? local).filter(({ noun }) => noun);
  return thing.noun !== undefined && inHand.every(({ words }) => words === thing.words);
}
