/**
 * Reads and writes `.fixture` files. A fixture is:
 *
 *     === a title
 *     --- Name at 1,2 in a module with DATA      (only the name is needed)
 *     the program
 *     --- given l := <1, 2>                      (first values; other variables get small integers)
 *     --- observe x, y                           (what an abstraction must keep; by default, everything)
 *     --- after                                  (or: --- refused)
 *     the result, or the reason
 *
 * `UPDATE_FIXTURES=1 npx vitest run src/transform` writes the last section.
 */

import type { Block } from "../../wsl/ast.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import { namesOf } from "../rule.ts";
import type { Outcome, Request } from "../transformation.ts";
import { TEST_LAYOUT } from "./runs.ts";

export type Fixture = Readonly<{
  title: string;
  name: string;
  program: Block;
  request: Request;
  given: Block;
  observe?: readonly string[];
  /** The text that a person wrote, and the section that follows it. */
  written: string;
  outcome: string;
}>;

const HEADING = /^=== (.*)\n--- (\w+)(?: at ([\d,]+))?( in a module)?(?: with (.*))?\n/;

export function parseFixtures(text: string, file: string): Fixture[] {
  return text.split(/^(?==== )/m).map((whole) => {
    const [written = "", outcome = ""] = whole.trim().split(/\n(?=--- (?:after|refused)$)/m);
    const [heading = "", title = "", name = "", position = "", isLifted, data = ""] = HEADING.exec(written) ?? [];
    if (!heading) throw new Error(`${file}: this fixture has no title, or no transformation:\n${whole}`);
    const section = (key: string): string | undefined => new RegExp(`^--- ${key} (.*)`, "m").exec(written)?.[1];
    const observe = section("observe");
    return {
      title,
      name,
      program: parse(written.slice(heading.length).replace(/^--- .*/gm, ""), `${file}, "${title}"`),
      request: { position: namesOf(position).map(Number), data, layout: isLifted ? TEST_LAYOUT : undefined },
      given: parse(section("given") ?? "SKIP"),
      observe: observe === undefined ? observe : namesOf(observe),
      written,
      outcome,
    };
  });
}

export const outcomeText = (outcome: Outcome<Block>): string =>
  outcome.kind === "refused" ? `--- refused\n${outcome.reason}` : `--- after\n${print(outcome.node)}`;

export const printFixtures = (fixtures: readonly Fixture[]): string =>
  fixtures.map(({ written, outcome }) => `${written}\n${outcome}\n`).join("\n");
