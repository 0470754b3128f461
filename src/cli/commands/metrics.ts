/** `unspool metrics` */
import { readText } from "../../host/files.ts";
import { metrics } from "../../wsl/metrics.ts";
import { parse } from "../../wsl/parser.ts";
import { metricsTable } from "../metrics-table.ts";
import { EXIT, say } from "../output.ts";

export function main(file: string, { comments, json }: Readonly<{ comments: boolean; json?: boolean }>): number {
  const measured = metrics(parse(readText(file), file), { comments });
  say(json ? JSON.stringify(measured) : metricsTable("", [[file, measured]]));
  return EXIT.ok;
}
