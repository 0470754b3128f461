/** `unspool fmt` */
import { readText } from "../../host/files.ts";
import { parse } from "../../wsl/parser.ts";
import { print } from "../../wsl/printer.ts";
import { EXIT, say } from "../output.ts";

export function main(file: string): number {
  say(print(parse(readText(file), file)));
  return EXIT.ok;
}
