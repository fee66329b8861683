import type { Result } from "../src/index.js";
import { h } from "./dom.js";
import { fields, type OnEdit } from "./form.js";
import type { Recipe } from "./recipe.js";

const USES: Partial<Record<string, string>> = {
  "mesh.glb": "For Blender and game engines",
  "web.glb": "Compressed, for three.js",
  "volume.vdb": "A level set, for Houdini and Blender",
  "preview.png": "A ray-traced picture",
  "mesh.stl": "For printing",
  "pieces.glb": "A mesh for each piece, for rigid bodies",
  "height.tif": "Heights in metres, as a GeoTIFF",
  "height.r16": "For Unity and Godot",
  "network.geojson": "Cracks and cells as lines and polygons",
  "report.json": "The whole request, statistics and checksums",
};

export async function objectUrl(result: Result, name: string): Promise<string> {
  const type = name.endsWith(".svg") ? "image/svg+xml" : name.endsWith(".png") ? "image/png" : "application/octet-stream";
  return URL.createObjectURL(new Blob([await result.bytes(name)], { type }));
}

/** Saves the file, and its tiles or coarser copies. */
export async function save(recipe: Recipe, result: Result, name: string): Promise<void> {
  for (const file of name === "report.json" ? [name] : result.report.artifacts.map((artifact) => artifact.name)) {
    const link = h("a", { href: await objectUrl(result, file), download: `${recipe.preset.name}-${recipe.seed}-${file}` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}

export function filesPanel(recipe: Recipe, download: (name: string) => void, onEdit: OnEdit): HTMLElement[] {
  const options = recipe.phenomenon.outputOptions.filter((option) => option.name !== "draft");
  // Changed values may make outputs possible that the preset cannot give.
  const outputs = recipe.changes.has("material") || recipe.changes.has("shape") ? recipe.phenomenon.outputs : recipe.preset.outputs;
  return [
    ...[...outputs, "report.json"].map((name) => h("button", { className: "entry row", ariaLabel: `Download ${name}`, onclick: () => download(name) },
      h("span", {}, name, h("small", {}, USES[name] ?? "")), h("span", { className: "faint" }, "↓"))),
    h("details", {}, h("summary", {}, "Options"), ...fields(recipe, "output_options", options, onEdit)),
  ];
}
