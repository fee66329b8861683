// Trying things in the studio: undo, seeds, the history, and what becomes of an upload.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { QUICK, eventually, launch, openPage, serve, temporaryFolder } from "./fixtures.js";
import { ROCK, TETRAHEDRON, drop, hash, press, status, tab } from "./studio_actions.js";

const valueIn = (page, name) => new URLSearchParams(page.url().split("?")[1]).get(name);
const card = (page, name) => page.locator("#gallery .cards button", { has: page.getByText(name, { exact: true }) });

// How many of the images differ from each other.
const countPictures = (images) => images.evaluateAll((all) => new Set(all.filter((image) => image.naturalWidth > 0).map((image) => {
  const pen = document.createElement("canvas").getContext("2d");
  pen.drawImage(image, 0, 0, 300, 150);
  return pen.canvas.toDataURL();
})).size);

async function type(page, label, value) {
  await page.getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press("Enter");
}

test("work in the studio", async (t) => {
  const server = await serve(t), browser = await launch();
  t.after(() => browser.close());
  const open = (t, address) => openPage(t, browser, `${server.url}/${address}`);

  await t.test("is undone and redone, and is listed with pictures and changes", async (t) => {
    const settings = Object.entries({ ...QUICK, preview_width: 60, preview_height: 40 }).map(([name, value]) => `--set=${name}=${value}`);
    execFileSync(`${process.env.LITHOGEN_BIN}/lithogen`,
      ["generate", "columns", "--preset=chevron", "-o", temporaryFolder(t), "--server", server.grpcAddress, ...settings], { stdio: "ignore" });
    const page = await open(t, `${ROCK}&textures=none`), rows = page.locator("#history button.past"), pictures = page.locator("#history img:not(.stand-in)");
    await status(page, "Done");
    assert.ok(await page.getByLabel("Undo").isDisabled());
    await page.getByText("more parameters").click();
    await type(page, "Talus", "0.05");
    await page.keyboard.press("Control+z");
    await eventually(() => valueIn(page, "talus") === null);
    assert.notEqual(await page.getByLabel("Talus", { exact: true }).inputValue(), "0.05");
    assert.ok(await page.getByLabel("Striae", { exact: true }).isVisible());
    await page.keyboard.press("Control+Shift+Z");
    await eventually(() => valueIn(page, "talus") === "0.05");
    await press(page, "Undo");
    await type(page, "Maturity", "0.2");
    assert.ok(await page.getByLabel("Redo").isDisabled());
    assert.match(await page.getByLabel("Undo").getAttribute("title"), /Maturity 0.7 → 0.2/);
    await status(page, "Done");
    await tab(page, "History");
    await type(page, "Seed", "4");
    await rows.first().getByText("Seed 1 → 4").waitFor();
    await status(page, "Done");
    await eventually(async () => (await rows.first().locator("img:not(.stand-in)").count()) === 1);

    await page.reload();
    await tab(page, "History");
    await rows.nth(1).getByText("Maturity 0.7 → 0.2").waitFor();
    await rows.last().getByText("Preset Chevron").scrollIntoViewIfNeeded();
    await eventually(async () => (await countPictures(pictures)) >= 4);
    assert.equal(await rows.filter({ hasText: "seed 4" }).count(), 1);
    await rows.nth(1).click();
    await eventually(() => valueIn(page, "seed") === "1");
    assert.deepEqual(Object.fromEntries(new URLSearchParams(page.url().split("?")[1])),
      Object.fromEntries(new URLSearchParams({ ...QUICK, textures: "none", seed: 1, maturity: 0.2 })));
    await rows.last().click();
    await page.waitForURL(/#columns\/chevron/);
    assert.equal(valueIn(page, "heat_cells"), "12");
  });

  await t.test("picks from a grid of seeds, which leaves no jobs", async (t) => {
    const page = await open(t, hash("cracks/glaze", { cells: 20, resolution: 64, shape: "square", seed: 12 }));
    await status(page, "Done");
    await press(page, "Grid of seeds");
    await page.locator('#seeds [aria-current="true"]', { hasText: "Seed 12" }).waitFor();
    await eventually(async () => (await countPictures(page.locator("#seeds img"))) === 9);
    await press(page, "More");
    await page.getByRole("button", { name: "Seed 27" }).click();
    assert.deepEqual([valueIn(page, "seed"), valueIn(page, "cells")], ["27", "20"]);
    await status(page, "Done");
    await eventually(() => execFileSync(`${process.env.LITHOGEN_BIN}/lithogen`, ["jobs", "list", "--server", server.grpcAddress], { encoding: "utf8" })
      .match(/cracks/g).length === 2);
  });

  await t.test("never takes or drops an upload without a word", async (t) => {
    const page = await open(t, hash("fan/single", { resolution: 129, steps: 20 }));
    const { y, height } = await page.getByText("Use your own terrain").boundingBox();
    assert.ok(y + height < page.viewportSize().height / 2);
    await drop(page, "body.obj", TETRAHEDRON);
    await page.getByText("What shall we grow on body.obj?").waitFor();
    assert.deepEqual(await Promise.all(["Cave", "Stalactite", "Bajada"].map((name) => card(page, name).count())), [1, 0, 0]);
    await press(page, "Close");
    await page.getByText("body.obj is not in use").waitFor();
    assert.match(page.url(), /#fan/);

    await page.route("**/Generate*", () => undefined); // Whole presets would take long, and only the page is at stake.
    await drop(page, "body.obj", TETRAHEDRON);
    await card(page, "Marble").click();
    await page.waitForURL(/#cracks\/marble.*surface=/);
    const surface = valueIn(page, "surface");
    await page.locator("#open-gallery").click();
    await card(page, "Fins").click();
    await page.waitForURL(/#hoodoos\/fins/);
    assert.equal(valueIn(page, "surface"), surface);
    await page.locator("#open-gallery").click();
    await card(page, "Stalactite").getByText("Cannot use body.obj").click();
    await page.locator("#notice", { hasText: "Stalactite cannot use body.obj" }).waitFor();
    await press(page, "Undo that");
    await page.waitForURL(/#hoodoos\/fins/);
    assert.equal(valueIn(page, "surface"), surface);
    await press(page, "Remove body.obj");
    await page.getByText("Use your own terrain").waitFor();
    assert.equal(valueIn(page, "surface"), null);
  });
});
