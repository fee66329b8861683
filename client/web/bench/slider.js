// Prints, as JSON, the median seconds from moving a slider to its draft in the studio's viewer.
import { launch, openPage, serve } from "../test/fixtures.js";
import { status } from "../test/studio_actions.js";

const PRESETS = ["columns/causeway", "hoodoos/amphitheater", "speleothems/cave", "fan/single", "cracks/mud"];
const MOVES = 5;

// Runs in the page. It ends when the browser has been given the draft's first frame to draw.
async function moveSlider() {
  const slider = document.querySelector("#shape input[type=range]"), line = document.getElementById("status");
  const began = performance.now();
  slider.stepDown(2);
  slider.dispatchEvent(new Event("input"));
  do await new Promise((resolve) => setTimeout(resolve, 2));
  while (line.textContent !== "Draft");
  await new Promise(requestAnimationFrame);
  return (performance.now() - began) / 1000;
}

const cleanups = [], owner = { after: (cleanup) => cleanups.unshift(cleanup) };
const browser = await launch(), server = await serve(owner), medians = {};
try {
  for (const preset of PRESETS) {
    const page = await openPage(owner, browser, `${server.url}/#${preset}?draft=true`), times = [];
    await status(page, "Done");
    for (let move = 0; move <= MOVES; ++move) {
      await page.waitForTimeout(1500); // Without a GPU, drawing takes the server's cores.
      times.push(await page.evaluate(moveSlider));
    }
    medians[preset.split("/")[0]] = times.slice(1).sort((a, b) => a - b)[MOVES >> 1];
    await page.close();
  }
} finally {
  for (const cleanup of cleanups) await cleanup();
  await browser.close();
}
console.log(JSON.stringify(medians));
