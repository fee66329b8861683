// Writes dist/, the package's code. A fresh clone has no node_modules, so there it works in a temporary
// folder, with the compilers alone: the studio's and the tests' packages are several times as large.
import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const COMPILERS = ["@bufbuild/buf", "@bufbuild/protoc-gen-es", "typescript"];
const SOURCES = [".npmrc", "buf.gen.yaml", "package-lock.json", "src", "tsconfig.json", "tsconfig.package.json"];
const own = fileURLToPath(new URL(".", import.meta.url));

function run(command, cwd) {
  const PATH = join(cwd, "node_modules", ".bin") + delimiter + process.env.PATH;
  execSync(command, { cwd, env: { ...process.env, PATH }, stdio: ["ignore", 2, 2] }); // npm pack prints the file's name.
}

function compile(folder) {
  rmSync(join(folder, "dist"), { recursive: true, force: true });
  run("buf generate", folder);
  run("tsc -p tsconfig.package.json", folder);
}

function compileElsewhere(top) {
  const folder = join(top, "client", "web"), manifest = JSON.parse(readFileSync(join(own, "package.json"), "utf8"));
  cpSync(join(own, "..", "..", "proto"), join(top, "proto"), { recursive: true });
  for (const name of SOURCES) cpSync(join(own, name), join(folder, name), { recursive: true });
  const devDependencies = Object.fromEntries(COMPILERS.map((name) => [name, manifest.devDependencies[name]]));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, devDependencies }));
  // The npm that runs this hands its own flags down.
  run("npm install --prefix . --include=dev --ignore-scripts --prefer-offline --dry-run=false --global=false --loglevel=error", folder);
  compile(folder);
  cpSync(join(folder, "dist"), join(own, "dist"), { recursive: true });
}

if (COMPILERS.every((name) => existsSync(join(own, "node_modules", name)))) {
  compile(own);
} else {
  const top = mkdtempSync(join(tmpdir(), "lithogen-"));
  try {
    compileElsewhere(top);
  } finally {
    rmSync(top, { recursive: true, force: true });
  }
}
