// Photographs a descent through the studio, for the manual.
// Usage: node descent.js SERVER_URL "PRESET?seed=N" landmarks.json FOLDER LANDMARK:METRES...
// Each picture is from so many metres behind the view of a landmark, by its index.
import { readFileSync } from "node:fs";
import { launch } from "./fixtures.js";

const [server, address, landmarksFile, folder, ...shots] = process.argv.slice(2);
const browser = await launch(), page = await browser.newPage({ viewport: { width: 1160, height: 556 } });
page.setDefaultTimeout(600_000);
page.on("console", (message) => message.type() === "error" && console.error(message.text()));
// Without a graphics card, drawing would take the time that the tiles need.
await page.addInitScript(() => {
  const { prototype } = globalThis.WebGL2RenderingContext;
  for (const name of ["drawElements", "drawElementsInstanced"]) {
    const draw = prototype[name];
    prototype[name] = function (...values) {
      if (globalThis.paints) draw.apply(this, values);
    };
  }
});
const landmarks = JSON.parse(readFileSync(landmarksFile, "utf8"));
for (const [number, shot] of shots.entries()) {
  const [index, back] = shot.split(":").map(Number), { eye, target } = landmarks[index].view;
  const length = Math.hypot(eye[0] - target[0], eye[2] - target[2]), way = [0, 2].map((axis) => (eye[axis] - target[axis]) / length);
  const from = [eye[0] + back * way[0], eye[1] + Math.max(0.55 * back, 0), eye[2] + back * way[1]];
  const to = back < 0 ? [from[0] - way[0], from[1], from[2] - way[1]] : target, began = Date.now();
  await page.goto(`${server}/world.html#${address}&view=${JSON.stringify([from, to])}`);
  const there = `At ${from.map(Math.round).join(", ")}`;
  for (let calm = 0; calm < 6; calm = (await page.locator("#status").textContent()) === there ? calm + 1 : 0) await page.waitForTimeout(300);
  await page.locator("#tools").evaluate((tools) => {
    globalThis.paints = true;
    tools.hidden = false;
    tools.firstChild.click();
    tools.hidden = true;
    document.activeElement.blur();
    return new Promise((resolve) => globalThis.requestAnimationFrame(() => globalThis.requestAnimationFrame(resolve)));
  });
  await page.evaluate(() => (globalThis.paints = false));
  await page.locator("#view").screenshot({ path: `${folder}/${String(number).padStart(2, "0")}.png` });
  console.log(landmarks[index].kind, shot, `${(Date.now() - began) / 1000} s`);
}
await browser.close();
