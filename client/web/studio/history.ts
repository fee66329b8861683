import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { PhenomenonInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import type { Job } from "../src/gen/lithogen/v1/job_service_pb.js";
import { JobState, type Lithogen } from "../src/index.js";
import { describeChanges } from "./changes.js";
import { formatNumber, h, title } from "./dom.js";
import { DRAFT_ID_PREFIX } from "./drafts.js";
import { presetImageUrl } from "./gallery.js";
import { Recipe } from "./recipe.js";
import { IndexedDbCache } from "./indexed_db_cache.js";
import { sourceOf } from "./sources.js";
import { storeThumbnail, makeThumbnail, thumbnailOf } from "./thumbnails.js";

const MAX_JOBS = 100, MAX_CHANGES = 3;

// Maps a job id to the recipe that started it. A job's stored request has every value resolved, so
// only the browser knows which values the user chose.
const submittedRecipes = new IndexedDbCache<{ hash: string }>("lithogen-jobs", "jobs", 5 * MAX_JOBS);
const externalJobs = new Map<string, Promise<Job>>();

interface Row {
  job: Job;
  recipe: Recipe;
  changes: string[];
  /** Every job of the recipe. */
  jobIds: string[];
}

export function recordJob(jobId: string, recipe: Recipe): Promise<void> {
  return submittedRecipes.put(jobId, { hash: recipe.toHash() });
}

// Returns undefined for a job that the history omits, such as a draft or one that the next edit
// cancelled.
async function recipeOf(lithogen: Lithogen, job: Job, catalog: PhenomenonInfo[]): Promise<Recipe | undefined> {
  if (job.requestId.startsWith(DRAFT_ID_PREFIX) || !catalog.some(({ name }) => name === job.phenomenon)) return undefined;
  const own = await submittedRecipes.get(job.jobId);
  if (own) return job.state === JobState.CANCELLED ? undefined : Recipe.fromHash(own.hash, catalog);
  const whole = externalJobs.get(job.jobId) ?? lithogen.getJob(job.jobId);
  externalJobs.set(job.jobId, whole);
  whole.catch(() => externalJobs.delete(job.jobId));
  return Recipe.fromRequest(job.phenomenon, (await whole).request ?? {}, catalog);
}

// Returns the rows, oldest first. A recipe keeps the row of its first job, so a download or an undo
// adds no row.
async function listRows(lithogen: Lithogen, catalog: PhenomenonInfo[]): Promise<Row[]> {
  const jobs = (await lithogen.listJobs({ pageSize: MAX_JOBS })).jobs.reverse();
  // A job may have been deleted since it was listed.
  const recipes = await Promise.all(jobs.map((job) => recipeOf(lithogen, job, catalog).catch(() => undefined)));
  const rows = new Map<string, Row>();
  let before: Recipe | undefined;
  recipes.forEach((recipe, i) => {
    if (!recipe) return;
    const row = rows.get(recipe.key) ?? { job: jobs[i], recipe, changes: describeChanges(before, recipe), jobIds: [] };
    row.jobIds.push(jobs[i].jobId);
    rows.set(recipe.key, row.job.state === JobState.SUCCEEDED ? row : { ...row, job: jobs[i] });
    before = recipe;
  });
  return [...rows.values()];
}

async function fetchThumbnail(lithogen: Lithogen, { job, recipe }: Row): Promise<string | undefined> {
  if (!(await externalJobs.get(job.jobId))?.artifacts.some(({ name }) => name === "preview.png")) return undefined;
  const png = await (await lithogen.watch(job.jobId).result()).bytes("preview.png");
  const url = makeThumbnail(await createImageBitmap(new Blob([png])));
  await storeThumbnail(recipe, url);
  return url;
}

async function picture(lithogen: Lithogen, row: Row): Promise<HTMLElement> {
  const src = await thumbnailOf(row.recipe);
  if (src) return h("img", { src, alt: "" });
  const image = h("img", { src: presetImageUrl(row.recipe.preset), alt: "", className: "stand-in", title: "The preset's picture. This result has none yet." });
  // A job from another client may have a preview on the server. The image is large, so it is loaded
  // lazily, when its row becomes visible.
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    fetchThumbnail(lithogen, row).then((url) => url && image.replaceWith(h("img", { src: url, alt: "" })), () => undefined);
  });
  observer.observe(image);
  return image;
}

export interface HistoryActions {
  open(recipe: Recipe): void;
  /** Runs a deletion, and then refreshes the panel. */
  erase(deletion: () => Promise<unknown>): void;
}

function deleteButton(what: string, onclick: () => void): HTMLElement {
  return h("button", { className: "quiet", ariaLabel: `Delete ${what}`, title: "Delete it from the server", onclick }, "Delete");
}

async function jobRow(lithogen: Lithogen, row: Row, current: Recipe, actions: HistoryActions): Promise<HTMLElement> {
  const { job, recipe, changes, jobIds } = row, more = changes.length - MAX_CHANGES;
  const time = job.createTime && timestampDate(job.createTime).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const name = `${title(recipe.name)}, ${recipe.preset.name}, seed ${recipe.seed}`;
  return h("div", { className: "row" },
    h("button", { id: `job-${job.jobId}`, className: "entry past", title: changes.join("\n"), ariaCurrent: String(recipe.key === current.key), onclick: () => actions.open(recipe) },
      await picture(lithogen, row),
      h("span", {}, ...changes.slice(0, MAX_CHANGES).map((change) => h("b", {}, change)), more > 0 && h("small", {}, `and ${more} more`),
        h("small", {}, name), h("small", {}, job.state === JobState.SUCCEEDED ? time : `${time}, ${JobState[job.state].toLowerCase()}`))),
    deleteButton(name, () => actions.erase(() => Promise.all(jobIds.map((id) => lithogen.deleteJob(id))))));
}

async function uploadRows(lithogen: Lithogen, actions: HistoryActions): Promise<HTMLElement[]> {
  const rows = (await lithogen.listUploads()).slice(0, MAX_JOBS).map(({ sha256, size }) => {
    const name = sourceOf(sha256)?.name ?? `Upload ${sha256.slice(0, 8)}`;
    return h("div", { className: "row upload" }, h("span", {}, name), h("small", {}, `${formatNumber(Number(size) / 1e6)} MB`),
      deleteButton(name, () => actions.erase(() => lithogen.deleteUpload(sha256))));
  });
  return rows.length === 0 ? [] : [h("h3", {}, "Your files on the server"), ...rows];
}

export async function historyPanel(lithogen: Lithogen, catalog: PhenomenonInfo[], current: Recipe, actions: HistoryActions): Promise<HTMLElement[]> {
  const rows = await Promise.all((await listRows(lithogen, catalog)).reverse().map((row) => jobRow(lithogen, row, current, actions)));
  return [...(rows.length === 0 ? [h("p", { className: "field faint" }, "No jobs yet.")] : rows), ...await uploadRows(lithogen, actions)];
}
