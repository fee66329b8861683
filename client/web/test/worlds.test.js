// A world in stock viewers, and before Khronos's validator.
import { buildSync } from "esbuild";
import { validateBytes } from "gltf-validator";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { OWN, buildExample, eventually, hasPicture, launch, linkPackages, openPage, serve, serveFolder, temporaryFolder } from "./fixtures.js";

const KEY = "web-0123456789abcdef", SMALL = { size: 4000, relief: 500, resolution: 129, voxel_scale: 3 };

test("a world", async (t) => {
  const app = temporaryFolder(t), module = `${app}/node_modules/lithogen/index.js`;
  writeFileSync(`${app}/keys`, `web ${KEY}\n`);
  const site = await serveFolder(t, `${app}/dist`), browser = await launch();
  const server = await serve(t, `--allow-origin=${site}`, `--keys-file=${app}/keys`, "--allow-anonymous");
  t.after(() => browser.close());
  linkPackages(app, "three", "3d-tiles-renderer", "maplibre-gl");
  buildSync({ entryPoints: [`${OWN}src/index.ts`], bundle: true, format: "esm", outfile: module });
  writeFileSync(`${app}/node_modules/lithogen/package.json`, '{"type": "module", "exports": "./index.js"}');
  const { Lithogen, requestFromJson } = await import(module), lithogen = new Lithogen(server.url);

  // Its production build.
  async function openExample(t, name, query = "", env = { VITE_LITHOGEN_URL: server.url, VITE_LITHOGEN_KEY: KEY }) {
    t.after(() => rmSync(`${app}/public`, { recursive: true, force: true }));
    await buildExample(app, name, env, (page) => page.replace("resolution: 513", "resolution: 129"));
    const page = await openPage(t, browser, `${site}/${query}`), loaded = [];
    page.on("response", (response) => /\/(v1\/worlds|tiles)\//.test(response.url()) && loaded.push(response));
    t.after(() => assert.deepEqual(loaded.filter((response) => !response.ok()).map((response) => response.url()), []));
    return { page, count: (ending) => loaded.filter((response) => response.url().split("?")[0].endsWith(ending)).length };
  }

  await t.test("has valid tiles of every kind", async () => {
    const result = await lithogen.generate("world", requestFromJson("world", { parameters: SMALL, outputs: ["geology.png"] })).result();
    const read = async (path) => new Uint8Array(await (await fetch(result.worldUrl(path))).arrayBuffer());
    const landmarks = JSON.parse(new TextDecoder().decode(await read("landmarks.json"))), triangles = new Map();
    // Descends over a place, and checks the tiles of each kind until one has some triangles.
    const descend = async (node, x, z) => {
      const { box } = node.boundingVolume, path = node.content?.uri.replace(/^[./]+/, ""), kind = path?.split("/")[1];
      if (Math.abs(box[0] - x) > box[3] || Math.abs(box[1] + z) > box[7]) return;
      if (path?.endsWith(".json")) return descend(JSON.parse(new TextDecoder().decode(await read(path))).root, x, z);
      if (path && !(triangles.get(kind) > 100)) {
        const { issues, info } = await validateBytes(await read(path));
        assert.deepEqual(issues.messages.filter(({ severity }) => severity < 2), [], path);
        triangles.set(kind, info.totalTriangleCount);
      }
      for (const child of node.children ?? []) await descend(child, x, z);
    };
    const { root } = await (await fetch(result.worldUrl())).json();
    for (const { position: [x, , z] } of landmarks) await descend(root, x, z);
    assert.deepEqual([...triangles].filter(([, count]) => count > 100).map(([kind]) => kind).sort(), ["cave", "columns", "ground", "hoodoos", "mud", "scatter"]);
  });

  await t.test("loads in 3d-tiles-renderer", async (t) => {
    const { page, count } = await openExample(t, "world_three");
    await eventually(async () => count(".glb") > 4 && page.evaluate(() => globalThis.tiles.loadProgress === 1));
    await hasPicture(page);
  });

  await t.test("loads there from a static host, though it lies on Earth", async (t) => {
    const settings = Object.entries({ ...SMALL, on_earth: true, latitude: 44, longitude: 9 }).map(([name, value]) => `--set=${name}=${value}`);
    execFileSync(`${process.env.LITHOGEN_BIN}/lithogen`,
      ["generate", "world", "-o", `${app}/public`, "--outputs=landmarks.json", "--tiles=100", ...settings], { stdio: "ignore" });
    const { page, count } = await openExample(t, "world_three", "", { VITE_TILESET_URL: "tiles/tileset.json" });
    await eventually(async () => count(".glb") > 0 && page.evaluate(() => globalThis.tiles.loadProgress === 1));
    await hasPicture(page);
  });

  await t.test("loads in CesiumJS", async (t) => {
    cpSync(`${OWN}node_modules/cesium/Build/Cesium`, `${app}/public/cesium`, { recursive: true });
    const { page, count } = await openExample(t, "world_cesium");
    await eventually(async () => count(".glb") > 3 && page.evaluate(() => globalThis.tiles.tilesLoaded));
    await hasPicture(page);
  });

  await t.test("loads in MapLibre, where its terrain lies", async (t) => {
    const heights = Float32Array.from({ length: 200 * 200 }, (_, i) => 1800 + 150 * Math.sin(i / 3000) * Math.cos((i % 200) / 15));
    const terrain = await new Lithogen(server.url, { apiKey: KEY }).upload({ columns: 200, rows: 200, cellSize: 30, heights, place: { epsg: 32612, west: 290_000, north: 4_870_000 } });
    const { page, count } = await openExample(t, "world_maplibre", `?terrain=${terrain}`);
    await eventually(async () => count(".png") > 3 && page.evaluate(() => globalThis.map.areTilesLoaded()));
    const height = await page.evaluate(() => globalThis.map.queryTerrainElevation(globalThis.map.getCenter()));
    assert.ok(Math.abs(height - heights[100 * 200 + 100]) < 25, String(height));
    await hasPicture(page);
  });
});
