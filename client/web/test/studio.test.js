import { decode, encode } from "fast-png";
import { writeArrayBuffer } from "geotiff";
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { ENDLESS, OWN, PYTHON, eventually, launch, openPage, serve, temporaryFolder } from "./fixtures.js";
import { ROCK, TETRAHEDRON, download, drop, hash, press, status, tab } from "./studio_actions.js";

// The middle of the canvas, where no control lies.
async function look(page) {
  const { data } = decode(await page.screenshot({ clip: { x: 440, y: 120, width: 280, height: 220 } }));
  return data;
}

function change(a, b) {
  return a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;
}

// The plan's red, at so many pixels right of its middle and below it.
function planLevel(page, right, down) {
  return page.locator("#plan-view").evaluate((canvas, [right, down]) =>
    canvas.getContext("2d").getImageData(canvas.width / 2 + right, canvas.height / 2 + down, 1, 1).data[0], [right, down]);
}

// The Code tab's command and its Python must each give `mesh`.
async function runSnippets(page, cwd, mesh, variables = {}) {
  const env = { ...process.env, PATH: `${process.env.LITHOGEN_BIN}:${process.env.PATH}`, PYTHONPATH: `${OWN}../python`, ...variables };
  for (const [label, program] of [["Command", ["sh"]], ["Python", [PYTHON, "-B"]]]) {
    rmSync(`${cwd}/out`, { recursive: true, force: true });
    execFileSync(program[0], [...program.slice(1), "-c", await page.getByLabel(label, { exact: true }).textContent()], { cwd, env, stdio: "pipe" });
    assert.ok(mesh.equals(readFileSync(`${cwd}/out/mesh.glb`)), label);
  }
}

test("the studio", async (t) => {
  const server = await serve(t), browser = await launch();
  t.after(() => browser.close());
  const open = (t, address) => openPage(t, browser, `${server.url}/${address}`);

  await t.test("draws each phenomenon", async (t) => {
    const page = await open(t, ROCK);
    await status(page, "Done");
    assert.ok((await page.locator("#steps button").count()) > 1);
    for (const next of [
      hash("hoodoos/sentinel", { voxel_size: 0.5 }), hash("speleothems/stalactite", { voxel_size: 0.004 }),
      hash("fan/single", { resolution: 129, steps: 20 }), hash("cracks/glaze", { cells: 30, resolution: 128 }),
    ]) {
      const before = await look(page);
      await page.goto(`${server.url}/${next}`);
      await page.locator("#preset-name", { hasText: next.match(/\/(\w+)/)[1] }).waitFor();
      await status(page, "Done");
      await eventually(async () => change(before, await look(page)) > 5);
    }
    await page.keyboard.press("p");
    await eventually(() => page.$$eval(".cards img", (all) => all.length > 20 && all.every((image) => image.naturalWidth > 0)));
  });

  await t.test("fetches the landscape once the rock is there", async (t) => {
    const page = await open(t, ""), names = new Set();
    page.on("response", (response) => {
      if (response.ok() && response.url().endsWith("ReadArtifact")) names.add(String(response.request().postDataBuffer()).match(/[a-z]+\.glb/)?.[0]);
    });
    await page.goto(`${server.url}/${hash("hoodoos/sentinel", { voxel_size: 0.5, vegetation: 0.1 })}`);
    await eventually(() => names.has("surroundings.glb") && names.has("scatter.glb"));
  });

  await t.test("turns, drafts, and shares what it shows", async (t) => {
    const page = await open(t, ROCK);
    await status(page, "Done");
    const before = await look(page);
    await page.locator("#view").press("ArrowLeft");
    await eventually(async () => change(before, await look(page)) > 2);
    const slider = page.getByLabel("Maturity slider");
    await slider.evaluate((input) => (input.value = "0.31"));
    await slider.dispatchEvent("input");
    await status(page, "Draft");
    await slider.dispatchEvent("change");
    await page.getByLabel("Another seed").click();
    await status(page, "Done");
    const mesh = await download(page, "mesh.glb");

    const shared = await open(t, new URL(page.url()).hash);
    assert.equal(await shared.getByLabel("Maturity", { exact: true }).inputValue(), "0.31");
    assert.ok(mesh.equals(await download(shared, "mesh.glb")));
    await runSnippets(shared, temporaryFolder(t), mesh);
  });

  await t.test("walks up to the rock, and saves it for a purpose", async (t) => {
    const page = await open(t, ROCK);
    await status(page, "Done");
    const far = await look(page), scale = await page.locator("#scale").textContent();
    await page.getByRole("button", { name: "Walk up" }).click();
    await eventually(async () => change(far, await look(page)) > 5 && (await page.locator("#scale").textContent()) !== scale);
    await status(page, /^Close up, with detail down to [\d.]+ mm/);
    // Vertex colours alone would change by a fraction of a level from pixel to pixel.
    const near = await look(page), channels = near.length / (280 * 220);
    assert.ok(change(near.slice(channels), near) > 1.5);
    assert.match((await download(page, "For print")).toString("latin1", 0, 80), /millimetres/);
  });

  await t.test("takes a look from a photograph, and saves a kit", async (t) => {
    const page = await open(t, `${ROCK}&kit_count=2&texture_size=64`);
    await status(page, "Done");
    const before = await look(page);
    await page.getByText("Look", { exact: true }).click();
    await page.getByLabel("Colours from a photograph").setInputFiles(`${OWN}../../docs/images/near/limestone.jpg`);
    await page.getByLabel("Remove the palette").waitFor();
    await eventually(async () => change(before, await look(page)) > 3);
    assert.match((await download(page, "For kit")).toString("latin1"), /kit_collision\.glb/);
  });

  await t.test("cancels", async (t) => {
    const page = await open(t, hash("columns/causeway", ENDLESS));
    await status(page, /^(?!Waiting).*…/);
    await page.getByRole("button", { name: "Cancel" }).click();
    await status(page, "Cancelled");
    await eventually(async () => /^lithogen_workers_busy 0$/m.test(await (await fetch(`${server.url}/metrics`)).text()));
  });

  await t.test("puts an error beside its field, as text", async (t) => {
    const page = await open(t, `${ROCK}&maturity=7`);
    assert.match(await page.locator('[data-path="parameters.maturity"] .error').textContent(), /0 to 1/);
    await page.goto(`${server.url}/#columns/<img>`);
    await page.locator("#notice", { hasText: /(<|%3C)img/ }).waitFor();
    assert.equal(await page.locator("#notice img").count(), 0);
  });

  await t.test("takes a PNG, a GeoTIFF and a mesh", async (t) => {
    const data = Uint16Array.from({ length: 64 * 48 }, (_, i) => 20 * i);
    const tiff = await writeArrayBuffer(Array.from(data, (level) => level >> 8), {
      width: 64, height: 48, GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: 32611, ModelPixelScale: [7, 7, 0], ModelTiepoint: [0, 0, 0, 5e5, 4e6, 0],
    });
    for (const [name, bytes, cell] of [["slope.png", encode({ width: 64, height: 48, data, channels: 1, depth: 16 }), 30], ["slope.tif", tiff, 7]]) {
      const page = await open(t, hash("fan/single", { resolution: 129, steps: 20 }));
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByText("Use your own terrain").click()]);
      await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(bytes) });
      if (name.endsWith(".png")) await page.getByRole("button", { name: "OK" }).click();
      await page.getByLabel(`Remove ${name}`).waitFor();
      const { heightmap } = JSON.parse(await download(page, "report.json")).statistics;
      assert.deepEqual([heightmap.columns, heightmap.rows, Math.round(128 * heightmap.cell_size)], [129, 96, 63 * cell]);
    }
    const page = await open(t, hash("cracks/glaze", { cells: 20, resolution: 128 }));
    await status(page, "Done");
    await drop(page, "tile.obj", "v 0 0 0\r\nv 0 0 1\r\nv 1 0 1\r\nv 1 0 0\r\nf 1 2 3 4\r\n");
    await page.getByLabel("Remove tile.obj").waitFor();
    await status(page, "Done");
    const far = "v 5e5 0 4e6\nv 5e5 0 4000000.9\nv 500000.9 0 4e6\nf 1 2 3\n", folder = temporaryFolder(t);
    await drop(page, "far.obj", far);
    await page.getByLabel("Remove far.obj").waitFor();
    writeFileSync(`${folder}/far.obj`, far.replaceAll(".9", ".8"));
    execFileSync(`${process.env.LITHOGEN_BIN}/lithogen`, ["convert", `${folder}/far.obj`, "-o", `${folder}/far.binpb`]);
    await drop(page, "far.binpb", readFileSync(`${folder}/far.binpb`));
    await page.getByLabel("Remove far.binpb").waitFor();
    await status(page, "Done");
  });

  await t.test("places the scene on a terrain, and paints masks", async (t) => {
    const page = await open(t, `${ROCK}&seed=77`), plan = page.locator("#plan-view");
    await page.setViewportSize({ width: 1000, height: 420 }); // With room for the plan in the middle.
    const shared = (name) => JSON.parse(new URLSearchParams(page.url().split("?")[1]).get(name));
    await status(page, "Done");
    const slope = encode({ width: 41, height: 41, data: Uint8Array.from({ length: 41 * 41 }, (_, i) => i / 8), channels: 1 });
    const grey = Buffer.from(encode({ width: 2, height: 2, data: Uint8Array.of(0, 51, 255, 255), channels: 1 }));
    await drop(page, "Ann's slope.png", slope);
    await page.getByLabel("Width of a cell").fill("1");
    await page.getByLabel("Height of white").fill("8");
    await press(page, "OK");
    await page.locator("#plan").getByText("is stretched over the scene").waitFor();

    const { x, y, width, height } = await plan.boundingBox();
    await plan.click({ position: { x: width / 2 + 60, y: height / 2 - 30 } });
    const [east, south] = shared("site");
    assert.ok(east > 5 && Math.abs(east + 2 * south) < 0.5, `${east}, ${south}`);
    await plan.click({ position: { x: 2, y: height / 2 } });
    assert.equal(shared("site")[0], -18); // The whole scene stays on the terrain.
    for (const [label, value] of [["X, east", "-6"], ["Z, south", "3.5"]]) {
      await page.getByLabel(label).fill(value);
      await page.keyboard.press("Enter");
    }
    await press(page, "Scene");
    await press(page, "Paint white");
    await page.mouse.move(x + width / 2 - 60, y + height / 2 - 50);
    await page.mouse.down();
    for (const up of [50, 80, 65, 35, 20]) { // Wide enough for a column.
      for (const right of [-60, 60]) await page.mouse.move(x + width / 2 + right, y + height / 2 - up);
    }
    await page.mouse.up();
    const painted = async () => (await planLevel(page, 0, -50)) > (await planLevel(page, 0, 50)) + 80;
    await eventually(async () => shared("masks") && painted());
    await page.getByLabel("Mask", { exact: true }).selectOption("weathering");
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press(page, "Load a file")]);
    await chooser.setFiles({ name: "grey.png", mimeType: "image/png", buffer: grey });
    await eventually(() => shared("masks").length === 2);
    await status(page, "Done");
    const masks = shared("masks"), { request } = JSON.parse(await download(page, "report.json"));
    assert.deepEqual([request.site, request.masks, masks.map(({ name }) => name)], [{ x: -6, z: 3.5 }, masks, ["rock", "weathering"]]);

    // The code finds the two files that were dropped, and the strokes once they are saved.
    const folder = temporaryFolder(t), mesh = await download(page, "mesh.glb");
    await tab(page, "Code");
    const [saved] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: /^Save rock-/ }).click()]);
    await saved.saveAs(`${folder}/${saved.suggestedFilename()}`);
    writeFileSync(`${folder}/Ann's slope.png`, slope);
    writeFileSync(`${folder}/grey.png`, grey);
    await runSnippets(page, folder, mesh);

    const stranger = await open(t, new URL(page.url()).hash);
    await stranger.getByRole("tab", { name: "Plan" }).click();
    await stranger.getByText("no picture of the terrain").waitFor();
    assert.equal(await stranger.getByLabel("Z, south").inputValue(), "3.5");
    await status(stranger, "Done");
    await runSnippets(stranger, temporaryFolder(t), mesh, { LITHOGEN_SERVER: server.grpcAddress });

    await page.goto(`${server.url}/${ROCK}`);
    await page.reload(); // The pictures must now come from the browser's storage.
    await status(page, "Done");
    await tab(page, "History");
    await page.locator("#history button", { hasText: "seed 77" }).first().click();
    await page.waitForURL(/site=/);
    assert.deepEqual([shared("site"), shared("masks")], [[-6, 3.5], masks]);
    await tab(page, "Plan");
    await press(page, "Scene");
    await eventually(painted);

    await press(page, "Clear");
    await press(page, "Stretch over the scene");
    assert.deepEqual([shared("site"), shared("masks")], [null, [masks[1]]]);
    await press(page, "True scale");
    assert.deepEqual(shared("site"), [-6, 3.5]);
    await drop(page, "body.obj", TETRAHEDRON);
    await page.waitForURL(/#columns.*surface=/);
    assert.doesNotMatch(page.url(), /terrain=|site=|masks=/);
    await page.getByText("body.obj has taken the place of Ann's slope.png and the weathering mask.").waitFor();
    await status(page, "Done");
  });

  await t.test("asks for a key", async (t) => {
    const keys = `${temporaryFolder(t)}/keys`;
    writeFileSync(keys, "web 0123456789abcdef0123\n");
    const page = await openPage(t, browser, `${(await serve(t, `--keys-file=${keys}`)).url}/${ROCK}`);
    await page.getByLabel("Key", { exact: true }).fill("0123456789abcdef0123");
    await page.keyboard.press("Enter");
    await status(page, "Done");
  });
});
