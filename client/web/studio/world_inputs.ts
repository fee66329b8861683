// The Worlds page's controls for the user's own terrain and masks.
import type { Lithogen } from "../src/index.js";
import { h, title } from "./dom.js";
import { readFiles, readMask } from "./reading.js";
import type { Recipe } from "./recipe.js";
import { sourceOf } from "./sources.js";

/** `change` runs an edit of the recipe, reports its failure, and draws the controls again. */
export function worldInputs(recipe: Recipe, connect: () => Lithogen, change: (edit: () => Promise<void>) => void): HTMLElement[] {
  const slot = (label: string, sha256: string | undefined, read: (files: File[]) => Promise<string | undefined>, put: (sha256?: string) => void): HTMLElement[] => {
    const picker = h("input", { type: "file", multiple: true, hidden: true, ariaLabel: `${label} file` });
    picker.onchange = () => change(async () => {
      const chosen = await read([...(picker.files ?? [])]);
      if (chosen) put(chosen);
    });
    const source = sha256 ? sourceOf(sha256) : undefined;
    return [
      h("div", { className: "row" }, h("span", {}, label, sha256 && h("small", {}, ` ${source?.name ?? "An upload"}`)), picker,
        sha256 ? h("button", { ariaLabel: `Remove ${label}`, onclick: () => change(() => Promise.resolve(put())) }, "Remove")
          : h("button", { ariaLabel: `Choose ${label}`, onclick: () => picker.click() }, "Choose")),
      ...(source?.warnings ?? []).map((warning) => h("small", { className: "caution" }, warning)),
    ];
  };
  const readTerrain = async (files: File[]): Promise<string | undefined> => {
    const reading = await readFiles(connect(), files);
    if (reading?.field === "surface") throw new Error(`${files[0].name} is a mesh. A world takes a terrain, such as a GeoTIFF.`);
    return reading?.sha256;
  };
  return [
    ...slot("Terrain", recipe.input("terrain"), readTerrain, (sha256) => recipe.setInput("terrain", sha256)),
    ...recipe.maskNames.flatMap((name) => slot(`${title(name)} mask`, recipe.masks.get(name),
      (files) => readMask(connect(), files, recipe.input("terrain")), (sha256) => recipe.setMask(name, sha256))),
    h("p", { className: "faint" }, "A mask is white where that rock should be. Press Generate to use them."),
  ];
}
