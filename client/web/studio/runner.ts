import type { JsonObject } from "@bufbuild/protobuf";
import type { Box3 } from "three";
import { Code, LithogenError, type Lithogen, type Result } from "../src/index.js";
import { byId, formatNumber, title } from "./dom.js";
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

/**
 * Runs the page's jobs one at a time, and shows their progress. A new job cancels the previous one.
 */
export class JobRunner {
  private current?: AbortController;
  private nextDraft?: Recipe;
  private drafting = false;

  constructor(private readonly client: () => Lithogen, private readonly viewport: Viewport, private readonly onHistory: () => void) {}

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
      const result = await this.follow(recipe, ["web.glb", ...maps], forScreen(recipe), signal, true);
      const glb = await result.bytes("web.glb", { signal });
      byId("statistics").replaceChildren(...statisticsPanel(result.report));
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

  /** Makes a file and hands it to `use`. */
  async makeFile(recipe: Recipe, name: string, use: (result: Result) => Promise<void>): Promise<void> {
    const options = { ...(!/^(mesh|web)\.glb$/.test(name) && { lods: 0 }), ...(!/\.(png|r16|raw)$/.test(name) && { tile_size: 0 }) };
    await this.runExclusive(async (signal) => {
      await use(await this.follow(recipe, name === "report.json" ? [] : [name], options, signal, false));
      return `Saved ${name}`;
    });
  }

  /** Makes the files that suit a purpose, and hands them to `use`. */
  async makeForPurpose(recipe: Recipe, purpose: string, use: (result: Result) => Promise<void>): Promise<void> {
    await this.runExclusive(async (signal) => {
      await use(await this.follow(recipe, [], { purpose }, signal, false));
      return `Saved the files for ${purpose}`;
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
      const glb = await draftFile(this.client(), recipe, "web.glb", { textures: "tiled" }, signal);
      this.viewport.clearSteps();
      await this.viewport.addStep("draft", glb);
      return "Draft";
    });
  }

  private async follow(recipe: Recipe, outputs: string[], options: JsonObject, signal: AbortSignal, previews: boolean): Promise<Result> {
    const request = { ...recipe.toRequest(outputs, options), job: { skipPreviews: !previews } };
    const job = this.client().generate(recipe.name, request as never, { signal }), submitted = recipe.copy();
    for await (const update of job) {
      if (update.kind === "accepted") void recordJob(update.jobId, submitted).then(this.onHistory);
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
      if (this.current !== controller) return;
      const focused = document.activeElement === byId(busy ? "generate" : "cancel");
      byId("generate").hidden = busy;
      byId("cancel").hidden = byId("progress").hidden = !busy;
      if (focused) byId(busy ? "cancel" : "generate").focus();
      byId<HTMLProgressElement>("progress").value = 0;
      byId("status").textContent = status;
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
