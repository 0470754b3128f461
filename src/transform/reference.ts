/** The catalogue's reference page, docs/catalogue.md, which a test keeps current. */
import { catalogue, families } from "./catalogue.ts";
import type { Transformation } from "./transformation.ts";

const INTRODUCTION = `# The catalogue

This page is made from the ${catalogue.length} transformations themselves: \`npx vitest run src/transform/reference -u\` writes it again.
[Transformations](transformations.md) says how to apply them, and explains the notation. Each is an equivalence unless it says otherwise.
Each has examples, refusals among them, in the \`.fixture\` file beside its source.`;

function entry({ name, summary, law, data, relation }: Transformation): string {
  const notes = [
    relation !== "equivalence" && `It is ${relation === "abstraction" ? "an" : "a"} ${relation}.`,
    data && `Data: ${data}.`,
  ];
  return [`### ${name}`, [summary, ...notes].filter(Boolean).join(" "), law && `\`\`\`\n${law}\n\`\`\``]
    .filter(Boolean)
    .join("\n\n");
}

export function referencePage(): string {
  const link = ({ name }: Transformation): string => `[${name}](#${name.toLowerCase()})`;
  const index = families.map(({ title, transformations }) => `| ${title} | ${transformations.map(link).join(", ")} |`);
  const sections = families.flatMap(({ title, transformations }) => [`## ${title}`, ...transformations.map(entry)]);
  return `${[INTRODUCTION, ["| Family | Transformations |", "|---|---|", ...index].join("\n"), ...sections].join("\n\n")}\n`;
}
