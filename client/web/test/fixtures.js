// A real server on free loopback ports, and pages in a real Chromium.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { createInterface } from "node:readline";
import { chromium } from "playwright-core";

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

/** Serves `files`, by path, from an origin of its own. */
export async function serveFiles(t, files) {
  const site = createServer(({ url }, response) => {
    response.setHeader("content-type", /\.m?js(\?|$)/.test(url) ? "text/javascript" : url.endsWith(".css") ? "text/css" : "text/html");
    response.end(files[url]);
  }).listen(0, "127.0.0.1");
  await once(site, "listening");
  t.after(() => {
    site.close(); // In Node 18 it does not return the server.
    site.closeAllConnections();
  });
  return `http://127.0.0.1:${site.address().port}`;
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
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("request", (request) => /^(data:|(blob:)?http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  return page;
}

export async function eventually(holds) {
  for (const end = Date.now() + 120_000; !(await holds());) {
    assert.ok(Date.now() < end, "it never came true");
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
}
