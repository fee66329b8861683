// Bundles the studio into the folder that is named on the command line.
import { build } from "esbuild";
import { cpSync, rmSync } from "node:fs";

const out = process.argv[2];
if (!out) throw new Error("usage: npm run studio -- FOLDER");
rmSync(out, { recursive: true, force: true });
await build({
  entryPoints: ["studio/main.ts", "studio/world.ts", "studio/style.css", "studio/index.html", "studio/world.html", "studio/icon.svg"],
  loader: { ".html": "copy", ".svg": "copy" },
  outdir: out,
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: "es2022",
  logLevel: "warning",
});
cpSync("../../docs/images/presets", `${out}/presets`, { recursive: true });
