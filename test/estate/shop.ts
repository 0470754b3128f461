/** A folder of sources that lasts for one test. */
import { onTestFinished } from "vitest";
import { workFolder } from "../command.ts";

export function shop(files = {}) {
  const place = workFolder(onTestFinished);
  for (const [name, text] of Object.entries(files)) place.write(name, text);
  return {
    ...place,
    unspool: (line, env?) => place.shell(`exec unspool ${line}`, env),
    start: (line, env?) => place.start(line.split(" "), env),
    modules: (output) => JSON.parse(place.read(`${output}/summary.json`)).modules,
  };
}
