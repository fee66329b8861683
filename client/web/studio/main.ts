import type { PhenomenonInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { Code, Lithogen, LithogenError } from "../src/index.js";
import { showCode } from "./code_panel.js";
import { ask, byId, h, refill, wireTabs } from "./dom.js";
import { filesPanel, save } from "./files.js";
import { clearErrors, parameterForm, showError } from "./form.js";
import { choosePreset, pictureOf } from "./gallery.js";
import { historyPanel } from "./history.js";
import { acceptDrops, inputBar, NOUNS, uploadFile } from "./inputs.js";
import { keepOnTerrain } from "./layout.js";
import { mention, tell } from "./notice.js";
import { Plan } from "./plan.js";
import { placementInWords } from "./plan_panel.js";
import { Recipe } from "./recipe.js";
import { Runner } from "./runner.js";
import { openSeeds } from "./seeds.js";
import { lostInWords, type Upload } from "./sources.js";
import { Stage } from "./stage.js";
import { Trail, wireUndoKeys } from "./undo.js";

const FIRST_SIGHT = "#columns/cliff";

const connect = (): Lithogen => new Lithogen(new URL(".", location.href).href, { apiKey: sessionStorage.getItem("key") ?? undefined });
let lithogen = connect();
let catalog: PhenomenonInfo[] = [];
let recipe: Recipe;
let listings = 0;
const stage = new Stage(), trail = new Trail();
const runner = new Runner(() => lithogen, stage, () => void showHistory().catch(() => undefined));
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
  trail.record(recipe);
  showCode(byId("code"), recipe);
  byId("inputs").replaceChildren(...inputBar(recipe, useFiles, removeUpload));
  placement.textContent = placementInWords(recipe) && `${placementInWords(recipe)} Change that under Plan.`;
  plan.refresh();
}

// Does something with the recipe, once it has all that has been painted.
function run(job: () => Promise<void> | void): void {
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
  byId("preset-name").textContent = recipe.label;
  byId("preset-summary").textContent = recipe.preset.summary;
  byId<HTMLImageElement>("preset-picture").src = pictureOf(recipe.preset);
  byId<HTMLInputElement>("seed").value = recipe.seed;
  refill(byId("shape"), [placement, ...parameterForm(recipe, onEdit)]);
  refill(byId("files"), filesPanel(recipe, download, downloadFor, publish));
}

function open(next: Recipe): void {
  const samePreset = next.preset === recipe?.preset;
  const samePlace = samePreset && ["terrain", "surface"].every((field) => next.input(field) === recipe.input(field)) && !next.site === !recipe.site;
  if (recipe && !samePreset && location.hash === recipe.toHash()) history.pushState(null, "", next.toHash());
  recipe = next;
  if (!samePreset) byId("shape").replaceChildren();
  if (!samePlace) stage.viewer?.forgetView();
  drawPanels();
  plan.open(recipe, samePlace);
  generate();
}

function undoOrRedo(by: -1 | 1): void {
  run(() => {
    const next = trail.step(by);
    if (next) open(next);
  });
}

// Opens `next`, and says which uploads it leaves behind. `except` still has those that the user expects to stay.
function openAndOwnUp(next: Recipe, why: (lost: string) => string, except = recipe): void {
  const lost = lostInWords(except, next);
  keepOnTerrain(next);
  open(next);
  if (lost) mention(why(lost), () => undoOrRedo(-1));
}

async function changePreset(): Promise<void> {
  const lostTo = (preset: Recipe): string => lostInWords(recipe, preset.withUploadsOf(recipe));
  const preset = await choosePreset(catalog, { heading: "What shall we grow?", caution: (each) => lostTo(each) && `Cannot use ${lostTo(each)}` });
  if (preset) openAndOwnUp(preset.withUploadsOf(recipe), (lost) => `${preset.label} cannot use ${lost}, so it grows without.`);
}

function openHash(hash: string): void {
  try {
    open(Recipe.fromHash(hash || FIRST_SIGHT, catalog));
  } catch (error) {
    open(Recipe.fromHash(FIRST_SIGHT, catalog));
    tell((error as Error).message);
  }
}

async function useFile(file: File): Promise<void> {
  mention(`Reading ${file.name}…`);
  const upload = await uploadFile(lithogen, file);
  tell("");
  if (!upload) return;
  const { field, sha256 } = upload;
  const next = recipe.takes(field) ? recipe.copy() : (await choosePreset(catalog, {
    heading: `What shall we grow on ${file.name}?`, text: `${recipe.label} cannot use a ${NOUNS[field]}. These can.`, fits: (each) => each.takes(field),
  }))?.withUploadsOf(recipe);
  if (!next) return mention(`${file.name} is not in use, since ${recipe.label} cannot use a ${NOUNS[field]}.`);
  next.setInput(field, sha256);
  openAndOwnUp(next, (lost) => `${file.name} has taken the place of ${lost}.`);
  if (field === "terrain" && next.takes("site")) selectTab("plan");
}

function useFiles(files: File[]): void {
  if (files.length > 1) tell(`That is ${files.length} files. Drop one terrain or one mesh; a mask is loaded under Plan.`);
  else if (files.length > 0) run(() => useFile(files[0]));
}

function removeUpload({ role, isMask, words }: Upload): void {
  run(() => {
    const next = recipe.copy(), rest = recipe.copy();
    if (isMask) next.setMask(role, undefined);
    else next.setInput(role, undefined);
    rest.set(role, undefined);
    openAndOwnUp(next, (lost) => `Removing ${words} has removed ${lost} too.`, isMask ? next : rest);
  });
}

async function showHistory(): Promise<void> {
  if (byId("history").hidden) return;
  const turn = ++listings, rows = await historyPanel(lithogen, catalog, recipe, (past) => run(() => open(past.copy())));
  if (turn === listings) refill(byId("history"), rows);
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
    ["open-gallery", "p", () => run(changePreset)],
    ["open-seeds", "s", () => run(() => openSeeds(lithogen, recipe, useSeed))],
    ["undo", "", () => undoOrRedo(-1)],
    ["redo", "", () => undoOrRedo(1)],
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
  acceptDrops(useFiles);
}

async function start(): Promise<void> {
  catalog = (await lithogen.listPhenomena()).phenomena;
  wireControls();
  if (!stage.viewer) byId("maps").hidden = !toggle("show-maps"); // Without WebGL, pictures still show.
  openHash(location.hash);
}

byId("open-key").onclick = () => void askForKey("Give the key that this server's operator gave you.").then((given) => given && attempt(start));
wireUndoKeys(undoOrRedo);
selectTab("shape");
attempt(start);
