import type { PhenomenonInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { Code, Lithogen, LithogenError } from "../src/index.js";
import { ask, byId, h, title, wireTabs } from "./dom.js";
import { filesPanel, save } from "./files.js";
import { clearErrors, parameterForm, showError } from "./form.js";
import { openGallery, pictureOf } from "./gallery.js";
import { historyPanel } from "./history.js";
import { acceptDrops, inputButtons, uploadFile } from "./inputs.js";
import { Plan } from "./plan.js";
import { placementInWords } from "./plan_panel.js";
import { Recipe } from "./recipe.js";
import { Runner } from "./runner.js";
import { codePanel } from "./snippets.js";
import { Stage } from "./stage.js";

const FIRST_SIGHT = "#columns/cliff";

const connect = (): Lithogen => new Lithogen(new URL(".", location.href).href, { apiKey: sessionStorage.getItem("key") ?? undefined });
let lithogen = connect();
let catalog: PhenomenonInfo[] = [];
let recipe: Recipe;
const stage = new Stage();
const runner = new Runner(() => lithogen, stage);
const plan = new Plan({ client: () => lithogen, onEdit: generate, attempt, viewFromAbove: () => stage.viewer?.fromAbove() });
const placement = h("small", { id: "placement" });
const selectTab = wireTabs((panel) => {
  plan.setVisible(panel === "plan");
  if (panel === "history") attempt(showHistory);
});

async function askForKey(why: string): Promise<boolean> {
  const answers = await ask("API key", `${why} It is kept until this tab closes.`, { Key: { type: "password", autocomplete: "off" } });
  if (!answers) return false;
  sessionStorage.setItem("key", answers[0].trim());
  lithogen = connect();
  return true;
}

function tell(message: string): void {
  Object.assign(byId("notice"), { hidden: !message, textContent: message });
}

// Runs what the user has asked for, and shows why it failed.
function attempt(action: () => Promise<void>): void {
  clearErrors();
  tell("");
  action().catch(async (error: unknown) => {
    const message = error instanceof Error ? error.message : String(error);
    if (!(error instanceof LithogenError)) return tell(message);
    if (error.code === Code.Unauthenticated) {
      const why = error.reason === "KEY_MISSING" ? "This server needs a key." : "This server does not know that key.";
      if (await askForKey(why)) return attempt(action);
    }
    const field = error.field === undefined ? undefined : showError(error.field, message);
    if (!field) return tell(message);
    selectTab(field.closest("section")?.id ?? "shape");
    field.scrollIntoView({ block: "nearest" });
  });
}

function publish(): void {
  history.replaceState(null, "", recipe.toHash());
  byId("code").replaceChildren(...codePanel(recipe));
  placement.textContent = placementInWords(recipe) && `${placementInWords(recipe)} Change that under Plan.`;
  plan.refresh();
}

// Runs a job on the recipe, with all that has been painted.
function run(job: () => Promise<void>): void {
  attempt(async () => {
    if (await plan.save()) publish();
    await job();
    plan.refresh();
  });
}

function generate(): void {
  publish();
  run(() => runner.generate(recipe));
}

function drawPanels(): void {
  const onEdit = (settled: boolean): void => (settled ? generate() : attempt(() => runner.draft(recipe)));
  const download = (name: string): void => run(() => runner.makeFile(recipe, name, (result) => save(recipe, result, name)));
  const downloadFor = (purpose: string): void => run(() => runner.makeFor(recipe, purpose, (result) => save(recipe, result)));
  byId("preset-name").textContent = `${title(recipe.name)} · ${title(recipe.preset.name)}`;
  byId("preset-summary").textContent = recipe.preset.summary;
  byId<HTMLImageElement>("preset-picture").src = pictureOf(recipe.preset);
  byId<HTMLInputElement>("seed").value = recipe.seed;
  byId("shape").replaceChildren(...parameterForm(recipe, onEdit), ...inputButtons(recipe, useFile, () => open(recipe)), placement);
  byId("files").replaceChildren(...filesPanel(recipe, download, downloadFor, publish));
}

function open(next: Recipe): void {
  if (recipe && next.preset !== recipe.preset && location.hash === recipe.toHash()) history.pushState(null, "", next.toHash());
  recipe = next;
  stage.viewer?.forgetView();
  drawPanels();
  plan.open(recipe);
  generate();
}

function openHash(hash: string): void {
  try {
    open(Recipe.fromHash(hash || FIRST_SIGHT, catalog));
  } catch (error) {
    open(Recipe.fromHash(FIRST_SIGHT, catalog));
    tell((error as Error).message);
  }
}

function useFile(file: File): void {
  attempt(async () => {
    const upload = await uploadFile(lithogen, file);
    if (!upload) return;
    const next = recipe.takes(upload.field) ? recipe : Recipe.fromHash(upload.usual, catalog);
    next.setInput(upload.field, upload.sha256);
    open(next);
    if (upload.field === "terrain" && next.takes("site")) selectTab("plan");
  });
}

async function showHistory(): Promise<void> {
  byId("history").replaceChildren(...(await historyPanel(lithogen, (jobId) => attempt(async () => {
    const job = await lithogen.getJob(jobId);
    open(Recipe.fromRequest(job.phenomenon, job.request ?? {}, catalog));
  }))));
}

function toggle(id: string): boolean {
  return (byId(id).ariaPressed = String(byId(id).ariaPressed !== "true")) === "true";
}

function wireControls(): void {
  const seed = byId<HTMLInputElement>("seed");
  const useSeed = (value: string): void => {
    seed.value = value;
    if (!seed.reportValidity()) return;
    recipe.seed = value || "1";
    generate();
  };
  const actions: [id: string, key: string, action: () => void][] = [
    ["open-gallery", "p", () => openGallery(catalog, openHash)],
    ["dice", "n", () => useSeed(String(Math.floor(Math.random() * 100_000)))],
    ["generate", "g", generate],
    ["cancel", "Escape", () => runner.cancel()],
    ["wireframe", "w", () => stage.viewer?.setWireframe(toggle("wireframe"))],
    ["walk-up", "u", () => stage.viewer?.walkUp()],
    ["reset-view", "r", () => stage.viewer?.resetCamera()],
    ["show-maps", "m", () => (byId("maps").hidden = !toggle("show-maps")) || generate()],
    ["", "[", () => void stage.step(-1)],
    ["", "]", () => void stage.step(1)],
  ];
  for (const [id, , action] of actions) if (id) byId(id).onclick = action;
  seed.onchange = () => useSeed(seed.value.trim());
  document.onkeydown = ({ key, target, ctrlKey, metaKey, altKey }) => {
    const typing = key !== "Escape" && (target as Element).matches("input:not([type=range]), select");
    if (typing || ctrlKey || metaKey || altKey || document.querySelector("dialog[open]")) return;
    actions.find((action) => action[1] === key)?.[2]();
  };
  window.onhashchange = () => openHash(location.hash);
  acceptDrops(useFile);
}

async function start(): Promise<void> {
  catalog = (await lithogen.listPhenomena()).phenomena;
  wireControls();
  if (!stage.viewer) byId("maps").hidden = !toggle("show-maps"); // Without WebGL, pictures still show.
  openHash(location.hash);
}

byId("open-key").onclick = () => void askForKey("Give the key that this server's operator gave you.").then((given) => given && attempt(start));
selectTab("shape");
attempt(start);
