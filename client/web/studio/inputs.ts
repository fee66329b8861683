import { type Lithogen, type Mesh, parseInput, type Terrain } from "../src/index.js";
import { h } from "./dom.js";
import { areaOfPositions, areaOfTerrain } from "./ground.js";
import { hillshade } from "./hillshade.js";
import { readMesh } from "./mesh_file.js";
import { keepPicture } from "./pictures.js";
import { INPUTS, type Recipe } from "./recipe.js";
import { readTerrain } from "./terrain_file.js";

const KINDS = [
  { field: "terrain", usual: "#fan", noun: "a heightmap", endings: [".png", ".tif", ".tiff"], read: readTerrain },
  { field: "surface", usual: "#cracks/glaze", noun: "a mesh", endings: [".obj", ".stl", ".ply", ".glb", ".gltf"], read: readMesh },
];
const CONVERTED = ".binpb";
const fileNames = new Map<string, string>(); // By checksum.

/** `field` is the request's field for it, and `usual` the address of a preset that has that field. */
export interface Upload {
  field: string;
  usual: string;
  sha256: string;
}

async function read(file: File): Promise<Terrain | Mesh | undefined> {
  const name = file.name.toLowerCase();
  if (name.endsWith(CONVERTED)) return parseInput(new Uint8Array(await file.arrayBuffer()));
  const kind = KINDS.find(({ endings }) => endings.some((ending) => name.endsWith(ending)));
  if (!kind) throw new Error(`the studio reads ${KINDS.flatMap(({ endings }) => endings).join(", ")}`);
  return kind.read(file);
}

export async function uploadFile(lithogen: Lithogen, file: File): Promise<Upload | undefined> {
  const input = await read(file).catch((cause: unknown) => {
    const advice = `Run lithogen convert "${file.name}" -o input${CONVERTED}, and drop that here.`;
    throw new Error(`${file.name} cannot be read: ${cause instanceof Error ? cause.message : String(cause)}. ${advice}`);
  });
  if (!input) return undefined;
  const sha256 = await lithogen.upload(input);
  fileNames.set(sha256, file.name);
  keepPicture(sha256, "heights" in input ? { area: areaOfTerrain(input), image: hillshade(input) } : { area: areaOfPositions(input.positions) });
  return { ...KINDS["heights" in input ? 0 : 1], sha256 };
}

/** The buttons that choose the recipe's file, or take it away. */
export function inputButtons(recipe: Recipe, onFile: (file: File) => void, onRemove: () => void): HTMLElement[] {
  const used = INPUTS.filter((field) => recipe.changes.has(field)).map((field) => h("button", {
    className: "drop",
    onclick: () => {
      recipe.setInput(field, undefined);
      onRemove();
    },
  }, `Remove ${fileNames.get(recipe.get(field) as string) ?? `the uploaded ${field}`}`));
  return used.length > 0 ? used : KINDS.filter(({ field }) => recipe.takes(field)).map(({ noun, endings }) => {
    const picker = h("input", { type: "file", accept: [...endings, CONVERTED].join(","), onchange: () => picker.files?.[0] && onFile(picker.files[0]) });
    return h("button", { className: "drop", onclick: () => picker.click() }, `Drop ${noun} of your own, or choose one`);
  });
}

export function acceptDrops(onFile: (file: File) => void): void {
  const hover = (on: boolean) => (event: DragEvent): void => {
    event.preventDefault();
    document.body.classList.toggle("dropping", on);
    if (event.type === "drop" && event.dataTransfer?.files[0]) onFile(event.dataTransfer.files[0]);
  };
  Object.assign(document.body, { ondragover: hover(true), ondragleave: hover(false), ondrop: hover(false) });
}
