import type { PhenomenonInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { Code, Lithogen, LithogenError } from "../src/index.js";
import { showCode } from "./code_panel.js";
import { ask, byId, choose, h, replaceKeepingState, setUpTabs } from "./dom.js";
import { downloadFile, downloadFor } from "./downloads.js";
import { explain } from "./errors.js";
import { filesPanel } from "./files.js";
import { clearFieldErrors, parameterForm, showFieldError } from "./form.js";
import { choosePreset, presetImageUrl } from "./gallery.js";
import { historyPanel, recordJob } from "./history.js";
import { acceptDrops, inputBar, NOUNS } from "./inputs.js";
import { clampSiteToTerrain } from "./layout.js";
import { lookForm } from "./look.js";
import { showInfoNotice, showErrorNotice } from "./notice.js";
import { PlanTab } from "./plan.js";
import { describePlacement } from "./plan_panel.js";
import { adjust, hasMesh, nameOf, readFiles, type Reading } from "./reading.js";
import { Recipe, SEED_RULE } from "./recipe.js";
import { JobRunner } from "./runner.js";
import { openSeeds } from "./seeds.js";
import { describeDroppedUploads, type Upload } from "./sources.js";
import { Viewport } from "./viewport.js";
import { UndoStack, bindUndoKeys } from "./undo.js";

const DEFAULT_HASH = "#columns/cliff";

function onRetry(error?: LithogenError): void {
  byId("connection").textContent = error ? `${explain(error)} Trying again…` : "";
}

const connect = (): Lithogen => new Lithogen(new URL(".", location.href).href, { apiKey: sessionStorage.getItem("key") ?? undefined, onRetry });
let lithogen = connect();
let catalog: PhenomenonInfo[] = [];
let recipe: Recipe;
let latestHistoryRequest = 0;
const viewport = new Viewport(), undoStack = new UndoStack();
const refreshHistory = (): void => void showHistory().catch(() => undefined);
const runner = new JobRunner(() => lithogen, viewport, refreshHistory);
const plan = new PlanTab({
  client: () => lithogen, onEdit: generate, onStroke: () => runner.markStale("The strokes are not sent yet…"), runAction, renderTopView: () => viewport.viewer?.renderTopView(),
});
// For each terrain, the last recipe that could have a site on it. A fan has none.
const lastPlaced = new Map<string | undefined, Recipe>();
const placement = h("small", { id: "placement" });
const selectTab = setUpTabs((panel) => {
  plan.setVisible(panel === "plan");
  if (panel === "history") runAction(showHistory);
});

async function askForKey(why: string): Promise<boolean> {
  const answers = await ask("API key", `${why} It is kept until this tab closes.`, { Key: { type: "password", autocomplete: "off" } });
  if (!answers) return false;
  sessionStorage.setItem("key", answers[0].trim());
  lithogen = connect();
  return true;
}

// Runs a user action, and shows the error if it fails.
function runAction(action: () => Promise<void>): void {
  clearFieldErrors();
  showErrorNotice("");
  action().catch(async (error: unknown) => {
    const message = explain(error);
    if (!(error instanceof LithogenError)) return showErrorNotice(message);
    if (error.code === Code.Unauthenticated) {
      const why = error.reason === "KEY_MISSING" ? "This server needs a key." : "This server does not know that key.";
      if (await askForKey(why)) return runAction(action);
    }
    const field = error.field === undefined ? undefined : showFieldError(error.field, message);
    if (!field) return showErrorNotice(message);
    selectTab(field.closest("section")?.id ?? "shape");
    field.scrollIntoView({ block: "nearest" });
  });
}

function syncRecipe(): void {
  history.replaceState(null, "", recipe.toHash());
  undoStack.record(recipe);
  if (recipe.takes("site")) lastPlaced.set(recipe.input("terrain"), recipe.copy());
  showCode(byId("code"), recipe);
  byId("inputs").replaceChildren(...inputBar(recipe, { use: useFiles, adjust: adjustUpload, remove: removeUpload }));
  placement.textContent = describePlacement(recipe) && `${describePlacement(recipe)} Change that under Plan.`;
  plan.refresh();
}

// Uploads any unsaved mask strokes into the recipe, and then runs `job`.
function runAfterSaving(job: () => Promise<void> | void): void {
  runAction(async () => {
    if (await plan.save()) syncRecipe();
    await job();
    plan.refresh();
  });
}

function generate(): void {
  syncRecipe();
  runAfterSaving(() => runner.generate(recipe));
}

// Unsent strokes go into the download, and so into the rock on screen too.
function startDownload(start: typeof downloadFile, what: string): void {
  runAction(async () => {
    if (await plan.save()) generate();
    await start(lithogen, recipe, what, (jobId, made) => void recordJob(jobId, made).then(refreshHistory));
    refreshHistory();
  });
}

function drawPanels(): void {
  const onEdit = (settled: boolean): void => (settled ? generate() : runAction(() => runner.draft(recipe)));
  byId("preset-name").textContent = recipe.label;
  byId("preset-summary").textContent = recipe.preset.summary;
  byId<HTMLImageElement>("preset-picture").src = presetImageUrl(recipe.preset);
  byId<HTMLInputElement>("seed").value = recipe.seed;
  replaceKeepingState(byId("shape"), [placement, ...parameterForm(recipe, onEdit), lookForm(recipe, onEdit, (action) => runAction(() => action(lithogen)))]);
  replaceKeepingState(byId("files"), filesPanel(recipe, (name) => startDownload(downloadFile, name), (purpose) => startDownload(downloadFor, purpose), syncRecipe));
}

function open(next: Recipe): void {
  const samePreset = next.preset === recipe?.preset;
  const samePlace = samePreset && ["terrain", "surface"].every((field) => next.input(field) === recipe.input(field)) && !next.site === !recipe.site;
  if (recipe && !samePreset && location.hash === recipe.toHash()) history.pushState(null, "", next.toHash());
  recipe = next;
  if (!samePreset) byId("shape").replaceChildren();
  if (!samePlace) viewport.viewer?.forgetView();
  drawPanels();
  plan.open(recipe, samePlace);
  generate();
}

function undoOrRedo(by: -1 | 1): void {
  runAfterSaving(() => {
    const next = undoStack.step(by);
    if (next) open(next);
  });
}

// Opens `next`, and tells the user which uploads it drops. `baseline` has the uploads that the user
// expects to keep.
function openAndReportDropped(next: Recipe, why: (lost: string) => string, baseline = recipe): void {
  const lost = describeDroppedUploads(baseline, next);
  clampSiteToTerrain(next);
  open(next);
  if (lost) showInfoNotice(why(lost), () => undoOrRedo(-1));
}

async function changePreset(): Promise<void> {
  const lostTo = (preset: Recipe): string => describeDroppedUploads(recipe, preset.withUploadsOf(recipe));
  const preset = await choosePreset(catalog, { heading: "What shall we grow?", warning: (each) => lostTo(each) && `Cannot use ${lostTo(each)}` });
  if (!preset) return;
  const placed = recipe.input("terrain") && !recipe.takes("site") && preset.takes("site") ? lastPlaced.get(recipe.input("terrain")) : undefined;
  openAndReportDropped(preset.withUploadsOf(placed ?? recipe).withUploadsOf(recipe, placed?.site), (lost) => `${preset.label} cannot use ${lost}, so it grows without.`);
}

function openHash(hash: string): void {
  try {
    open(Recipe.fromHash(hash || DEFAULT_HASH, catalog));
  } catch (error) {
    open(Recipe.fromHash(DEFAULT_HASH, catalog));
    showErrorNotice((error as Error).message);
  }
}

async function useReading({ field, sha256 }: Reading, name: string): Promise<void> {
  const next = recipe.takes(field) ? recipe.copy() : (await choosePreset(catalog, {
    heading: `What shall we grow on ${name}?`, text: `${recipe.label} cannot use a ${NOUNS[field]}. These can.`, fits: (each) => each.takes(field),
  }))?.withUploadsOf(recipe);
  if (!next) return showInfoNotice(`${name} is not in use, since ${recipe.label} cannot use a ${NOUNS[field]}.`);
  next.setInput(field, sha256);
  openAndReportDropped(next, (lost) => `${name} has taken the place of ${lost}.`);
  if (field === "terrain" && next.takes("site")) selectTab("plan");
}

function useFiles(files: File[]): void {
  if (files.length === 0) return;
  runAfterSaving(async () => {
    showInfoNotice(`Reading ${nameOf(files)}…`);
    const reading = await readFiles(lithogen, files);
    showErrorNotice("");
    if (reading) await useReading(reading, nameOf(files));
  });
}

// On the Plan, a picture may be meant as either a mask or a terrain.
async function useDropped(files: File[]): Promise<void> {
  const mask = files.length > 0 && !hasMesh(files) ? plan.openMask : undefined, asMask = `The ${mask?.replaceAll("_", " ")} mask`;
  const use = mask ? await choose(`What is ${nameOf(files)}?`, "A mask says where the rock grows, or how.", [asMask, "A terrain"]) : "A terrain";
  if (use === asMask) plan.loadMask(files);
  else if (use) useFiles(files);
}

function adjustUpload({ role, sha256 }: Upload): void {
  runAfterSaving(async () => {
    const reading = await adjust(lithogen, sha256), next = recipe.copy();
    if (!reading) return;
    next.set(role, reading.sha256);
    clampSiteToTerrain(next);
    open(next);
  });
}

function removeUpload({ role, isMask, label }: Upload): void {
  runAfterSaving(() => {
    const next = recipe.copy(), rest = recipe.copy();
    if (isMask) next.setMask(role, undefined);
    else next.setInput(role, undefined);
    rest.set(role, undefined);
    openAndReportDropped(next, (lost) => `Removing ${label} has removed ${lost} too.`, isMask ? next : rest);
  });
}

async function showHistory(): Promise<void> {
  if (byId("history").hidden) return;
  const request = ++latestHistoryRequest, rows = await historyPanel(lithogen, catalog, recipe, {
    open: (past) => runAfterSaving(() => open(past.copy())),
    erase: (deletion) => runAction(async () => void await deletion().finally(refreshHistory)),
  });
  if (request === latestHistoryRequest) replaceKeepingState(byId("history"), rows);
}

function toggle(id: string): boolean {
  return (byId(id).ariaPressed = String(byId(id).ariaPressed !== "true")) === "true";
}

function setUpControls(): void {
  const seed = byId<HTMLInputElement>("seed");
  const useSeed = (value: string): void => {
    seed.value = value;
    if (!seed.checkValidity()) return showErrorNotice(SEED_RULE);
    recipe.seed = value || "1";
    generate();
  };
  const actions: [id: string, key: string, action: () => void][] = [
    ["open-gallery", "p", () => runAfterSaving(changePreset)],
    ["open-seeds", "s", () => runAfterSaving(() => openSeeds(lithogen, recipe, useSeed))],
    ["undo", "", () => undoOrRedo(-1)],
    ["redo", "", () => undoOrRedo(1)],
    ["dice", "n", () => useSeed(String(Math.floor(Math.random() * 100_000)))],
    ["", "g", generate],
    ["", "Escape", () => runner.cancel()],
    ["wireframe", "w", () => viewport.viewer?.setWireframe(toggle("wireframe"))],
    ["walk-up", "u", () => viewport.viewer?.walkUp()],
    ["reset-view", "r", () => viewport.viewer?.resetCamera()],
    ["show-maps", "m", () => (byId("maps").hidden = !toggle("show-maps")) || generate()],
    ["", "[", () => void viewport.step(-1)],
    ["", "]", () => void viewport.step(1)],
  ];
  for (const [id, , action] of actions) if (id) byId(id).onclick = action;
  // Cancel takes the place of Generate, so the second click of a double click lands on it.
  byId("cancel").onclick = ({ detail }) => detail > 1 || runner.cancel();
  byId("generate").onclick = ({ detail }) => detail > 1 || generate();
  seed.onchange = () => useSeed(seed.value.trim());
  document.onkeydown = ({ key, target, ctrlKey, metaKey, altKey }) => {
    const typing = key !== "Escape" && (target as Element).matches("input:not([type=range]), select");
    if (typing || ctrlKey || metaKey || altKey || document.querySelector("dialog[open]")) return;
    actions.find((action) => action[1] === key)?.[2]();
  };
  window.onhashchange = () => openHash(location.hash);
  acceptDrops((files) => void useDropped(files));
}

async function start(): Promise<void> {
  catalog = (await lithogen.listPhenomena()).phenomena;
  setUpControls();
  runner.onResolved = (made, parameters) => made === recipe && recipe.adoptResolved(parameters) && drawPanels();
  if (viewport.viewer) viewport.viewer.onWalkUp = (window) => runAction(() => runner.closeUp(recipe, window));
  if (!viewport.viewer) byId("maps").hidden = !toggle("show-maps"); // Without WebGL, pictures still show.
  openHash(location.hash);
}

byId("open-key").onclick = () => void askForKey("Give the key that this server's operator gave you.").then((given) => given && runAction(start));
bindUndoKeys(undoOrRedo);
selectTab("shape");
runAction(start);
