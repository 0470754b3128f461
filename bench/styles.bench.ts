/** How many of the style variants come out closed, and how many get the same specification as their job's others. */
import { assemble } from "../src/hlasm/assemble.ts";
import { prover } from "../src/host/prover.ts";
import { liftModule } from "../src/pipeline.ts";
import type { Block } from "../src/wsl/ast.ts";
import { print } from "../src/wsl/printer.ts";
import { variants } from "../test/styles/variants.ts";
import type { Benchmark } from "./measure.ts";

/** The text, with the names that the specification makes up replaced by numbers, and its layout taken out. */
function withoutNames(spec: Block): string {
  const text = print(spec).replace(/\s+/g, " ");
  const ownNames = new Set(Array.from(text.matchAll(/(\w+)(?= :=|\??\()/g), ([name]) => name));
  const formatsAndOwn = /(?<![.\w])[a-z]\w*/g;
  const numbers = new Map<string, number>();
  return text.replace(formatsAndOwn, (name) => {
    const isVocabulary = !text.includes(`FUNCT ${name}`) && !text.includes(`${name} :=`) && !name.includes("_");
    if (!ownNames.has(name) || isVocabulary) return name;
    numbers.set(name, numbers.get(name) ?? numbers.size);
    return `#${numbers.get(name)}`;
  });
}

export const measure: Benchmark = () => {
  const results = variants.map(({ name, job, source }) => {
    const [module] = assemble({ file: name, text: source }, {});
    const lifted = module && liftModule(module, "BATCH", "spec", { prover });
    const spec = lifted?.specKind === "closed" ? lifted.spec : undefined;
    return { name, job, form: spec && withoutNames(spec), why: lifted?.specObstacle?.message ?? lifted?.specKind };
  });
  const alike = (one: (typeof results)[number]): number =>
    results.filter(({ job, form }) => form !== undefined && job === one.job && form === one.form).length;
  const usual = results.filter((one) => {
    const [commonest] = results.filter(({ job }) => job === one.job).sort((a, b) => alike(b) - alike(a));
    const isUsual = alike(one) > 1 && one.form === commonest?.form;
    if (!isUsual) console.log(`  ${one.name}: ${one.form ? "closed, in another form" : one.why}`);
    return isUsual;
  });
  return [
    { what: "Variants", value: results.length, unit: "programs" },
    { what: "  closed", value: results.filter(({ form }) => form).length, unit: "programs" },
    { what: "  in their job's commonest form, names aside", value: usual.length, unit: "programs" },
  ];
};
