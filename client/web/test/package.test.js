// The package as a user gets it: packed, and installed in another folder.
import { create, toBinary } from "@bufbuild/protobuf";
import { buildSync } from "esbuild";
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { ENDLESS, OWN, QUICK, buildExample, hasPicture, launch, linkPackages, openPage, serve, serveFolder, temporaryFolder } from "./fixtures.js";

function install(app, source) {
  writeFileSync(`${app}/package.json`, '{"type": "module"}');
  execSync(`npm install --silent --prefer-offline --no-audit ${source}`, { cwd: app });
}

test("the repository's manifest is the client's, from two folders up", () => {
  const [client, top] = ["", "../../"].map((folder) => readFileSync(`${OWN}${folder}package.json`, "utf8"));
  const shipped = (text) => ({ ...JSON.parse(text), scripts: undefined, devDependencies: undefined });
  assert.deepEqual(shipped(top.replaceAll("client/web/", "")), shipped(client));
});

test("the client installs from a repository in which nothing is built", (t) => {
  const repository = temporaryFolder(t), app = temporaryFolder(t);
  for (const path of ["package.json", ".gitignore", "proto", "client/web"]) {
    cpSync(`${OWN}../../${path}`, `${repository}/${path}`, { recursive: true, filter: (source) => !source.endsWith("/node_modules") });
  }
  execSync("git init -q && git add . && git -c user.name=test -c user.email=test@localhost commit -qm test", { cwd: repository });
  install(app, `--allow-git=all git+file://${repository}`);
  writeFileSync(`${app}/use.js`, `import { requestFromJson } from "lithogen";
    import { GenerateFanRequestSchema } from "lithogen/v1/fan";
    process.stdout.write(String(requestFromJson("fan", {}).$typeName === GenerateFanRequestSchema.typeName));`);
  assert.equal(execSync("node use.js", { cwd: app, encoding: "utf8" }), "true");
  assert.ok(readdirSync(`${app}/node_modules/lithogen/client/web/dist`).includes("index.d.ts"));
});

test("the packed client", async (t) => {
  const app = temporaryFolder(t);
  execSync(`npm pack --silent --pack-destination ${app}`, { cwd: OWN });
  install(app, "./lithogen-*.tgz");
  writeFileSync(`${app}/entry.js`, 'export * from "lithogen"; export { InputSchema } from "lithogen/v1/input";');
  const { Code, InputSchema, JobState, Lithogen, requestFromJson } = await import(`${app}/entry.js`);
  const request = (parameters) => requestFromJson("columns", { parameters, outputs: ["mesh.glb"] });
  const bundle = (contents) =>
    buildSync({ stdin: { contents, resolveDir: app }, nodePaths: [`${OWN}node_modules`], bundle: true, format: "esm", write: false }).outputFiles[0].text;
  mkdirSync(`${app}/dist`);
  const site = await serveFolder(t, `${app}/dist`);
  const server = await serve(t, `--data-dir=${app}/data`, `--allow-origin=${site}`);
  const lithogen = new Lithogen(server.url), browser = await launch();
  t.after(() => browser.close());

  await t.test("has types that catch a wrong name", () => {
    writeFileSync(`${app}/use.ts`, `import { Lithogen } from "lithogen";
      new Lithogen("").generate("fan", { seed: 1, parameters: { rainfall: 2 } });
      new Lithogen("").generate("hoodoos", { terrain: "", site: { x: 1, z: 2 }, masks: [{ name: "rock", input: "" }] });
      // @ts-expect-error
      new Lithogen("").generate("fan", { site: { x: 1, z: 2 } });
      // @ts-expect-error
      new Lithogen("").generate("fan", { parameters: { maturity: 2 } });`);
    execSync(`${OWN}node_modules/.bin/tsc --strict --noEmit --module nodenext --skipLibCheck use.ts`, { cwd: app });
  });

  await t.test("streams a job on @connectrpc/connect-web, over a restart of the server", async () => {
    const job = lithogen.generate("columns", request({ ...QUICK, heat_cells: 48, heat_steps: 2000 }));
    const fractions = [], kinds = new Set();
    for await (const update of job) {
      kinds.add(update.kind);
      if (update.kind === "progress" && fractions.push(update.fraction) === 3) await server.end("SIGKILL").then(server.start);
    }
    assert.deepEqual(fractions, [...fractions].sort((a, b) => a - b));
    assert.deepEqual([...kinds].sort(), ["accepted", "preview", "progress"]);
    assert.equal((await lithogen.getJob(job.id)).attempts, 2);
    assert.equal(new TextDecoder().decode((await (await job.result()).bytes("mesh.glb")).subarray(0, 4)), "glTF");
  });

  await t.test("is sent previews only if it has a loop", async () => {
    let received = 0;
    const counting = new Lithogen(server.url, { fetch: async (...call) => {
      const response = await fetch(...call), body = await response.arrayBuffer();
      received += body.byteLength;
      return new globalThis.Response(body, response);
    } });
    await counting.generate("columns", { ...request(QUICK), seed: 5 }).result();
    assert.ok(received < 20_000, String(received));
    for await (const update of counting.generate("columns", { ...request(QUICK), seed: 6 })) assert.ok(update.kind);
    assert.ok(received > 100_000, String(received));
  });

  await t.test("gives an error's code, field and message", async () => {
    await assert.rejects(lithogen.generate("columns", { parameters: { width: -1 } }).result(),
      { code: Code.InvalidArgument, field: "parameters.width", message: /-1/ });
  });

  await t.test("cancels on an abort", async () => {
    const stop = new AbortController();
    const job = lithogen.generate("columns", request(ENDLESS), { signal: stop.signal });
    await assert.rejects(async () => {
      for await (const update of job) if (update.kind === "progress") stop.abort();
    }, { code: Code.Canceled });
    assert.equal((await lithogen.getJob(job.id)).state, JobState.CANCELLED);
  });

  await t.test("uploads a terrain of several chunks", async () => {
    const terrain = await lithogen.upload({ columns: 600, rows: 500, cellSize: 4, heights: Float32Array.from({ length: 3e5 }, (_, i) => i / 1e3) });
    const { report } = await lithogen.generate("fan", { terrain, parameters: { steps: 20 }, outputs: ["height.tif"] }).result();
    assert.equal(report.statistics.heightmap.columns, 600);
  });

  await t.test("gives a site and masks, typed or as JSON", async () => {
    const slope = { columns: 3, rows: 2, cellSize: 20, heights: [0, 1, 2, 1, 2, 3.1], place: { epsg: 32611, west: 5e5, north: 4e6 } };
    const terrain = await lithogen.upload(slope);
    assert.equal(terrain, createHash("sha256").update(toBinary(InputSchema, create(InputSchema, { kind: { case: "terrain", value: slope } }))).digest("hex"));
    const input = await lithogen.upload({ columns: 2, rows: 2, cellSize: 1, heights: [1, 1, 0.5, 1] });
    const site = { x: 0, z: -2.5 }, masks = [{ name: "rock", input }, { name: "weathering", input }];
    const json = { parameters: QUICK, outputs: ["mesh.glb"], terrain, masks };
    for (const each of [
      { ...request(QUICK), terrain, site, masks },
      requestFromJson("columns", { ...json, site }), requestFromJson("columns", { ...json, site: [0, -2.5] }),
    ]) {
      const { report } = await lithogen.generate("columns", each).result();
      assert.deepEqual([report.request.site, report.request.masks], [site, masks]);
    }
    assert.throws(() => requestFromJson("columns", { site: [1, 2, 3] }), { code: Code.InvalidArgument });
  });

  await t.test("has messages that grpc-web streams as text", async (t) => {
    writeFileSync(`${app}/dist/index.html`, '<link rel="icon" href="data:,"><script type="module" src="main.js"></script>');
    writeFileSync(`${app}/dist/main.js`, bundle(`
      import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
      import { GrpcWebClientBase, MethodDescriptor } from "grpc-web";
      import { GenerateColumnsRequestSchema as Request } from "lithogen/v1/columns";
      import { JobEventSchema } from "lithogen/v1/job";
      const path = "/lithogen.v1.GeneratorService/GenerateColumns";
      const method = new MethodDescriptor(path, "server_streaming", Object, Object,
        (request) => toBinary(Request, create(Request, request)), (bytes) => fromBinary(JobEventSchema, bytes));
      globalThis.call = (request) => new Promise((resolve) => {
        const kinds = [];
        new GrpcWebClientBase({ format: "text" }).serverStreaming("${server.url}" + path, request, {}, method)
          .on("data", ({ event }) => kinds.push(event.case))
          .on("error", ({ code, message }) => resolve({ code, message }))
          .on("end", () => resolve([...new Set(kinds)]));
      });`));
    const page = await openPage(t, browser, site);
    const call = (parameters) => page.evaluate((parameters) => globalThis.call({ parameters, outputs: ["mesh.glb"] }), parameters);
    assert.deepEqual(await call({ width: 4, height: 4, depth: 4, voxelSize: 0.08 }), ["accepted", "progress", "preview", "chunk", "finished"]);
    const { code, message } = await call({ width: -1 });
    assert.equal(code, Code.InvalidArgument);
    assert.match(message, /^parameters.width: .*-1/);
  });

  await t.test("runs the example's production build, which fetches little but its model", async (t) => {
    linkPackages(app, "three");
    await buildExample(app, "index", { VITE_LITHOGEN_URL: server.url });
    const page = await openPage(t, browser, "about:blank");
    const network = await page.context().newCDPSession(page);
    let received = 0;
    network.on("Network.dataReceived", ({ dataLength }) => (received += dataLength));
    await network.send("Network.enable");
    await page.goto(site);
    await hasPicture(page);
    const [{ jobId }] = (await lithogen.listJobs()).jobs, model = (await lithogen.getJob(jobId)).artifacts.find(({ name }) => name === "web.glb");
    const code = readdirSync(`${app}/dist/assets`).reduce((sum, name) => sum + readFileSync(`${app}/dist/assets/${name}`).length, 0);
    // The model's maps are counted again as the page reads them out of it.
    assert.ok(received > code && received < code + 2 * Number(model.size) + 50_000, `${received} for ${code} and ${model.size}`);

    const stranger = await browser.newPage(), origin = await serveFolder(t, `${app}/dist`);
    await stranger.goto(origin);
    await stranger.getByText(`${server.url}, with --allow-origin ${origin}`).waitFor();
  });
});
