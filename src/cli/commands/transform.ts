/** `unspool transform`. The result is printed, and all else goes to standard error. */
import { lawFamilies } from "../../transform/laws.ts";
import { groundsOf } from "../../transform/step.ts";
import { print } from "../../wsl/printer.ts";
import { EXIT, say, warn } from "../output.ts";
import { type PlaceOptions, readPlace } from "../place.ts";

export async function main(
  [file, name]: readonly [string, string],
  options: PlaceOptions & Readonly<{ assume?: boolean }>,
): Promise<number> {
  const law = lawFamilies.flatMap(({ transformations }) => transformations).find((it) => it.name === name);
  const transformation = law ?? (await import("../../transform/catalogue.ts")).transformationNamed(name);
  const prover = law ? undefined : (await import("../../host/prover.ts")).prover;
  const { program, ...request } = await readPlace(file, options);
  const outcome = transformation.apply(program, { ...request, prover, assume: options.assume });
  if (outcome.kind === "refused") {
    const line = outcome.at?.origin[0];
    const place = request.position.length > 0 ? `at ${request.position}` : "to the whole program";
    warn(
      `unspool: ${file}${line ? `:${line}` : ""}: ${transformation.name} does not apply ${place}: ${outcome.reason}`,
    );
    return EXIT.badInput;
  }
  say(print(outcome.node));
  const { relation, evidence, assumptions } = groundsOf(transformation, outcome);
  if (relation !== "equivalence" || evidence !== "law") warn(`${transformation.name}: ${relation}, ${evidence}`);
  for (const { message } of assumptions) warn(`assuming: ${message}`);
  for (const { line, message } of outcome.findings ?? [])
    warn(`finding${line > 0 ? ` at line ${line}` : ""}: ${message}`);
  return EXIT.ok;
}
