import type { Lithogen } from "../src/index.js";
import { byId, renderSegmentedControl } from "./dom.js";
import { nearestValidSite, type Point } from "./ground.js";
import { layoutOf, type Layout } from "./layout.js";
import { MaskEditor } from "./masks.js";
import { loadPicture, type Picture } from "./pictures.js";
import { maskControls, siteControls, type Controls, type PlanActions, type Tool } from "./plan_panel.js";
import { PlanView } from "./plan_view.js";
import type { Recipe } from "./recipe.js";

// Mask uploads are debounced by this delay. A larger mask waits longer, so that it is sent less
// often.
const DEBOUNCE_MS = 500, PIXELS_PER_MS = 8000;

export interface PlanHost {
  client(): Lithogen;
  /** Called when the recipe has changed, or will change at the next `save`. */
  onEdit(): void;
  /** Called when the rock on screen no longer shows what is painted. */
  onStroke(): void;
  runAction(action: () => Promise<void>): void;
  renderTopView(): Picture | undefined;
}

/** The Plan tab: it edits a recipe's site and masks. */
export class PlanTab implements PlanActions {
  private readonly tool: Tool = { painting: false, mask: "", white: true, size: 40 };
  private readonly view = new PlanView(byId("plan-view"), byId("plan-scale"), {
    click: (point) => this.placeAt(point),
    stroke: (from, to, width) => this.paint(from, to, width),
    endStroke: () => this.scheduleSave(),
  });
  private recipe!: Recipe;
  private masks?: MaskEditor;
  private controls: Controls[] = [];
  private topView?: Picture;
  private timer?: number;

  constructor(private readonly host: PlanHost) {
    byId("zoom-in").onclick = () => this.view.zoom(2);
    byId("zoom-out").onclick = () => this.view.zoom(1 / 2);
    byId("fit-ground").onclick = () => this.view.fit("ground");
    byId("fit-scene").onclick = () => this.view.fit("scene");
  }

  /** The mask that is being edited, if the tab is open and the recipe takes one. */
  get openMask(): string | undefined {
    return !byId("plan-sheet").hidden && this.recipe.maskNames.includes(this.tool.mask) ? this.tool.mask : undefined;
  }

  /** With `inPlace`, the view and the tool stay as they are. */
  open(recipe: Recipe, inPlace: boolean): void {
    clearTimeout(this.timer);
    const names = recipe.phenomenon.masks, masks = (this.masks = new MaskEditor(() => this.host.client(), recipe));
    this.recipe = recipe;
    if (!inPlace) {
      this.topView = undefined;
      this.tool.mask = [this.tool.mask, ...recipe.masks.keys()].find((name) => recipe.masks.has(name) && names.includes(name)) ?? names[0] ?? "";
      this.tool.painting = !this.placeable;
      this.view.fit("ground");
    }
    this.controls = [...(recipe.takes("site") ? [siteControls(recipe, this)] : []), maskControls(recipe, masks, this.tool, this)];
    byId("plan").replaceChildren(...this.controls.map(({ element }) => element));
    this.refresh();
    const uploads = [recipe.input("terrain"), recipe.input("surface"), ...recipe.masks.values()];
    void Promise.all(uploads.filter((sha256) => sha256 !== undefined).map(loadPicture)).then(() => this.refresh());
  }

  setVisible(visible: boolean): void {
    byId("plan-sheet").hidden = !visible;
    if (visible) this.refresh();
    else if (this.masks?.unsavedPixels) this.host.onEdit();
  }

  /** Uploads all strokes so far into the recipe. Returns whether there were any. */
  async save(): Promise<boolean> {
    clearTimeout(this.timer);
    if (!this.masks?.unsavedPixels) return false;
    byId("status").textContent = "Sending the mask…";
    await this.masks.save().finally(() => (byId("status").textContent = ""));
    return true;
  }

  /** Updates the tab to match the recipe and the latest result. */
  refresh(): void {
    if (!this.masks || byId("plan-sheet").hidden) return;
    if (!this.layout.relief) this.topView = this.host.renderTopView() ?? this.topView;
    for (const controls of this.controls) controls.update(this.layout);
    const tools = [this.placeable ? "Place" : "Move", "Paint"];
    renderSegmentedControl(byId("plan-tool"), tools, Number(this.tool.painting), (chosen) => this.setTool({ painting: chosen === 1 }));
    byId("fit-scene").hidden = !this.recipe.site;
    this.redraw();
  }

  setSite(site: Point | undefined): void {
    if (!site || !this.recipe.site) this.view.fit("ground");
    this.recipe.site = site;
    this.host.onEdit();
  }

  setTool(change: Partial<Tool>): void {
    Object.assign(this.tool, change);
    this.refresh();
  }

  clearMask(): void {
    this.masks?.clear(this.tool.mask);
    this.host.onEdit();
  }

  loadMask(files: File[]): void {
    this.host.runAction(async () => {
      await this.masks?.load(this.tool.mask, files);
      this.host.onEdit();
    });
  }

  private get placeable(): boolean {
    return this.recipe.takes("site") && this.recipe.input("terrain") !== undefined;
  }

  private get layout(): Layout {
    return layoutOf(this.recipe, this.topView);
  }

  private redraw(): void {
    const { layout } = this, brush = this.tool.painting && layout.ground ? this.tool.size : undefined;
    byId("plan-view").style.cursor = brush || (this.placeable && layout.terrain) ? "crosshair" : "grab";
    this.view.redraw({ ...layout, topView: this.topView, mask: this.masks?.image(this.tool.mask), brush });
  }

  private placeAt([x, z]: Point): void {
    const { terrain, ground, scene } = this.layout;
    if (!this.placeable || !terrain || !ground) return;
    // A stretched terrain is drawn at the scene's size.
    this.setSite(nearestValidSite([(x * terrain.width) / ground.width, (z * terrain.depth) / ground.depth], scene, terrain));
  }

  private paint(from: Point, to: Point, width: number): void {
    clearTimeout(this.timer);
    const { ground, scene } = this.layout;
    if (!ground) return;
    this.masks?.paint(this.tool.mask, from, to, { white: this.tool.white, width }, ground, scene);
    this.host.onStroke();
    this.redraw();
  }

  private scheduleSave(): void {
    this.timer = setTimeout(() => this.host.onEdit(), DEBOUNCE_MS + (this.masks?.unsavedPixels ?? 0) / PIXELS_PER_MS);
    this.refresh();
  }
}
