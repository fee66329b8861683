// The options that change the rock's look, and never its shape.
import type { Lithogen } from "../src/index.js";
import { h } from "./dom.js";
import { fields, type OnEdit } from "./form.js";
import { COVERS, type Recipe } from "./recipe.js";

export const LOOK_OPTIONS = [...COVERS, "material_seed", "palette"];

/** `run` shows the errors of an action, and gives it a client. */
export function lookForm(recipe: Recipe, onEdit: OnEdit, run: (action: (lithogen: Lithogen) => Promise<void>) => void): HTMLElement {
  const swatches = h("div", { className: "row" });
  const choose = (palette?: Record<string, number>[]): void => {
    recipe.set("palette", palette);
    drawSwatches();
    onEdit(true);
  };
  const drawSwatches = (): void => {
    const palette = recipe.get("palette"), colors = Array.isArray(palette) ? palette as (Record<string, number> | null)[] : [];
    swatches.replaceChildren(...colors.map((color) => {
      const swatch = h("span", { className: "swatch" });
      swatch.style.background = `color(srgb ${["r", "g", "b"].map((key) => Number(color?.[key])).join(" ")})`;
      return swatch;
    }), ...(colors.length > 0 ? [h("button", { className: "quiet", ariaLabel: "Remove the palette", onclick: () => choose() }, "Remove")] : []));
  };
  const photograph = h("input", { id: "palette-photograph", type: "file", accept: "image/png,image/jpeg,image/tiff" });
  photograph.onchange = () => {
    const [file] = photograph.files ?? [];
    photograph.value = "";
    if (file) run(async (lithogen) => choose((await lithogen.uploadFile(file, { palette: true })).palette.map(({ r = 0, g = 0, b = 0 }) => ({ r, g, b }))));
  };
  drawSwatches();
  const numbers = recipe.phenomenon.outputOptions.filter(({ name }) => LOOK_OPTIONS.includes(name) && name !== "palette");
  return h("details", {}, h("summary", {}, "Look"), ...fields(recipe, "output_options", numbers, onEdit),
    h("div", { className: "field" }, h("label", { htmlFor: photograph.id }, "Colours from a photograph"), photograph, swatches));
}
