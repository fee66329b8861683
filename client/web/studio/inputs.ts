import { type Lithogen, type Mesh, parseInput, type Terrain } from "../src/index.js";
import { h, title } from "./dom.js";
import { areaOfPositions, areaOfTerrain } from "./ground.js";
import { hillshade } from "./hillshade.js";
import { readMesh } from "./mesh_file.js";
import { storePicture } from "./pictures.js";
import type { Recipe } from "./recipe.js";
import { storeSource, uploadsOf, type Hints, type Upload } from "./sources.js";
import { readTerrain } from "./terrain_file.js";

const KINDS = [
  { extensions: [".png", ".tif", ".tiff"], read: readTerrain },
  { extensions: [".obj", ".stl", ".ply", ".glb", ".gltf"], read: readMesh },
];
const EXTENSIONS = KINDS.flatMap(({ extensions }) => extensions), CONVERTED = ".binpb";

/** The noun shown to the user for each input field of a request. */
export const NOUNS: Record<string, string> = { terrain: "terrain", surface: "mesh", weathering_map: "weathering map" };

async function read(file: File): Promise<((Terrain | Mesh) & { hints?: Hints }) | undefined> {
  const name = file.name.toLowerCase();
  if (name.endsWith(CONVERTED)) return parseInput(new Uint8Array(await file.arrayBuffer()));
  const kind = KINDS.find(({ extensions }) => extensions.some((extension) => name.endsWith(extension)));
  if (!kind) throw new Error(`the studio reads ${EXTENSIONS.join(", ")}`);
  return kind.read(file);
}

/**
 * Reads and uploads a file. Returns the request field that takes it and its checksum, or undefined
 * if the user cancels.
 */
export async function uploadFile(lithogen: Lithogen, file: File): Promise<{ field: string; sha256: string } | undefined> {
  const input = await read(file).catch((cause: unknown) => {
    const advice = `Run lithogen convert "${file.name}" -o input${CONVERTED}, and drop that here.`;
    throw new Error(`${file.name} cannot be read: ${cause instanceof Error ? cause.message : String(cause)}. ${advice}`);
  });
  if (!input) return undefined;
  const sha256 = await lithogen.upload(input);
  const isRaster = "heights" in input && !file.name.toLowerCase().endsWith(CONVERTED);
  storeSource(sha256, { name: file.name, hints: input.hints, mended: isRaster && (!!input.gaps?.length || !(input.hints ?? input.place)) });
  storePicture(sha256, "heights" in input ? { area: areaOfTerrain(input), image: hillshade(input) } : { area: areaOfPositions(input.positions) });
  return { field: "heights" in input ? "terrain" : "surface", sha256 };
}

/**
 * Builds a chip with a Remove button for each of the recipe's uploads, and a button for choosing a
 * file.
 */
export function inputBar(recipe: Recipe, onFiles: (files: File[]) => void, onRemove: (upload: Upload) => void): HTMLElement[] {
  const picker = h("input", { type: "file", accept: [...EXTENSIONS, CONVERTED].join(",") });
  picker.onchange = () => {
    onFiles([...picker.files ?? []]);
    picker.value = ""; // The same file may be chosen again.
  };
  const chips = uploadsOf(recipe).map((upload) => h("div", { className: "row chip" },
    h("span", { title: upload.source?.name ?? "" }, h("small", {}, upload.isMask ? "Mask" : title(NOUNS[upload.role])), upload.isMask ? title(upload.role) : upload.label),
    !upload.isMask && h("button", { className: "quiet", onclick: () => picker.click() }, "Replace"),
    h("button", { className: "quiet", ariaLabel: `Remove ${upload.label}`, onclick: () => onRemove(upload) }, "Remove")));
  if (recipe.inputs.size > 0) return chips;
  return [h("button", { className: "drop", onclick: () => picker.click() },
    "Use your own terrain or mesh…", h("small", {}, "Or drop a GeoTIFF, PNG, OBJ, STL, PLY or glTF")), ...chips];
}

export function acceptDrops(onFiles: (files: File[]) => void): void {
  const hover = (on: boolean) => (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", on);
    if (event.type === "drop") onFiles([...event.dataTransfer.files]);
  };
  Object.assign(document.body, { ondragover: hover(true), ondragleave: hover(false), ondrop: hover(false) });
}
