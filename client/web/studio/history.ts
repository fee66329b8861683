import { timestampDate } from "@bufbuild/protobuf/wkt";
import type { PhenomenonInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import type { Job } from "../src/gen/lithogen/v1/job_service_pb.js";
import { JobState, type Lithogen } from "../src/index.js";
import { changesInWords } from "./changes.js";
import { h, title } from "./dom.js";
import { DRAFT } from "./drafts.js";
import { pictureOf } from "./gallery.js";
import { Recipe } from "./recipe.js";
import { Shelf } from "./shelf.js";
import { keepThumbnail, shrink, thumbnailOf } from "./thumbnails.js";

const MOST_JOBS = 100, MOST_CHANGES = 3;

// A job's request has every value resolved, so only the browser knows which of them the user chose.
const asked = new Shelf<{ hash: string }>("lithogen-jobs", "jobs", 5 * MOST_JOBS);
const foreign = new Map<string, Promise<Job>>();

interface Row {
  job: Job;
  recipe: Recipe;
  changes: string[];
}

export function noteJob(jobId: string, recipe: Recipe): Promise<void> {
  return asked.put(jobId, { hash: recipe.toHash() });
}

// Undefined for a job that is no step of the work, such as one that the next edit cut short.
async function recipeOf(lithogen: Lithogen, job: Job, catalog: PhenomenonInfo[]): Promise<Recipe | undefined> {
  if (job.requestId.startsWith(DRAFT) || !catalog.some(({ name }) => name === job.phenomenon)) return undefined;
  const own = await asked.get(job.jobId);
  if (own) return job.state === JobState.CANCELLED ? undefined : Recipe.fromHash(own.hash, catalog);
  const whole = foreign.get(job.jobId) ?? lithogen.getJob(job.jobId);
  foreign.set(job.jobId, whole);
  whole.catch(() => foreign.delete(job.jobId));
  return Recipe.fromRequest(job.phenomenon, (await whole).request ?? {}, catalog);
}

// The oldest first. A recipe keeps the row of its first job, so that a download or an undo adds none.
async function listRows(lithogen: Lithogen, catalog: PhenomenonInfo[]): Promise<Row[]> {
  const jobs = (await lithogen.listJobs({ pageSize: MOST_JOBS })).jobs.reverse();
  const recipes = await Promise.all(jobs.map((job) => recipeOf(lithogen, job, catalog).catch(() => undefined))); // It may be gone by now.
  const rows = new Map<string, Row>();
  let before: Recipe | undefined;
  recipes.forEach((recipe, i) => {
    if (!recipe) return;
    const row = rows.get(recipe.key) ?? { job: jobs[i], recipe, changes: changesInWords(before, recipe) };
    rows.set(recipe.key, row.job.state === JobState.SUCCEEDED ? row : { ...row, job: jobs[i] });
    before = recipe;
  });
  return [...rows.values()];
}

async function fetchThumbnail(lithogen: Lithogen, { job, recipe }: Row): Promise<string | undefined> {
  if (!(await foreign.get(job.jobId))?.artifacts.some(({ name }) => name === "preview.png")) return undefined;
  const png = await (await lithogen.watch(job.jobId).result()).bytes("preview.png");
  const url = shrink(await createImageBitmap(new Blob([png])));
  await keepThumbnail(recipe, url);
  return url;
}

async function picture(lithogen: Lithogen, row: Row): Promise<HTMLElement> {
  const src = await thumbnailOf(row.recipe);
  if (src) return h("img", { src, alt: "" });
  const image = h("img", { src: pictureOf(row.recipe.preset), alt: "", className: "stand-in", title: "The preset's picture. This result has none yet." });
  // A job from elsewhere may have a picture on the server. It is large, so it waits until its row is seen.
  const watcher = new IntersectionObserver((sightings) => {
    if (!sightings.some(({ isIntersecting }) => isIntersecting)) return;
    watcher.disconnect();
    fetchThumbnail(lithogen, row).then((url) => url && image.replaceWith(h("img", { src: url, alt: "" })), () => undefined);
  });
  watcher.observe(image);
  return image;
}

export async function historyPanel(lithogen: Lithogen, catalog: PhenomenonInfo[], present: Recipe, open: (recipe: Recipe) => void): Promise<HTMLElement[]> {
  const rows = (await listRows(lithogen, catalog)).reverse();
  if (rows.length === 0) return [h("p", { className: "field faint" }, "No jobs yet.")];
  return Promise.all(rows.map(async (row) => {
    const { job, recipe, changes } = row, more = changes.length - MOST_CHANGES;
    const time = job.createTime && timestampDate(job.createTime).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
    return h("button", { id: `job-${job.jobId}`, className: "entry past", title: changes.join("\n"), ariaCurrent: String(recipe.key === present.key), onclick: () => open(recipe) },
      await picture(lithogen, row),
      h("span", {}, ...changes.slice(0, MOST_CHANGES).map((change) => h("b", {}, change)), more > 0 && h("small", {}, `and ${more} more`),
        h("small", {}, `${title(recipe.name)}, ${recipe.preset.name}, seed ${recipe.seed}`),
        h("small", {}, job.state === JobState.SUCCEEDED ? time : `${time}, ${JobState[job.state].toLowerCase()}`)));
  }));
}
