// Bundles the workbench into dist/workbench/: one script and one style sheet, since a page on disk can load no module.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** Each font is inlined, so keep only the format that every browser reads, and the faces that specifications use. */
const fewerFonts = {
  name: "fewer-fonts",
  setup(bundler) {
    bundler.onLoad({ filter: /katex\.min\.css$/ }, ({ path }) => ({
      loader: "css",
      contents: readFileSync(path, "utf8")
        .replace(/@font-face\{[^}]*(Fraktur|Script|Caligraphic|BoldItalic|SansSerif-(Bold|Italic))[^}]*\}/g, "")
        .replace(/,url\([^)]*\.(woff|ttf)\) format\("\w+"\)/g, ""),
    }));
  },
};

const { metafile } = await build({
  entryPoints: { workbench: "src/workbench/main.tsx" },
  outdir: "dist/workbench",
  bundle: true,
  format: "iife",
  target: "es2023",
  minify: true,
  legalComments: "none",
  loader: { ".woff2": "dataurl" },
  plugins: [fewerFonts],
  metafile: true,
  logLevel: "warning",
});

// The script is copied into users' folders, so it carries the licences of the libraries in it.
const packages = Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
const licences = [...new Set(packages)].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/${file}`, "utf8").trim()}`;
});
writeFileSync("dist/workbench/workbench.js", `/*\n${licences.join("\n\n\n").replaceAll("*/", "* /")}\n*/\n`, {
  flag: "a",
});
