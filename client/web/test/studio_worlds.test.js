// The studio's Worlds page.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { OWN, PYTHON, eventually, hasPicture, launch, openPage, serve, temporaryFolder } from "./fixtures.js";

const SMALL = "desert?size=4000&relief=500&resolution=129&voxel_scale=3&on_earth=true&latitude=44";

test("the Worlds page", async (t) => {
  const folder = temporaryFolder(t), server = await serve(t, `--data-dir=${folder}/data`), browser = await launch();
  t.after(() => browser.close());
  // Without a graphics card, drawing would take the time that the tiles need.
  const open = async (t, address, isDrawn = false) => {
    const page = await openPage(t, browser, "about:blank");
    await page.setViewportSize({ width: 760, height: 300 });
    if (!isDrawn) await page.addInitScript(() => Object.assign(globalThis.WebGL2RenderingContext.prototype, { drawElements() {}, drawElementsInstanced() {} }));
    await page.goto(`${server.url}/world.html#${address}`);
    return page;
  };
  const place = async (page) => (await page.locator("#status", { hasText: /^At / }).textContent()).slice(3).split(", ").map(Number);
  const arrivesAt = (page, eye) => page.locator("#status", { hasText: `At ${eye.map(Math.round).join(", ")}` }).waitFor();
  const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
  const landmarksOf = async () => {
    const [id] = /[0-9a-f]{32}/.exec(execFileSync(`${process.env.LITHOGEN_BIN}/lithogen`, ["worlds", "list", `--server=${server.grpcAddress}`]));
    return { id, landmarks: await (await fetch(`${server.url}/v1/worlds/${id}/landmarks.json`)).json() };
  };

  await t.test("draws a world, and moves by the keys and the wheel", async (t) => {
    const page = await open(t, SMALL, true);
    let last = await place(page);
    await hasPicture(page);
    await page.locator("#legend").getByText("Limestone").waitFor();
    assert.ok(await page.locator("#pins button").count() >= 4);
    await page.locator("#view").focus();
    await page.keyboard.down("ArrowUp");
    await eventually(async () => (await place(page))[2] < last[2]);
    await page.keyboard.up("ArrowUp");
    last = await place(page);
    await page.locator("#view").hover();
    await page.mouse.wheel(0, 200);
    await eventually(async () => (await place(page))[2] > last[2]);
  });

  await t.test("looks with one finger, and moves with two", async (t) => {
    const page = await open(t, SMALL), start = await place(page), screen = await page.context().newCDPSession(page);
    const { x, y, width, height } = await page.locator("#view").boundingBox();
    // Each finger goes from one offset from the middle to another, in pixels.
    const swipe = async (...fingers) => {
      const at = (end) => fingers.map((offsets, id) => ({ id, x: x + width / 2 + offsets[end], y: y + height / 2 }));
      await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
      await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(1) });
      await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    await swipe([-20, -40], [20, 40]);
    await eventually(async () => (await place(page))[2] < start[2] - 100);
    const ahead = await place(page);
    assert.ok(Math.abs(ahead[0] - start[0]) < (start[2] - ahead[2]) / 4);
    await swipe([-100, 100]);
    await swipe([-20, -40], [20, 40]);
    await eventually(async () => (await place(page))[0] < ahead[0] - 100);
  });

  await t.test("goes to one landmark after another, and shares the view", async (t) => {
    const page = await open(t, SMALL);
    await place(page);
    const { landmarks } = await landmarksOf(), eyeOf = (kind) => landmarks.find((each) => each.kind === kind).view.eye;
    const loaded = [];
    page.on("response", (response) => loaded.push(response.url()));
    for (const [name, kind] of [["Cave 1", "speleothems"], ["Mud 1", "cracks"]]) {
      await press(page, name);
      await arrivesAt(page, eyeOf(kind));
    }
    assert.ok(loaded.some((url) => url.includes("/cave/2/")) && loaded.some((url) => url.includes("/mud/")));
    await page.waitForURL((url) => url.hash.includes(`view=[[${eyeOf("cracks")[0]},`) && url.hash.includes("voxel_scale=3"));
    const other = await open(t, new URL(page.url()).hash.slice(1));
    await arrivesAt(other, eyeOf("cracks"));
    await other.getByRole("button", { name: "Walk", pressed: true }).waitFor();
  });

  await t.test("opens a stored world, and walks on its ground", async (t) => {
    const page = await open(t, "nowhere");
    await page.getByText('The address names a preset "nowhere"').waitFor();
    await page.getByText("Stored worlds").click();
    await page.locator("#stored button").first().click();
    assert.ok((await place(page))[1] > 1500);
    await press(page, "Walk");
    await eventually(async () => (await place(page))[1] < 100);
  });

  await t.test("fills its holes after a restart", async (t) => {
    const { id, landmarks } = await landmarksOf(), { eye, target } = landmarks.find((each) => each.kind === "columns").view;
    const page = await open(t, `stored?id=${id}&view=${JSON.stringify([eye, target])}`), missing = new Set();
    page.removeAllListeners("console"); // The browser logs each refused connection.
    page.on("requestfailed", (request) => {
      if (request.url().includes("/v1/worlds/") && /CONNECTION|EMPTY/.test(request.failure().errorText)) missing.add(request.url());
    });
    page.on("requestfinished", (request) => missing.delete(request.url()));
    await page.waitForResponse(/ground\/4\//);
    await server.end("SIGKILL");
    await page.getByText("The server cannot be reached").waitFor();
    assert.ok(missing.size > 0);
    await server.start();
    await arrivesAt(page, eye);
    await page.locator("#notice").waitFor({ state: "hidden" });
    assert.deepEqual([...missing], []);
  });

  await t.test("names a mistake, cancels, and takes a terrain and a parameter", async (t) => {
    execFileSync(PYTHON, ["-B", `${OWN}../../tests/fixtures/awkward_files.py`, folder]);
    const page = await open(t, "desert?seed=1&releif=300");
    await page.getByText('The address sets "releif"').waitFor();
    await press(page, "Generate");
    await press(page, "Cancel");
    await page.getByText("Parameters", { exact: true }).click();
    await page.getByLabel("Resolution", { exact: true }).fill("65");
    await page.getByText("Your terrain and masks").click();
    await page.getByLabel("Terrain file").setInputFiles(`${folder}/hill.tif`);
    await page.getByLabel("Remove Terrain").waitFor();
    await press(page, "Generate");
    await place(page);
    assert.match(page.url(), /resolution=65&terrain=[0-9a-f]{64}/);
    assert.equal(await page.locator("#geology").evaluate((image) => image.naturalWidth), 65);
  });
});
