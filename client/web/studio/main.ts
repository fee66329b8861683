import type { PhenomenonInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { Code, Lithogen, LithogenError } from "../src/index.js";
import { showCode } from "./code_panel.js";
import { ask, byId, h, replaceKeepingState, setUpTabs } from "./dom.js";
import { filesPanel, save } from "./files.js";
import { clearFieldErrors, parameterForm, showFieldError } from "./form.js";
import { choosePreset, presetImageUrl } from "./gallery.js";
import { historyPanel } from "./history.js";
import { acceptDrops, inputBar, NOUNS, uploadFile } from "./inputs.js";
import { clampSiteToTerrain } from "./layout.js";
import { showInfoNotice, showErrorNotice } from "./notice.js";
import { PlanTab } from "./plan.js";
import { describePlacement } from "./plan_panel.js";
import { Recipe } from "./recipe.js";
import { JobRunner } from "./runner.js";
import { openSeeds } from "./seeds.js";
import { describeDroppedUploads, type Upload } from "./sources.js";
import { Viewport } from "./viewport.js";
import { UndoStack, bindUndoKeys } from "./undo.js";

const DEFAULT_HASH = "#columns/cliff";

const connect = (): Lithogen => new Lithogen(new URL(".", location.href).href, { apiKey: sessionStorage.getItem("key") ?? undefined });
let lithogen = connect();
let catalog: PhenomenonInfo[] = [];
let recipe: Recipe;
let latestHistoryRequest = 0;
const viewport = new Viewport(), undoStack = new UndoStack();
const runner = new JobRunner(() => lithogen, viewport, () => void showHistory().catch(() => undefined));
const plan = new PlanTab({ client: () => lithogen, onEdit: generate, runAction, renderTopView: () => viewport.viewer?.renderTopView() });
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
    const message = error instanceof Error ? error.message : String(error);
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
  showCode(byId("code"), recipe);
  byId("inputs").replaceChildren(...inputBar(recipe, useFiles, removeUpload));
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

function drawPanels(): void {
  const onEdit = (settled: boolean): void => (settled ? generate() : runAction(() => runner.draft(recipe)));
  const download = (name: string): void => runAfterSaving(() => runner.makeFile(recipe, name, (result) => save(recipe, result, name)));
  const downloadFor = (purpose: string): void => runAfterSaving(() => runner.makeForPurpose(recipe, purpose, (result) => save(recipe, result)));
  byId("preset-name").textContent = recipe.label;
  byId("preset-summary").textContent = recipe.preset.summary;
  byId<HTMLImageElement>("preset-picture").src = presetImageUrl(recipe.preset);
  byId<HTMLInputElement>("seed").value = recipe.seed;
  replaceKeepingState(byId("shape"), [placement, ...parameterForm(recipe, onEdit)]);
  replaceKeepingState(byId("files"), filesPanel(recipe, download, downloadFor, syncRecipe));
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
  if (preset) openAndReportDropped(preset.withUploadsOf(recipe), (lost) => `${preset.label} cannot use ${lost}, so it grows without.`);
}

function openHash(hash: string): void {
  try {
    open(Recipe.fromHash(hash || DEFAULT_HASH, catalog));
  } catch (error) {
    open(Recipe.fromHash(DEFAULT_HASH, catalog));
    showErrorNotice((error as Error).message);
  }
}

async function useFile(file: File): Promise<void> {
  showInfoNotice(`Reading ${file.name}…`);
  const upload = await uploadFile(lithogen, file);
  showErrorNotice("");
  if (!upload) return;
  const { field, sha256 } = upload;
  const next = recipe.takes(field) ? recipe.copy() : (await choosePreset(catalog, {
    heading: `What shall we grow on ${file.name}?`, text: `${recipe.label} cannot use a ${NOUNS[field]}. These can.`, fits: (each) => each.takes(field),
  }))?.withUploadsOf(recipe);
  if (!next) return showInfoNotice(`${file.name} is not in use, since ${recipe.label} cannot use a ${NOUNS[field]}.`);
  next.setInput(field, sha256);
  openAndReportDropped(next, (lost) => `${file.name} has taken the place of ${lost}.`);
  if (field === "terrain" && next.takes("site")) selectTab("plan");
}

function useFiles(files: File[]): void {
  if (files.length > 1) showErrorNotice(`That is ${files.length} files. Drop one terrain or one mesh; a mask is loaded under Plan.`);
  else if (files.length > 0) runAfterSaving(() => useFile(files[0]));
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
  const request = ++latestHistoryRequest, rows = await historyPanel(lithogen, catalog, recipe, (past) => runAfterSaving(() => open(past.copy())));
  if (request === latestHistoryRequest) replaceKeepingState(byId("history"), rows);
}

function toggle(id: string): boolean {
  return (byId(id).ariaPressed = String(byId(id).ariaPressed !== "true")) === "true";
}

function setUpControls(): void {
  const seed = byId<HTMLInputElement>("seed");
  const useSeed = (value: string): void => {
    seed.value = value;
    if (!seed.reportValidity()) return;
    recipe.seed = value || "1";
    generate();
  };
  const actions: [id: string, key: string, action: () => void][] = [
    ["open-gallery", "p", () => runAfterSaving(changePreset)],
    ["open-seeds", "s", () => runAfterSaving(() => openSeeds(lithogen, recipe, useSeed))],
    ["undo", "", () => undoOrRedo(-1)],
    ["redo", "", () => undoOrRedo(1)],
    ["dice", "n", () => useSeed(String(Math.floor(Math.random() * 100_000)))],
    ["generate", "g", generate],
    ["cancel", "Escape", () => runner.cancel()],
    ["wireframe", "w", () => viewport.viewer?.setWireframe(toggle("wireframe"))],
    ["walk-up", "u", () => viewport.viewer?.walkUp()],
    ["reset-view", "r", () => viewport.viewer?.resetCamera()],
    ["show-maps", "m", () => (byId("maps").hidden = !toggle("show-maps")) || generate()],
    ["", "[", () => void viewport.step(-1)],
    ["", "]", () => void viewport.step(1)],
  ];
  for (const [id, , action] of actions) if (id) byId(id).onclick = action;
  seed.onchange = () => useSeed(seed.value.trim());
  document.onkeydown = ({ key, target, ctrlKey, metaKey, altKey }) => {
    const typing = key !== "Escape" && (target as Element).matches("input:not([type=range]), select");
    if (typing || ctrlKey || metaKey || altKey || document.querySelector("dialog[open]")) return;
    actions.find((action) => action[1] === key)?.[2]();
  };
  window.onhashchange = () => openHash(location.hash);
  acceptDrops(useFiles);
}

async function start(): Promise<void> {
  catalog = (await lithogen.listPhenomena()).phenomena;
  setUpControls();
  if (viewport.viewer) viewport.viewer.onWalkUp = (window) => runAction(() => runner.closeUp(recipe, window));
  if (!viewport.viewer) byId("maps").hidden = !toggle("show-maps"); // Without WebGL, pictures still show.
  openHash(location.hash);
}

byId("open-key").onclick = () => void askForKey("Give the key that this server's operator gave you.").then((given) => given && runAction(start));
bindUndoKeys(undoOrRedo);
selectTab("shape");
runAction(start);
