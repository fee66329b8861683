import { h, title } from "./dom.js";
import { isAdjustable } from "./reading.js";
import type { Recipe } from "./recipe.js";
import { uploadsOf, type Upload } from "./sources.js";

/** The noun shown to the user for each input field of a request. */
export const NOUNS: Record<string, string> = { terrain: "terrain", surface: "mesh", weathering_map: "weathering map" };

export interface InputActions {
  use(files: File[]): void;
  adjust(upload: Upload): void;
  remove(upload: Upload): void;
}

/** Returns a function that lets the user choose files. */
export function filePicker(onFiles: (files: File[]) => void): () => void {
  const picker = h("input", { type: "file", multiple: true });
  picker.onchange = () => {
    onFiles([...picker.files ?? []]);
    picker.value = ""; // The same file may be chosen again.
  };
  return () => picker.click();
}

/** Builds a chip for each of the recipe's uploads, with how it was read, and a button for choosing files. */
export function inputBar(recipe: Recipe, actions: InputActions): HTMLElement[] {
  const pick = filePicker((files) => actions.use(files));
  const chips = uploadsOf(recipe).flatMap((upload) => {
    const { source, isMask, role, label } = upload;
    return [
      h("div", { className: "row chip" },
        h("span", { title: source?.name ?? "" }, h("small", {}, isMask ? "Mask" : title(NOUNS[role])), isMask ? title(role) : label),
        !isMask && isAdjustable(upload.sha256) && h("button", { className: "quiet", onclick: () => actions.adjust(upload) }, "Adjust"),
        !isMask && h("button", { className: "quiet", onclick: pick }, "Replace"),
        h("button", { className: "quiet", ariaLabel: `Remove ${label}`, onclick: () => actions.remove(upload) }, "Remove")),
      ...(source?.description ? [h("small", { className: "reading" }, source.description)] : []),
      ...(source?.warnings ?? []).map((warning) => h("small", { className: "caution" }, warning)),
    ];
  });
  if (recipe.inputs.size > 0) return chips;
  return [h("button", { className: "drop", onclick: pick },
    "Use your own terrain or mesh…", h("small", {}, "Or drop it here, with its .prj, its .hdr or its other tiles")), ...chips];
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
