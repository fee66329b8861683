// Bundles the studio into the folder that is named on the command line.
import { build } from "esbuild";
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";

const out = process.argv[2];
if (!out) throw new Error("usage: npm run studio -- FOLDER");
rmSync(out, { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["studio/main.ts", "studio/world.ts", "studio/style.css", "studio/index.html", "studio/world.html", "studio/icon.svg"],
  loader: { ".html": "copy", ".svg": "copy" },
  outdir: out,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  logLevel: "warning",
});
cpSync("../../docs/images/presets", `${out}/presets`, { recursive: true });

// The licence of each package that has code in the bundle.
const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
const folders = new Set(bundled.map((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0]).filter(Boolean));
const notices = [...folders].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file)).map((file) => readFileSync(`${folder}/${file}`, "utf8"));
  if (texts.length === 0) texts.push(noticeInSource(bundled.filter((path) => path.startsWith(`${folder}/`))));
  return [`===== ${name} ${version}: ${license} =====`, ...texts].join("\n\n");
});
writeFileSync(`${out}/licenses.txt`, [...notices, "===== The Apache License 2.0, for Lithogen and as named above =====", readFileSync("../../LICENSE", "utf8")].join("\n\n"));

/** For a package without a licence file: the distinct copyright comments at the tops of its files. */
function noticeInSource(paths) {
  const comments = paths.map((path) => /^\/\/ Copyright.*\n(\/\/.*\n)*/.exec(readFileSync(path, "utf8"))?.[0]).filter(Boolean);
  if (comments.length === 0) throw new Error(`${paths[0]} has no licence notice`);
  return [...new Set(comments)].join("\n");
}
