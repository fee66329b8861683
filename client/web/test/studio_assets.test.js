import assert from "node:assert/strict";
import { test } from "node:test";
import { launch, openPage, serve } from "./fixtures.js";
import { download, hash, status } from "./studio_actions.js";

const SHORE = { width: 10, depth: 10, height: 4, voxel_size: 0.1, heat_cells: 12, texture_size: 64, material_size: 1.5 };

test("the studio saves a level and a material, each as one archive", async (t) => {
  const server = await serve(t), browser = await launch();
  t.after(() => browser.close());
  const page = await openPage(t, browser, `${server.url}/${hash("columns/causeway", SHORE)}`);
  await status(page, "Done");
  for (const [purpose, names] of [["level", ["level.json", "scatter.csv"]], ["material", ["material.mtlx", "material_occlusion.png"]]]) {
    const archive = (await download(page, `For ${purpose}`)).toString("latin1");
    assert.deepEqual(names.filter((name) => !archive.includes(name)), []);
  }
});
