// The studio's own readers, outside the browser.
import { build } from "esbuild";
import { writeArrayBuffer } from "geotiff";
import assert from "node:assert/strict";
import { File } from "node:buffer"; // Node 18 has no global one.
import { test } from "node:test";
import { temporaryFolder } from "./fixtures.js";

async function load(t, name) {
  const outfile = `${temporaryFolder(t)}/${name}.mjs`;
  await build({ entryPoints: [new URL(`../studio/${name}.ts`, import.meta.url).pathname], outfile, bundle: true, format: "esm" });
  return import(outfile);
}

// A triangle of area 1/2, at three places.
function instanced(extensionsRequired) {
  const floats = Buffer.from(Float32Array.of(0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 2, 0, 0, 4, 0, 0).buffer);
  const json = Buffer.from(JSON.stringify({
    asset: { version: "2.0" }, scenes: [{ nodes: [0] }], extensionsUsed: extensionsRequired, extensionsRequired,
    nodes: [{ mesh: 0, translation: [0, 5, 0], extensions: { EXT_mesh_gpu_instancing: { attributes: { TRANSLATION: 1 } } } }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [0, 36].map((byteOffset) => ({ bufferView: 0, byteOffset, componentType: 5126, count: 3, type: "VEC3", min: [0, 0, 0], max: [4, 0, 1] })),
    bufferViews: [{ buffer: 0, byteLength: 72 }], buffers: [{ byteLength: 72 }],
  }).padEnd(1024));
  const head = Uint32Array.of(0x46546c67, 2, 28 + json.length + 72, json.length, 0x4e4f534a);
  return new File([head, json, Uint32Array.of(72, 0x004e4942), floats], "three.glb");
}

test("a glTF gives every copy, and never a part of its shape", async (t) => {
  const { readMesh } = await load(t, "mesh_file");
  const { positions } = await readMesh(instanced(["EXT_mesh_gpu_instancing"]));
  assert.deepEqual([0, 9, 18].map((i) => positions.slice(i, i + 2)), [[0, 5], [2, 5], [4, 5]]);
  t.mock.method(console, "warn", () => undefined);
  await assert.rejects(readMesh(instanced(["EXT_mesh_gpu_instancing", "ACME_folding"])), /requires ACME_folding/);
});

test("zeros far under the ground are gaps, and are told to the server", async (t) => {
  const { readTerrain } = await load(t, "terrain_file");
  const heights = Array.from({ length: 16 }, (_, i) => (i === 5 || i === 6 ? 0 : 200 + i));
  const tiff = await writeArrayBuffer(heights, {
    width: 4, height: 4, GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: 32611, ModelPixelScale: [7, 7, 0], ModelTiepoint: [0, 0, 0, 5e5, 4e6, 0],
  });
  const terrain = await readTerrain(new File([tiff], "gaps.tif"));
  assert.deepEqual([terrain.gaps, Math.max(...terrain.heights)], [[5, 2], 215]);
});
