import type { Lithogen } from "../src/index.js";
import { byId, h } from "./dom.js";
import { draftFile } from "./drafts.js";
import type { Recipe } from "./recipe.js";

const PAGE_SIZE = 9n;
const CONCURRENCY = 2; // A server's usual number of workers.
const MAX_CACHED = 180;
const PICTURE = { preview_width: 420, preview_height: 280, preview_distance: 0 };

const cache = new Map<string, string>(); // Object URLs, by the recipe's key.

async function pictureOf(lithogen: Lithogen, recipe: Recipe, signal: AbortSignal): Promise<string> {
  const url = cache.get(recipe.key) ?? URL.createObjectURL(new Blob([await draftFile(lithogen, recipe, "preview.png", PICTURE, signal)], { type: "image/png" }));
  cache.delete(recipe.key);
  cache.set(recipe.key, url);
  for (const [key, old] of [...cache].slice(0, -MAX_CACHED)) if (cache.delete(key)) URL.revokeObjectURL(old);
  return url;
}

/**
 * Shows a draft of the recipe for each of nine seeds, including its own. Closing the dialog cancels
 * the pending drafts.
 */
export function openSeeds(lithogen: Lithogen, recipe: Recipe, choose: (seed: string) => void): void {
  const dialog = byId<HTMLDialogElement>("seeds"), own = /^\d+$/.test(recipe.seed) ? BigInt(recipe.seed) : 1n;
  const grid = h("div", { className: "cards" });
  const earlier = h("button", { onclick: () => showPage(first - PAGE_SIZE) }, "Earlier");
  let first = 1n, stop = new AbortController();

  function card(seed: bigint, signal: AbortSignal): () => Promise<void> {
    const frame = h("span", { className: "frame" }, "Waiting");
    grid.append(h("button", {
      ariaCurrent: String(seed === own),
      onclick: () => {
        dialog.close();
        choose(String(seed));
      },
    }, frame, h("b", {}, `Seed ${seed}`)));
    return async () => {
      frame.textContent = "Growing…";
      frame.replaceChildren(await pictureOf(lithogen, Object.assign(recipe.copy(), { seed: String(seed) }), signal)
        .then((src) => h("img", { src, alt: "" }), (error: Error) => h("span", { className: "error" }, error.message)));
    };
  }

  function showPage(seed: bigint): void {
    stop.abort();
    const { signal } = (stop = new AbortController());
    first = seed;
    earlier.disabled = first === 1n;
    grid.replaceChildren();
    const queue = Array.from({ length: Number(PAGE_SIZE) }, (_, i) => card(first + BigInt(i), signal));
    const work = async (): Promise<void> => {
      while (queue.length > 0 && !signal.aborted) await queue.shift()?.();
    };
    for (let i = 0; i < CONCURRENCY; ++i) void work();
  }

  dialog.replaceChildren(h("div", { className: "row" },
    h("h2", {}, "Choose a seed", h("small", {}, "Quick drafts of your settings. The finished rock is finer.")),
    earlier, h("button", { onclick: () => showPage(first + PAGE_SIZE) }, "More"), h("button", { onclick: () => dialog.close() }, "Close")), grid);
  dialog.onclose = () => stop.abort();
  showPage(((own - 1n) / PAGE_SIZE) * PAGE_SIZE + 1n);
  dialog.showModal();
}
