import { h, renderSegmentedControl } from "./dom.js";
import { saveAs } from "./files.js";
import { loadPicture, cachedPicture } from "./pictures.js";
import type { Recipe } from "./recipe.js";
import { command, python } from "./snippets.js";
import { uploadsOf, type Upload } from "./sources.js";

const DEFAULT_GRPC_PORT = 50051;

let prefersServer = false;

function snippet(heading: string, text: string): HTMLElement {
  const code = h("pre", { ariaLabel: heading }, text);
  const button = h("button", { ariaLabel: `Copy ${heading}` }, "Copy");
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = "Copied";
    } catch { // A page on plain HTTP has no clipboard.
      getSelection()?.selectAllChildren(code);
      button.textContent = "Selected";
    }
  };
  return h("div", { className: "snippet" }, h("div", { className: "row" }, h("h3", {}, heading), button), code);
}

function saveButton({ sha256, source }: Upload): HTMLElement {
  const name = source?.name ?? "", button = h("button", {}, `Save ${name}`);
  button.onclick = async () => {
    await loadPicture(sha256);
    const image = cachedPicture(sha256)?.image;
    if (image) image.toBlob((png) => png && saveAs(URL.createObjectURL(png), name));
    else button.replaceWith(h("p", { className: "error" }, `This browser no longer has ${name}. Choose "From this server".`));
  };
  return button;
}

function describeFiles(uploads: Upload[]): string {
  const names = new Intl.ListFormat("en-GB").format(new Set(uploads.map(({ source }) => source?.name ?? "")));
  const painted = uploads.some(({ source }) => source?.painted) ? " Save what you painted there first." : "";
  return `Run it in the folder that has ${names}.${painted}`;
}

/** Fills the Code tab. */
export function showCode(panel: HTMLElement, recipe: Recipe): void {
  const uploads = uploadsOf(recipe), hasFiles = uploads.every(({ source }) => source);
  const server = uploads.length > 0 && (prefersServer || !hasFiles) ? `${location.hostname}:${DEFAULT_GRPC_PORT}` : undefined;
  const choices = h("div", { className: "choices", role: "group", ariaLabel: "Where the code finds your inputs", hidden: uploads.length === 0 || !hasFiles });
  renderSegmentedControl(choices, ["From your files", "From this server"], Number(server !== undefined), (chosen) => {
    prefersServer = chosen === 1;
    showCode(panel, recipe);
    panel.querySelector<HTMLElement>("[aria-pressed=true]")?.focus();
  });
  const help = server
    ? `It uses the uploads on this server. Set LITHOGEN_SERVER if its gRPC address is not ${server}, and LITHOGEN_API_KEY if it has keys.`
    : uploads.length > 0 ? describeFiles(uploads) : "It needs no server.";
  panel.replaceChildren(
    snippet("Link", location.href),
    h("div", { className: "part needs" }, choices, h("small", {}, `The code below makes this rock. ${help}`),
      ...uploads.filter(({ source }) => !server && source?.painted).map(saveButton)),
    snippet("Command", command(recipe, { server })),
    snippet("Python", python(recipe, { server })),
    snippet("JSON", JSON.stringify(recipe.toJson(), null, 2)));
}
