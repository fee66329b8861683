import type { PhenomenonInfo, PresetInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { byId, h, title } from "./dom.js";

export function pictureOf(preset: PresetInfo): string {
  return `presets/${encodeURIComponent(preset.name)}.jpg`;
}

export function openGallery(catalog: PhenomenonInfo[], choose: (hash: string) => void): void {
  const dialog = byId<HTMLDialogElement>("gallery");
  const card = (phenomenon: PhenomenonInfo, preset: PresetInfo): HTMLElement => h("button", {
    onclick: () => {
      dialog.close();
      choose(`#${phenomenon.name}/${preset.name}`);
    },
  }, h("img", { src: pictureOf(preset), alt: "" }), h("b", {}, title(preset.name)), h("small", {}, preset.summary));
  dialog.replaceChildren(
    h("div", { className: "row" }, h("h2", {}, "What shall we grow?"), h("button", { onclick: () => dialog.close() }, "Close")),
    ...catalog.flatMap((phenomenon) => [
      h("h3", {}, title(phenomenon.name), h("small", {}, phenomenon.summary)),
      h("div", { className: "cards" }, ...phenomenon.presets.map((preset) => card(phenomenon, preset))),
    ]));
  dialog.showModal();
}
