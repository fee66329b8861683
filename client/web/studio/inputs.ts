import { type Lithogen, type Mesh, parseInput, type Terrain } from "../src/index.js";
import { h, title } from "./dom.js";
import { areaOfPositions, areaOfTerrain } from "./ground.js";
import { hillshade } from "./hillshade.js";
import { readMesh } from "./mesh_file.js";
import { keepPicture } from "./pictures.js";
import type { Recipe } from "./recipe.js";
import { keepSource, uploadsOf, type Hints, type Upload } from "./sources.js";
import { readTerrain } from "./terrain_file.js";

const KINDS = [
  { endings: [".png", ".tif", ".tiff"], read: readTerrain },
  { endings: [".obj", ".stl", ".ply", ".glb", ".gltf"], read: readMesh },
];
const ENDINGS = KINDS.flatMap(({ endings }) => endings), CONVERTED = ".binpb";

/** The word for what each field of a request takes. */
export const NOUNS: Record<string, string> = { terrain: "terrain", surface: "mesh", weathering_map: "weathering map" };

async function read(file: File): Promise<((Terrain | Mesh) & { hints?: Hints }) | undefined> {
  const name = file.name.toLowerCase();
  if (name.endsWith(CONVERTED)) return parseInput(new Uint8Array(await file.arrayBuffer()));
  const kind = KINDS.find(({ endings }) => endings.some((ending) => name.endsWith(ending)));
  if (!kind) throw new Error(`the studio reads ${ENDINGS.join(", ")}`);
  return kind.read(file);
}

/** Gives the request's field for it, and its checksum. Undefined if the user declines. */
export async function uploadFile(lithogen: Lithogen, file: File): Promise<{ field: string; sha256: string } | undefined> {
  const input = await read(file).catch((cause: unknown) => {
    const advice = `Run lithogen convert "${file.name}" -o input${CONVERTED}, and drop that here.`;
    throw new Error(`${file.name} cannot be read: ${cause instanceof Error ? cause.message : String(cause)}. ${advice}`);
  });
  if (!input) return undefined;
  const sha256 = await lithogen.upload(input);
  const isRaster = "heights" in input && !file.name.toLowerCase().endsWith(CONVERTED);
  keepSource(sha256, { name: file.name, hints: input.hints, mended: isRaster && (!!input.gaps?.length || !(input.hints ?? input.place)) });
  keepPicture(sha256, "heights" in input ? { area: areaOfTerrain(input), image: hillshade(input) } : { area: areaOfPositions(input.positions) });
  return { field: "heights" in input ? "terrain" : "surface", sha256 };
}

/** The recipe's uploads, each with the way to remove it, and the way to bring a file. */
export function inputBar(recipe: Recipe, onFiles: (files: File[]) => void, onRemove: (upload: Upload) => void): HTMLElement[] {
  const picker = h("input", { type: "file", accept: [...ENDINGS, CONVERTED].join(",") });
  picker.onchange = () => {
    onFiles([...picker.files ?? []]);
    picker.value = ""; // The same file may be chosen again.
  };
  const chips = uploadsOf(recipe).map((upload) => h("div", { className: "row chip" },
    h("span", { title: upload.source?.name ?? "" }, h("small", {}, upload.isMask ? "Mask" : title(NOUNS[upload.role])), upload.isMask ? title(upload.role) : upload.words),
    !upload.isMask && h("button", { className: "quiet", onclick: () => picker.click() }, "Replace"),
    h("button", { className: "quiet", ariaLabel: `Remove ${upload.words}`, onclick: () => onRemove(upload) }, "Remove")));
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
