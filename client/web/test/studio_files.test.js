// The user's files and downloads in the studio, and what it shows when something goes wrong.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { unzipSync } from "three/addons/libs/fflate.module.js";
import { ENDLESS, OWN, PYTHON, eventually, launch, openPage, serve, temporaryFolder } from "./fixtures.js";
import { ROCK, TETRAHEDRON, download, drop, hash, press, status, tab } from "./studio_actions.js";

const valueIn = (page, name) => new URLSearchParams(page.url().split("?")[1]).get(name);

test("the studio's files", async (t) => {
  const server = await serve(t), browser = await launch(), folder = temporaryFolder(t);
  t.after(() => browser.close());
  execFileSync(PYTHON, ["-B", `${OWN}../../tests/fixtures/awkward_files.py`, folder]);
  const open = (t, address) => openPage(t, browser, `${server.url}/${address}`);
  const dropFiles = (page, names) => drop(page, names[0], readFileSync(`${folder}/${names[0]}`), ...names.slice(1).map((name) => [name, readFileSync(`${folder}/${name}`)]));
  const lithogen = (...words) => execFileSync(`${process.env.LITHOGEN_BIN}/lithogen`, words, { cwd: folder, stdio: "pipe" });
  const converted = (...words) => {
    lithogen("convert", ...words, "-o", "out.binpb");
    return createHash("sha256").update(readFileSync(`${folder}/out.binpb`)).digest("hex");
  };
  // Only the page is at stake, so its jobs are never sent.
  const openIdle = async (t, address) => {
    const page = await openPage(t, browser, "about:blank");
    await page.route("**/Generate*", () => undefined);
    await page.goto(`${server.url}/${address}`);
    await status(page, "Waiting");
    return page;
  };

  await t.test("are read as lithogen reads them", async (t) => {
    const page = await openIdle(t, ROCK);
    for (const names of [
      "vertical_feet.asc vertical_feet.prj", "zunits_feet.asc zunits_feet.prj", "state_plane.xyz state_plane.prj", "site_feet.tif", "cm.tif", "depth.nc", "equal_area.tif",
      "degrees.tif", "turned.tif", "alpha.tif", "envi.bil envi.hdr", "west.tif east.tif", "degrees.xyz", "tiles.zip", "clipped.xyz", "exif6.jpg", "big_endian.r16", "deep.png", "hill.tga",
      "game.gltf", "morph.gltf morph.bin", "horseshoe.obj",
    ].map((line) => line.split(" "))) {
      const read = JSON.parse(lithogen("inspect", ...names)), field = read.kind === "mesh" ? "surface" : "terrain";
      const guesses = read.warnings.flatMap((warning) => /assumed (--(?:cell-size|height-range)) (\S+)/.exec(warning)?.slice(1) ?? []);
      await tab(page, "Shape");
      await dropFiles(page, names);
      if (read.warnings.some((warning) => /--(cell-size|height-range)/.test(warning))) await press(page, "OK");
      const sha256 = converted(...names, ...guesses);
      await page.locator(".chip", { hasText: names[0] }).waitFor();
      assert.equal(valueIn(page, field), sha256, names[0]);
      assert.deepEqual(await page.locator("#inputs .caution").allTextContents(), JSON.parse(lithogen("inspect", ...names, ...guesses)).warnings);
    }
    await drop(page, "empty.tif", "");
    await page.getByText("empty.tif cannot be read: the file is empty").waitFor();
    await dropFiles(page, ["block_cm.obj"]);
    await page.getByLabel("Metres in one of its units").fill("0.01");
    await page.getByLabel("Its z axis points up").check();
    await press(page, "OK");
    await page.getByText("12 × 0 m, 12 m high").waitFor();
    assert.equal(valueIn(page, "surface"), converted("block_cm.obj", "--scale=0.01", "--up=z"));
    assert.match(await page.getByLabel("Command", { exact: true }).textContent(), /--scale=0.01 --up=z/);
  });

  await t.test("keep a site and its masks with their terrain", async (t) => {
    const page = await openIdle(t, ROCK);
    await dropFiles(page, ["hill.tif"]);
    await press(page, "True scale");
    await dropFiles(page, ["mask.geojson"]);
    await press(page, "The rock mask");
    await page.waitForURL(/masks=/);
    const masks = valueIn(page, "masks");
    lithogen("convert", "hill.tif", "-o", "hill.binpb");
    assert.equal(JSON.parse(masks)[0].input, converted("mask.geojson", "--mask", "--over=hill.binpb"));
    for (const preset of ["Bajada", "Causeway"]) {
      await page.locator("#open-gallery").click();
      await page.locator("#gallery button", { has: page.locator("b", { hasText: preset }) }).click();
      await page.waitForURL(new RegExp(preset, "i"));
    }
    assert.deepEqual([valueIn(page, "site"), valueIn(page, "masks")], ["[0,0]", masks]);
    await page.locator("#plan-view").waitFor();
    await press(page, "Paint white");
    await page.locator("#plan-view").hover();
    await page.mouse.down();
    await status(page, "not sent yet");
    await page.mouse.up();
    await dropFiles(page, ["degrees.tif"]);
    await press(page, "A terrain");
    await page.getByLabel("Remove degrees.tif").waitFor();
    assert.deepEqual([valueIn(page, "site"), valueIn(page, "masks")], [null, null]);
  });

  await t.test("download as one archive, beside the job on screen, and can be deleted", async (t) => {
    const page = await open(t, `${ROCK}&textures=tiled&texture_size=64`);
    const archive = download(page, "mesh.obj");
    await page.locator("#downloads", { hasText: "Making mesh.obj" }).waitFor();
    await page.getByLabel("Another seed").click();
    const files = unzipSync(await archive), text = (name) => new TextDecoder().decode(files[name]);
    const linked = [/mtllib (\S+)/.exec(text("mesh.obj"))[1], ...text("mesh.mtl").match(/\S+\.(png|jpg)/g)];
    assert.deepEqual(linked.filter((name) => !files[name]), []);
    await status(page, "Done");
    assert.match(await page.locator("#statistics").textContent(), /Diameters.*\d m/);

    await drop(page, "body.obj", TETRAHEDRON);
    const diameter = page.getByLabel("Column diameter", { exact: true }), preset = await diameter.inputValue();
    await eventually(async () => (await diameter.inputValue()) !== preset);
    assert.equal(JSON.parse(await download(page, "report.json")).request.parameters.column_diameter, Number(await diameter.inputValue()));
    await tab(page, "Shape");
    await diameter.fill(preset);
    await diameter.press("Enter");
    assert.equal(valueIn(page, "column_diameter"), preset);
    await status(page, /Done|Failed/);

    await tab(page, "History");
    await page.getByLabel("Delete body.obj").click();
    await page.getByLabel("Delete body.obj").waitFor({ state: "detached" });
    const rows = page.locator("#history .past"), count = await rows.count();
    await page.getByLabel(/^Delete Columns/).first().click();
    await eventually(async () => (await rows.count()) === count - 1);
    await page.getByLabel("Another seed").click();
    await page.getByText("The server no longer has a file").waitFor();
    assert.doesNotMatch(await page.locator("#statistics").textContent(), /\d/);
  });

  await t.test("the form says what is wrong, and settles", async (t) => {
    const page = await openIdle(t, ROCK), maturity = page.getByLabel("Maturity", { exact: true });
    await maturity.fill("");
    await maturity.pressSequentially("0.4-");
    await maturity.press("Enter");
    await page.getByText("Give a number, such as").waitFor();
    await page.locator("#seed").fill("abc");
    await page.keyboard.press("Enter");
    await page.getByText("The seed must be a whole number").waitFor();
    await page.goto(`${server.url}/${ROCK}&max_triangles=1.5`);
    await page.getByText("Give a whole number").waitFor();
    await page.goto(`${server.url}/${ROCK}`);
    await tab(page, "Shape");
    const slider = page.getByLabel("Maturity slider");
    await slider.evaluate((input) => (input.value = "0.5"));
    for (const type of ["input", "pointerup"]) await slider.dispatchEvent(type);
    assert.equal(valueIn(page, "maturity"), "0.5");
    await press(page, "Cancel");
    await page.getByRole("button", { name: "Generate" }).dblclick();
    assert.match(await page.locator("#status").textContent(), /Waiting/);

    await page.setViewportSize({ width: 667, height: 320 });
    await slider.scrollIntoViewIfNeeded();
    await slider.click({ trial: true });
    assert.ok((await page.locator("#view").boundingBox()).height > 250);
  });

  await t.test("a lost server and a server without a decoder say so", async (t) => {
    const own = await serve(t, "--decode-files=false"), page = await browser.newPage({ viewport: { width: 800, height: 420 } });
    t.after(() => page.close());
    await page.goto(`${own.url}/${hash("columns/causeway", ENDLESS)}`);
    await status(page, /^(?!Waiting).*…/);
    await drop(page, "body.obj", TETRAHEDRON);
    await page.locator("#notice", { hasText: 'Run lithogen convert "body.obj"' }).waitFor();
    await own.end("SIGKILL");
    await page.getByText("The server cannot be reached. Trying again").waitFor({ timeout: 10_000 });
    await own.start();
    await page.locator("#connection:empty").waitFor({ state: "attached" });
  });
});
