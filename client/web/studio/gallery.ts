import type { PhenomenonInfo, PresetInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { byId, h, title } from "./dom.js";
import { Recipe } from "./recipe.js";

export interface GalleryOptions {
  heading: string;
  text?: string;
  /** Whether a preset is shown. */
  fits?: (recipe: Recipe) => boolean;
  /** Returns a warning to show on the preset's card. */
  warning?: (recipe: Recipe) => string;
}

export function presetImageUrl(preset: PresetInfo): string {
  return `presets/${encodeURIComponent(preset.name)}.jpg`;
}

/** Opens the gallery. Resolves to the chosen preset, or to undefined if the user closes it. */
export function choosePreset(catalog: PhenomenonInfo[], { heading, text, fits = () => true, warning }: GalleryOptions): Promise<Recipe | undefined> {
  const dialog = byId<HTMLDialogElement>("gallery");
  let chosen: Recipe | undefined;
  const card = (recipe: Recipe): HTMLElement => h("button", {
    onclick: () => {
      chosen = recipe;
      dialog.close();
    },
  }, h("img", { src: presetImageUrl(recipe.preset), alt: "" }), h("b", {}, title(recipe.preset.name)), h("small", {}, recipe.preset.summary),
  h("small", { className: "caution" }, warning?.(recipe)));
  dialog.replaceChildren(
    h("div", { className: "row" }, h("h2", {}, heading), h("button", { onclick: () => dialog.close() }, "Close")),
    h("p", { className: "faint" }, text),
    ...catalog.flatMap((phenomenon) => {
      const cards = phenomenon.presets.map((preset) => new Recipe(phenomenon, preset)).filter(fits).map(card);
      return cards.length === 0 ? [] : [h("h3", {}, title(phenomenon.name), h("small", {}, phenomenon.summary)), h("div", { className: "cards" }, ...cards)];
    }));
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(chosen)));
}
