import type { Result } from "../src/index.js";
import { byId, h, renderSegmentedControl, title } from "./dom.js";
import { objectUrl } from "./files.js";
import { Viewer } from "./viewer.js";

function makeViewer(): Viewer | undefined {
  try {
    return new Viewer(byId("view"), byId("scale"));
  } catch {
    return undefined;
  }
}

/** The right half of the page, which shows a job's steps in 3D, or its maps. */
export class Viewport {
  /** Undefined in a browser without WebGL. */
  readonly viewer = makeViewer();
  private steps: { name: string; glb: Uint8Array }[] = [];
  private shown = -1;
  private mapUrls: string[] = [];

  clearSteps(): void {
    this.steps = [];
    this.shown = -1;
    byId("steps").replaceChildren();
  }

  /** Adds a step and shows it, unless the user has gone back to an earlier step. */
  async addStep(name: string, glb: Uint8Array): Promise<void> {
    const following = this.shown === this.steps.length - 1;
    this.steps.push({ name, glb });
    await this.showStep(following ? this.steps.length - 1 : this.shown);
  }

  async step(by: number): Promise<void> {
    if (this.steps[this.shown + by]) await this.showStep(this.shown + by);
  }

  async showMaps(result: Result): Promise<void> {
    const names = result.report.artifacts.map(({ name }) => name).filter((name) => /\.(png|svg)$/.test(name));
    const urls = await Promise.all(names.map((name) => objectUrl(result, name)));
    this.mapUrls.forEach((url) => URL.revokeObjectURL(url));
    this.mapUrls = urls;
    const image = h("img", {}), row = h("figcaption", {});
    const choose = (index: number): void => {
      Object.assign(image, { src: urls[index], alt: names[index] });
      renderSegmentedControl(row, names, index, choose);
    };
    choose(0);
    byId("maps").replaceChildren(image, row);
  }

  private async showStep(index: number): Promise<void> {
    const changed = index !== this.shown;
    this.shown = index;
    const names = this.steps.map(({ name }, i) => {
      const occurrence = this.steps.slice(0, i + 1).filter((step) => step.name === name).length;
      return occurrence > 1 ? String(occurrence) : title(name);
    });
    renderSegmentedControl(byId("steps"), names, index, (chosen) => void this.showStep(chosen));
    if (changed) await this.viewer?.show(this.steps[index].glb);
  }
}
