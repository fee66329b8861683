// The textured files, before Khronos's own validator.
import { validateBytes } from "gltf-validator";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { QUICK, temporaryFolder } from "./fixtures.js";

const SCENES = [
  ["columns", QUICK, ",pieces.glb"],
  ["hoodoos", { preset: "sentinel", voxel_size: 0.4 }, ""],
  ["speleothems", { voxel_size: 0.15, drip_density: 4, draperies: 2 }, ",pieces.glb"],
  ["fan", { resolution: 129, steps: 20 }, ""],
  ["cracks", { preset: "clay", cells: 20, voxels: 96 }, ",pieces.glb"],
  ["cracks", { preset: "glaze", cells: 30, resolution: 128 }, ""],
];

for (const [phenomenon, values, pieces] of SCENES) {
  test(`${phenomenon} ${values.preset ?? ""} has no error and no warning`, async (t) => {
    for (const options of [{ textures: "tiled" }, { purpose: "game", max_triangles: 6000 }]) {
      const folder = temporaryFolder(t);
      const settings = Object.entries({ ...values, ...options, texture_size: 128 }).map(([name, value]) => `--set=${name}=${value}`);
      execFileSync(`${process.env.LITHOGEN_BIN}/lithogen`,
        ["generate", phenomenon, "-o", folder, `--outputs=mesh.glb,web.glb,collision.glb${pieces}`, ...settings], { stdio: "ignore" });
      const names = readdirSync(folder).filter((name) => name.endsWith(".glb"));
      assert.ok(names.length >= 3);
      for (const name of names) {
        const { issues } = await validateBytes(new Uint8Array(readFileSync(`${folder}/${name}`)));
        assert.deepEqual(issues.messages.filter(({ severity }) => severity < 2), [], `${name}, ${JSON.stringify(options)}`);
      }
    }
  });
}

test("the surroundings and the scatter have no error and no warning", async (t) => {
  for (const [phenomenon, values] of [["columns", { ...QUICK, textures: "tiled", texture_size: 64 }], SCENES[1]]) {
    const folder = temporaryFolder(t);
    const settings = Object.entries(values).map(([name, value]) => `--set=${name}=${value}`);
    execFileSync(`${process.env.LITHOGEN_BIN}/lithogen`,
      ["generate", phenomenon, "-o", folder, "--outputs=surroundings.glb,scatter.glb", ...settings], { stdio: "ignore" });
    for (const name of ["surroundings.glb", "scatter.glb"]) {
      const { issues, info } = await validateBytes(new Uint8Array(readFileSync(`${folder}/${name}`)));
      assert.ok(info.totalTriangleCount > 1000);
      assert.deepEqual(issues.messages.filter(({ severity }) => severity < 2), [], name);
    }
  }
});
