import type { JsonObject } from "@bufbuild/protobuf";
import type { Lithogen, Result } from "../src/index.js";
import { byId, figure, title } from "./dom.js";
import { draftFile } from "./drafts.js";
import { noteJob } from "./history.js";
import type { Recipe } from "./recipe.js";
import type { Stage } from "./stage.js";
import { statisticsPanel } from "./statistics.js";
import { keepThumbnail, shrink } from "./thumbnails.js";

const SCREEN_ONLY = { lods: 0, tile_size: 0 }; // These options would only add files that nobody looks at.

// The screen shows the materials, unless the user has chosen how.
function forScreen(recipe: Recipe): JsonObject {
  return { ...SCREEN_ONLY, textures: recipe.get("textures") ?? "tiled" };
}

/** Runs the page's jobs one at a time, and shows how each goes. A new one cancels the one before. */
export class Runner {
  private current?: AbortController;
  private nextDraft?: Recipe;
  private drafting = false;

  constructor(private readonly client: () => Lithogen, private readonly stage: Stage, private readonly onHistory: () => void) {}

  cancel(): void {
    this.nextDraft = undefined;
    this.current?.abort();
  }

  async generate(recipe: Recipe): Promise<void> {
    const pictures = recipe.preset.outputs.filter((name) => /\.(png|svg)$/.test(name));
    const maps = byId("maps").hidden ? [] : pictures.length > 1 ? pictures.filter((name) => name !== "preview.png") : pictures;
    const began = performance.now(), asked = recipe.copy();
    await this.exclusively(async (signal) => {
      this.stage.clearSteps();
      const result = await this.follow(recipe, ["web.glb", ...maps], forScreen(recipe), signal, true);
      const glb = await result.bytes("web.glb", { signal });
      byId("statistics").replaceChildren(...statisticsPanel(result.report));
      if (maps.length > 0) await this.stage.showMaps(result);
      await this.stage.addStep("result", glb);
      this.stage.viewer?.onceDrawn((canvas) => void keepThumbnail(asked, shrink(canvas)).then(this.onHistory));
      const seconds = ((performance.now() - began) / 1000).toFixed(1);
      return `Done in ${seconds} s, with ${figure(result.report.statistics?.triangles as number)} triangles`;
    });
  }

  /** Makes a file and hands it to `use`. */
  async makeFile(recipe: Recipe, name: string, use: (result: Result) => Promise<void>): Promise<void> {
    const options = { ...(!/^(mesh|web)\.glb$/.test(name) && { lods: 0 }), ...(!/\.(png|r16|raw)$/.test(name) && { tile_size: 0 }) };
    await this.exclusively(async (signal) => {
      await use(await this.follow(recipe, name === "report.json" ? [] : [name], options, signal, false));
      return `Saved ${name}`;
    });
  }

  /** The same for the files that suit a purpose. */
  async makeFor(recipe: Recipe, purpose: string, use: (result: Result) => Promise<void>): Promise<void> {
    await this.exclusively(async (signal) => {
      await use(await this.follow(recipe, [], { purpose }, signal, false));
      return `Saved the files for ${purpose}`;
    });
  }

  /** A draft is never cut short by a later one, or a moving slider would show nothing. */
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

  private draftOnce(recipe: Recipe): Promise<void> {
    return this.exclusively(async (signal) => {
      const glb = await draftFile(this.client(), recipe, "web.glb", { textures: "tiled" }, signal);
      this.stage.clearSteps();
      await this.stage.addStep("draft", glb);
      return "Draft";
    });
  }

  private async follow(recipe: Recipe, outputs: string[], options: JsonObject, signal: AbortSignal, previews: boolean): Promise<Result> {
    const request = { ...recipe.toRequest(outputs, options), job: { skipPreviews: !previews } };
    const job = this.client().generate(recipe.name, request as never, { signal }), asked = recipe.copy();
    for await (const update of job) {
      if (update.kind === "accepted") void noteJob(update.jobId, asked).then(this.onHistory);
      if (update.kind === "preview") await this.stage.addStep(update.stage, update.glb);
      if (update.kind !== "progress") continue;
      byId("status").textContent = `${title(update.stage)}…`;
      byId<HTMLProgressElement>("progress").value = update.fraction;
    }
    return job.result();
  }

  // `work` returns the words for the status line.
  private async exclusively(work: (signal: AbortSignal) => Promise<string>): Promise<void> {
    this.cancel();
    const mine = (this.current = new AbortController());
    const show = (busy: boolean, status: string): void => {
      if (this.current !== mine) return;
      const focused = document.activeElement === byId(busy ? "generate" : "cancel");
      byId("generate").hidden = busy;
      byId("cancel").hidden = byId("progress").hidden = !busy;
      if (focused) byId(busy ? "cancel" : "generate").focus();
      byId<HTMLProgressElement>("progress").value = 0;
      byId("status").textContent = status;
    };
    show(true, "Waiting for a worker…");
    try {
      show(false, await work(mine.signal));
    } catch (error) {
      show(false, mine.signal.aborted ? "Cancelled" : "Failed");
      if (!mine.signal.aborted) throw error;
    } finally {
      this.onHistory();
    }
  }
}
