import type { Result } from "../src/index.js";
import { h } from "./dom.js";
import { fields, type OnEdit } from "./form.js";
import { LOOK_OPTIONS } from "./look.js";
import type { Recipe } from "./recipe.js";

const PURPOSES = {
  film: "Full detail, with repeating textures",
  game: "Baked onto a budget, with coarser copies and a collision mesh",
  web: "One baked file of at most 3 MB",
  print: "An upright STL, 150 mm long",
  level: "A heightmap with its layers, the rock in chunks, and scatter points",
  kit: "Free-standing assets, with coarser copies and collision",
  material: "Five seamless maps, baked from the rock",
};
// The purposes that only some phenomena serve, and the file that each needs.
const MAIN_FILES: Record<string, string | undefined> = { level: "level.json", kit: "kit.glb", material: "material.mtlx" };

export async function objectUrl(result: Result, name: string): Promise<string> {
  const type = name.endsWith(".svg") ? "image/svg+xml" : name.endsWith(".png") ? "image/png" : "application/octet-stream";
  return URL.createObjectURL(new Blob([await result.bytes(name)], { type }));
}

/** Downloads an object URL, and frees it. */
export function saveAs(href: string, name: string): void {
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function entry(name: string, use: string, onclick: () => void): HTMLElement {
  return h("button", { className: "entry row", ariaLabel: `Download ${name}`, onclick },
    h("span", {}, name, h("small", {}, use)), h("span", { className: "faint" }, "↓"));
}

export function filesPanel(recipe: Recipe, download: (name: string) => void, downloadFor: (purpose: string) => void, onEdit: OnEdit): HTMLElement[] {
  const options = recipe.phenomenon.outputOptions.filter((option) => !["draft", "purpose", ...LOOK_OPTIONS].includes(option.name));
  // Changed values may make outputs possible that the preset cannot give.
  const outputs = recipe.changes.has("material") || recipe.changes.has("shape") ? recipe.phenomenon.outputs : recipe.preset.outputs;
  const describe = (name: string) => recipe.phenomenon.files.find((file) => file.name === name)?.description ?? "";
  // For a material, cracks are laid on a square whatever their shape.
  const isServed = (purpose: string): boolean => {
    const name = MAIN_FILES[purpose];
    return !name || outputs.includes(name) || (purpose === "material" && outputs.includes("color.png"));
  };
  return [
    ...Object.entries(PURPOSES).filter(([purpose]) => isServed(purpose)).map(([purpose, use]) => entry(`For ${purpose}`, use, () => downloadFor(purpose))),
    h("h3", {}, "Single files"),
    ...[...outputs, "report.json"].filter((name) => !Object.values(MAIN_FILES).includes(name)).map((name) => entry(name, describe(name), () => download(name))),
    h("details", {}, h("summary", {}, "Options"), ...fields(recipe, "output_options", options, onEdit)),
  ];
}
