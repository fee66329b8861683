// A real server on free loopback ports, and pages in a real Chromium.
import { decode } from "fast-png";
import assert from "node:assert/strict";
import { execFile, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { chromium } from "playwright-core";

const MEDIA_TYPES = { ".html": "text/html", ".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css" };

export const OWN = new URL("..", import.meta.url).pathname;
// The one that scripts/setup has given its packages.
export const PYTHON = [`${OWN}../../build/environment/bin/python3`, "/usr/bin/python3"].find(existsSync);
export const QUICK = { width: 4, height: 4, depth: 4, voxel_size: 0.08, heat_cells: 12 };
export const ENDLESS = { heat_cells: 96, heat_steps: 20000 };

export function temporaryFolder(t) {
  const folder = mkdtempSync(`${tmpdir()}/lithogen-`);
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export async function serve(t, ...flags) {
  const server = { address: "127.0.0.1:0" };
  server.start = async () => {
    server.process = spawn(`${process.env.LITHOGEN_BIN}/lithogen-server`,
      ["--grpc-address=127.0.0.1:0", `--http-address=${server.address}`, "--drain-seconds=0", ...flags],
      { stdio: ["ignore", "ignore", "pipe"] });
    const [line] = await once(createInterface(server.process.stderr).on("line", function (text) {
      if (text.includes("http_address")) this.emit("listening", text);
    }), "listening");
    server.address = JSON.parse(line).http_address;
    server.grpcAddress = JSON.parse(line).grpc_address;
    server.url = `http://${server.address}`;
  };
  server.end = async (signal) => server.process.kill(signal) && once(server.process, "exit");
  await server.start();
  t.after(() => server.end("SIGTERM"));
  return server;
}

/** Serves a folder from an origin of its own. */
export async function serveFolder(t, folder) {
  const site = createServer(({ url }, response) => {
    const path = folder + new URL(url, "http://site").pathname.replace(/\/$/, "/index.html");
    if (!existsSync(path)) return response.writeHead(404).end();
    response.writeHead(200, { "content-type": MEDIA_TYPES[extname(path)] ?? "application/octet-stream" }).end(readFileSync(path));
  }).listen(0, "127.0.0.1");
  await once(site, "listening");
  t.after(() => {
    site.close(); // In Node 18 it does not return the server.
    site.closeAllConnections();
  });
  return `http://127.0.0.1:${site.address().port}`;
}

/** Runs `vite build` on an example, as the index.html of `app`, whose packages it uses. It writes `app`/dist. */
export async function buildExample(app, name, env, edit = (page) => page) {
  writeFileSync(`${app}/index.html`, edit(readFileSync(`${OWN}example/${name}.html`, "utf8")));
  await promisify(execFile)(`${OWN}node_modules/.bin/vite`, ["build"], { cwd: app, env: { ...process.env, ...env } });
}

/** Lends `app` packages of the tests' own. */
export function linkPackages(app, ...names) {
  mkdirSync(`${app}/node_modules`, { recursive: true });
  for (const name of names) symlinkSync(`${OWN}node_modules/${name}`, `${app}/node_modules/${name}`);
}

export function launch() {
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--enable-unsafe-swiftshader"],
  });
}

/** The test fails if the page logs an error, or asks anything of another machine. */
export async function openPage(t, browser, url) {
  const page = await browser.newPage({ viewport: { width: 800, height: 420 } });
  const faults = [];
  page.setDefaultTimeout(60_000);
  page.on("console", (message) => message.type() === "error" && faults.push(`${message.text()} ${message.location().url}`));
  page.on("pageerror", (error) => faults.push(error.stack || `${error.name}: ${error.message}`));
  page.on("request", (request) => /^(data:|(blob:)?http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

/** Waits for one in the middle of the page, clear of any viewer's logo and of the studio's panel. */
export function hasPicture(page) {
  const { width, height } = page.viewportSize(), clip = { x: 0.5 * width, y: 0.35 * height, width: 0.2 * width, height: 0.4 * height };
  return eventually(async () => new Set(decode(await page.screenshot({ clip })).data).size > 60);
}

export async function eventually(holds) {
  for (const end = Date.now() + 120_000; !(await holds());) {
    assert.ok(Date.now() < end, "it never came true");
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
}
