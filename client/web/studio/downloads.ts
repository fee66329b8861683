import type { JsonObject } from "@bufbuild/protobuf";
import { zipSync } from "three/addons/libs/fflate.module.js";
import type { Lithogen, Result } from "../src/index.js";
import { byId, h, title } from "./dom.js";
import { objectUrl, saveAs } from "./files.js";
import type { Recipe } from "./recipe.js";

// Files that name each other come in one archive, so that their names stay true.
async function save(recipe: Recipe, result: Result, label: string, signal: AbortSignal): Promise<void> {
  const prefix = `${recipe.preset.name}-${recipe.seed}-`;
  const names = label === "report.json" ? [label] : result.report.artifacts.map(({ name }) => name);
  if (names.length === 1) return saveAs(await objectUrl(result, names[0]), prefix + names[0]);
  const files: Record<string, Uint8Array> = {};
  for (const name of names) files[name] = await result.bytes(name, { signal });
  const zip = zipSync(files, { level: 0 });
  saveAs(URL.createObjectURL(new Blob([zip], { type: "application/zip" })), `${prefix}${label.replaceAll(".", "-")}.zip`);
}

// It runs beside the job on screen, with a row of its own for its progress.
async function download(lithogen: Lithogen, recipe: Recipe, label: string, outputs: string[], options: JsonObject, onJob: OnJob): Promise<void> {
  const controller = new AbortController(), { signal } = controller, line = h("span", {}, `Making ${label}…`);
  const row = h("div", { className: "row" }, line, h("button", { className: "quiet", ariaLabel: `Stop making ${label}`, onclick: () => controller.abort() }, "Stop"));
  const job = lithogen.generate(recipe.name, { ...recipe.toRequest(outputs, options), job: { skipPreviews: true } } as never, { signal });
  byId("downloads").append(row);
  try {
    for await (const update of job) {
      if (update.kind === "accepted") onJob(update.jobId, recipe);
      if (update.kind === "progress") line.textContent = `Making ${label}: ${title(update.stage)}, ${Math.floor(100 * update.fraction)}%`;
    }
    await save(recipe, await job.result(), label, signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    row.remove();
  }
}

type OnJob = (jobId: string, recipe: Recipe) => void;

export function downloadFile(lithogen: Lithogen, recipe: Recipe, name: string, onJob: OnJob): Promise<void> {
  const options = { ...(!/^(mesh|web)\.glb$/.test(name) && { lods: 0 }), ...(!/\.(png|r16|raw)$/.test(name) && { tile_size: 0 }), ...(name === "masks.png" && { textures: "baked" }) };
  return download(lithogen, recipe.copy(), name, name === "report.json" ? [] : [name], options, onJob);
}

export function downloadFor(lithogen: Lithogen, recipe: Recipe, purpose: string, onJob: OnJob): Promise<void> {
  return download(lithogen, recipe.copy(), purpose, [], { purpose }, onJob);
}
