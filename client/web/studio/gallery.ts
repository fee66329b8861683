import type { PhenomenonInfo, PresetInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { byId, h, title } from "./dom.js";
import { Recipe } from "./recipe.js";

export interface Offer {
  heading: string;
  text?: string;
  /** Whether a preset is shown. */
  fits?: (recipe: Recipe) => boolean;
  /** What the user should know before choosing it. */
  caution?: (recipe: Recipe) => string;
}

export function pictureOf(preset: PresetInfo): string {
  return `presets/${encodeURIComponent(preset.name)}.jpg`;
}

/** Gives the chosen preset, or undefined if the gallery is closed. */
export function choosePreset(catalog: PhenomenonInfo[], { heading, text, fits = () => true, caution }: Offer): Promise<Recipe | undefined> {
  const dialog = byId<HTMLDialogElement>("gallery");
  let chosen: Recipe | undefined;
  const card = (recipe: Recipe): HTMLElement => h("button", {
    onclick: () => {
      chosen = recipe;
      dialog.close();
    },
  }, h("img", { src: pictureOf(recipe.preset), alt: "" }), h("b", {}, title(recipe.preset.name)), h("small", {}, recipe.preset.summary),
  h("small", { className: "caution" }, caution?.(recipe)));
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
