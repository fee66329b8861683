import type { JsonObject } from "@bufbuild/protobuf";
import type { Box3 } from "three";
import { Code, LithogenError, type Lithogen, type Result } from "../src/index.js";
import { byId, formatNumber, h, title } from "./dom.js";
import { draftFile } from "./drafts.js";
import { recordJob } from "./history.js";
import type { Recipe } from "./recipe.js";
import type { Viewport } from "./viewport.js";
import { statisticsPanel } from "./statistics.js";
import { storeThumbnail, makeThumbnail } from "./thumbnails.js";

// Turns off the extra files that the viewer never shows.
const SCREEN_ONLY = { lods: 0, tile_size: 0 };

const SETTING_FILES = ["surroundings.glb", "scatter.glb"];
const EDGES_ACROSS_WINDOW = 250, FINEST_DETAIL = 0.002;

// The viewer uses tiled textures, unless the user has chosen another mode.
function forScreen(recipe: Recipe): JsonObject {
  return { ...SCREEN_ONLY, textures: recipe.get("textures") ?? "tiled" };
}

function clearStatistics(): void {
  byId("statistics").replaceChildren(h("p", { className: "field faint" }, "The figures come with the finished rock."));
}

function showState(busy: boolean, status: string): void {
  const focused = document.activeElement === byId(busy ? "generate" : "cancel");
  byId("generate").hidden = busy;
  byId("cancel").hidden = byId("progress").hidden = !busy;
  if (focused) byId(busy ? "cancel" : "generate").focus();
  byId<HTMLProgressElement>("progress").value = 0;
  byId("status").textContent = status;
}

/**
 * Runs the jobs that the viewer shows, one at a time, and shows their progress. A new job cancels the previous one.
 */
export class JobRunner {
  private current?: AbortController;
  private nextDraft?: Recipe;
  private drafting = false;

  /** Called with the resolved parameters of each finished rock. */
  onResolved?: (recipe: Recipe, parameters: JsonObject) => void;

  constructor(private readonly client: () => Lithogen, private readonly viewport: Viewport, private readonly onHistory: () => void) {}

  /** Stops the job, as the recipe has changed in a way that is not sent yet. */
  markStale(status: string): void {
    this.cancel();
    this.current = undefined;
    showState(false, status);
    clearStatistics();
  }

  cancel(): void {
    this.nextDraft = undefined;
    this.current?.abort();
  }

  async generate(recipe: Recipe): Promise<void> {
    const pictures = recipe.preset.outputs.filter((name) => /\.(png|svg)$/.test(name));
    const maps = byId("maps").hidden ? [] : pictures.length > 1 ? pictures.filter((name) => name !== "preview.png") : pictures;
    const began = performance.now(), submitted = recipe.copy();
    await this.runExclusive(async (signal) => {
      this.viewport.clearSteps();
      clearStatistics();
      const result = await this.follow(submitted, ["web.glb", ...maps], signal);
      const glb = await result.bytes("web.glb", { signal });
      byId("statistics").replaceChildren(...statisticsPanel(result.report));
      this.onResolved?.(recipe, result.report.request?.parameters as JsonObject);
      if (maps.length > 0) await this.viewport.showMaps(result);
      await this.viewport.addStep("result", glb);
      this.viewport.viewer?.afterNextFrame((canvas) => void storeThumbnail(submitted, makeThumbnail(canvas)).then(this.onHistory));
      void this.addSetting(submitted, signal);
      const seconds = ((performance.now() - began) / 1000).toFixed(1);
      return `Done in ${seconds} s, with ${formatNumber(result.report.statistics?.triangles as number)} triangles`;
    });
  }

  /** Fetches a finer mesh of a box, unless another job is running. */
  async closeUp(recipe: Recipe, window: Box3): Promise<void> {
    if (!byId("cancel").hidden) return;
    const detail = Math.max((window.max.x - window.min.x) / EDGES_ACROSS_WINDOW, FINEST_DETAIL);
    const options = { window: [...window.min, ...window.max], detail, screen_error: 0, draft: false, textures: "tiled", texture_size: 0 };
    const status = byId("status").textContent ?? "";
    await this.runExclusive(async (signal) => {
      try {
        await this.viewport.viewer?.showCloseUp(await draftFile(this.client(), recipe, "web.glb", options, signal), window);
        return `Close up, with detail down to ${formatNumber(1000 * detail)} mm`;
      } catch (error) {
        // Some scenes, such as a glazed vase, have no finer shape.
        if (error instanceof LithogenError && error.code === Code.InvalidArgument) return status;
        throw error;
      }
    });
  }

  /**
   * Drafts are coalesced: a later draft waits for the running one. If it cancelled it, a moving
   * slider would show nothing.
   */
  async draft(recipe: Recipe): Promise<void> {
    this.nextDraft = recipe;
    if (this.drafting) return;
    this.drafting = true;
    try {
      for (let next: Recipe | undefined = recipe; next; next = this.nextDraft) await this.draftOnce(next);
    } finally {
      this.drafting = false;
    }
  }

  // The rock is on screen already, and stays usable if this fails: a user's mesh has no setting.
  private async addSetting(recipe: Recipe, signal: AbortSignal): Promise<void> {
    for (const name of SETTING_FILES.filter((file) => recipe.preset.outputs.includes(file))) {
      try {
        const glb = await draftFile(this.client(), recipe, name, { draft: false, textures: "tiled", texture_size: 512 }, signal);
        await this.viewport.viewer?.showSetting(glb, signal);
      } catch (error) {
        if (signal.aborted || error instanceof LithogenError) return;
        throw error;
      }
    }
  }

  private draftOnce(recipe: Recipe): Promise<void> {
    return this.runExclusive(async (signal) => {
      clearStatistics();
      const glb = await draftFile(this.client(), recipe, "web.glb", { textures: "tiled" }, signal);
      this.viewport.clearSteps();
      await this.viewport.addStep("draft", glb);
      return "Draft";
    });
  }

  private async follow(recipe: Recipe, outputs: string[], signal: AbortSignal): Promise<Result> {
    const job = this.client().generate(recipe.name, recipe.toRequest(outputs, forScreen(recipe)) as never, { signal });
    for await (const update of job) {
      if (update.kind === "accepted") void recordJob(update.jobId, recipe).then(this.onHistory);
      if (update.kind === "preview") await this.viewport.addStep(update.stage, update.glb);
      if (update.kind !== "progress") continue;
      byId("status").textContent = `${title(update.stage)}…`;
      byId<HTMLProgressElement>("progress").value = update.fraction;
    }
    return job.result();
  }

  // `work` returns the text for the status line.
  private async runExclusive(work: (signal: AbortSignal) => Promise<string>): Promise<void> {
    this.cancel();
    const controller = (this.current = new AbortController());
    const show = (busy: boolean, status: string): void => {
      if (this.current === controller) showState(busy, status);
    };
    show(true, "Waiting for a worker…");
    try {
      show(false, await work(controller.signal));
    } catch (error) {
      show(false, controller.signal.aborted ? "Cancelled" : "Failed");
      if (!controller.signal.aborted) throw error;
    } finally {
      this.onHistory();
    }
  }
}
