// The Worlds page.
import type { PhenomenonInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { Lithogen, LithogenError } from "../src/index.js";
import { ask, byId, h, renderSegmentedControl, replaceKeepingState, title } from "./dom.js";
import { explain } from "./errors.js";
import { clearFieldErrors, fields, showFieldError } from "./form.js";
import { showErrorNotice, showInfoNotice } from "./notice.js";
import { Recipe } from "./recipe.js";
import { formatAddress, parseAddress, type Viewpoint, type WorldAddress } from "./world_address.js";
import { worldInputs } from "./world_inputs.js";
import { type Landmark, WorldMap } from "./world_map.js";
import { type Loading, WorldView } from "./world_view.js";

const ADDRESS_DELAY_MS = 300;
const preset = byId<HTMLSelectElement>("preset"), seed = byId<HTMLInputElement>("seed"), progress = byId<HTMLProgressElement>("progress");
let catalog: PhenomenonInfo | undefined;
/** What the form holds. */
let recipe: Recipe | undefined;
/** The world on screen. */
let shown: { id: string; source: Recipe | string } | undefined;
let running: AbortController | undefined;
let trouble = "";
let addressTimer = 0;

const key = (): string | undefined => sessionStorage.getItem("key") ?? undefined;
const headers = (): Record<string, string> => (key() ? { authorization: `Bearer ${key()}` } : {});
const connect = (): Lithogen => new Lithogen(new URL(".", location.href).href, { apiKey: key() });
const worldUrl = (id: string, path: string): string => new URL(`v1/worlds/${id}/${path}`, location.href).href;

const view = new WorldView(byId("view"), onFrame);
const map = new WorldMap((x, z) => {
  const y = view.controls.heightAt(x, z);
  goTo({ eye: [x, y + 500, z + 400], target: [x, y, z], isWalking: false });
}, (landmark: Landmark) => goTo({ ...landmark.view, isWalking: true }));

function showTrouble({ isRetrying, failed }: Loading): void {
  const now = isRetrying ? "The server cannot be reached. The missing tiles will load when it is back."
    : failed > 0 ? `The server could not make ${failed} of the tiles.` : "";
  if (now === trouble) return;
  trouble = now;
  if (isRetrying) return showInfoNotice(now);
  showErrorNotice(now);
  if (failed > 0) byId("notice").lastChild?.before(h("button", { onclick: () => view.retry() }, "Try again"));
}

function onFrame(loading: Loading): void {
  map.follow(view.camera);
  showTrouble(loading);
  if (running) return;
  Object.assign(progress, { hidden: loading.progress === 1, value: loading.progress });
  byId("status").textContent = loading.progress < 1 ? "Loading tiles" : `At ${view.camera.position.toArray().map(Math.round).join(", ")}`;
  addressTimer ||= window.setTimeout(() => {
    addressTimer = 0;
    if (shown && !running) history.replaceState(null, "", formatAddress({ source: shown.source, view: view.viewpoint }));
  }, ADDRESS_DELAY_MS);
}

function drawTravelButtons(): void {
  renderSegmentedControl(byId("tools"), ["Fly", "Walk"], Number(view.controls.isWalking), (choice) => {
    if (choice === 1) view.controls.land(map.size);
    else view.controls.place(false);
    view.redraw();
    drawTravelButtons();
    byId("view").focus();
  });
}

function goTo(viewpoint: Viewpoint): void {
  view.viewpoint = viewpoint;
  drawTravelButtons();
  byId("view").focus();
}

function drawForm(next: Recipe): void {
  recipe = next;
  preset.replaceChildren(...next.phenomenon.presets.map(({ name, summary }) => h("option", { title: summary, selected: name === next.preset.name }, name)));
  seed.value = next.seed;
  const parameters = next.phenomenon.parameters.filter(({ name }) => !name.startsWith("region_"));
  replaceKeepingState(byId("parameters"), fields(next, "parameters", parameters, () => undefined));
  byId("inputs").replaceChildren(...worldInputs(next, connect, (edit) => run(async () => {
    await edit();
    drawForm(next);
  })));
}

async function generate(source: Recipe, signal: AbortSignal): Promise<string> {
  const job = connect().generate("world", source.toRequest(["geology.png"]) as never, { signal });
  for await (const update of job) {
    if (update.kind !== "progress") continue;
    progress.value = update.fraction;
    byId("status").textContent = title(update.stage);
  }
  return (await job.result()).report.worldId ?? "";
}

async function readWorldFile(id: string, path: string, signal: AbortSignal): Promise<Response> {
  const response = await fetch(worldUrl(id, path), { headers: headers(), signal });
  if (response.ok) return response;
  throw new Error(response.status === 404 ? "This server has no such world for your key."
    : response.status === 401 ? "This server needs a key that it knows. Give it with the API key button." : await response.text());
}

async function show({ source, view: viewpoint }: WorldAddress, signal: AbortSignal): Promise<void> {
  const isShown = shown && formatAddress({ source }) === formatAddress({ source: shown.source });
  const id = isShown && shown ? shown.id : typeof source === "string" ? source : await generate(source, signal);
  if (id !== shown?.id) {
    const [tileset, geology, landmarks] = await Promise.all(["tileset.json", "geology.png", "landmarks.json"].map((path) => readWorldFile(id, path, signal)));
    const { extras: { size } } = await tileset.json() as { extras: { size: number[] } };
    map.show(size, await geology.blob(), await landmarks.json() as Landmark[]);
    view.open(worldUrl(id, "tileset.json"), headers());
    goTo({ eye: [0, 0.4 * size[1], 0.75 * size[1]], target: [0, 0, 0], isWalking: false });
  }
  shown = { id, source };
  if (viewpoint) goTo(viewpoint);
}

async function open(address: WorldAddress): Promise<void> {
  running?.abort();
  const own = running = new AbortController();
  const setBusy = (isBusy: boolean): void => {
    byId("cancel").hidden = progress.hidden = !isBusy;
    byId("generate").hidden = isBusy;
    byId("status").textContent = isBusy ? "Waiting" : "";
  };
  setBusy(true);
  try {
    await show(address, own.signal);
  } catch (error) {
    if (!own.signal.aborted) throw error;
  } finally {
    if (running === own) {
      running = undefined;
      setBusy(false);
      view.redraw();
    }
  }
}

async function askForKey(why: string): Promise<boolean> {
  const answers = await ask("API key", `${why} It is kept until this tab closes.`, { Key: { type: "password", autocomplete: "off" } });
  if (answers) sessionStorage.setItem("key", answers[0].trim());
  return answers !== undefined;
}

function run(action: () => Promise<void>): void {
  showErrorNotice("");
  clearFieldErrors();
  action().catch(async (error: unknown) => {
    const known = error instanceof LithogenError ? error : undefined;
    if (["KEY_MISSING", "KEY_UNKNOWN"].includes(known?.reason ?? "") && await askForKey(explain(error).split(" Give")[0])) return run(action);
    if (known?.field) showFieldError(known.field, known.message);
    const name = known?.field?.startsWith("parameters.") && !known.message.startsWith("parameters.") ? `${title(known.field.slice("parameters.".length))}: ` : "";
    showErrorNotice(name + explain(error));
  });
}

async function openAddress(): Promise<void> {
  const { hash } = location;
  // A key that only reads tiles may not list the catalog, but may open a stored world.
  if (hash.startsWith("#stored")) await open(parseAddress(hash));
  try {
    catalog ??= (await connect().listPhenomena()).world;
  } catch (error) {
    if (shown && error instanceof LithogenError && error.reason === "KEY_TILES_ONLY") return;
    throw error;
  }
  if (!catalog) throw new Error("This server makes no worlds.");
  if (!recipe) drawForm(new Recipe(catalog, catalog.presets[0]));
  if (hash.startsWith("#stored")) return;
  const address = parseAddress(hash, catalog);
  if (typeof address.source !== "string") drawForm(address.source.copy());
  await open(address);
}

async function listStored(): Promise<void> {
  const worlds = await connect().listWorlds();
  byId("stored").replaceChildren(...worlds.map(({ worldId, createTime }) => h("button", { className: "entry row", onclick: () => (location.hash = formatAddress({ source: worldId })) },
    h("span", {}, worldId.slice(0, 12), h("small", {}, new Date(1000 * Number(createTime?.seconds)).toLocaleString())))));
  if (worlds.length === 0) byId("stored").append(h("p", { className: "faint" }, "This server keeps none for you yet."));
}

byId("run").onsubmit = (event) => {
  event.preventDefault();
  if (!recipe) return run(openAddress);
  const source = Object.assign(recipe, { seed: seed.value }).copy();
  history.pushState(null, "", formatAddress({ source }));
  run(() => open({ source }));
};
preset.onchange = () => {
  if (catalog && recipe) drawForm(Object.assign(new Recipe(catalog, catalog.presets[preset.selectedIndex]).withUploadsOf(recipe), { seed: seed.value }));
};
byId("cancel").onclick = () => running?.abort();
byId("library").ontoggle = () => byId<HTMLDetailsElement>("library").open && run(listStored);
byId("open-key").onclick = () => void askForKey("Give the key that this server's operator gave you.").then((given) => {
  if (!given) return;
  shown = undefined;
  run(openAddress);
});
onhashchange = () => run(openAddress);
run(openAddress);
