// Compiles the package into dist/. A fresh clone has no node_modules, so there the script works in
// a temporary folder and installs only the compilers: the packages of the studio and the tests are
// several times as large.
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
  // Output goes to stderr, because npm pack prints the archive's name on stdout.
  execSync(command, { cwd, env: { ...process.env, PATH }, stdio: ["ignore", 2, 2] });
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
  // These flags override the ones inherited from the npm process that runs this script.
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
