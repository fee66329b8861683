import { h, renderSegmentedControl, title } from "./dom.js";
import { formatSize, type Point } from "./ground.js";
import { filePicker } from "./inputs.js";
import type { Layout } from "./layout.js";
import { maskSize, type MaskEditor } from "./masks.js";
import type { Recipe } from "./recipe.js";

/** What the pointer does on the plan. */
export interface Tool {
  painting: boolean;
  mask: string;
  white: boolean;
  /** The brush's diameter, in screen pixels. */
  size: number;
}

export interface PlanActions {
  setSite(site: Point | undefined): void;
  setTool(change: Partial<Tool>): void;
  clearMask(): void;
  loadMask(files: File[]): void;
}

/** A group of controls, and a function that updates them in place, so that they keep the focus. */
export interface Controls {
  element: HTMLElement;
  update(layout: Layout): void;
}

/**
 * Describes how the recipe's terrain is placed. Empty if the recipe offers no choice of placement.
 */
export function describePlacement(recipe: Recipe): string {
  if (!recipe.takes("site") || !recipe.input("terrain")) return "";
  if (!recipe.site) return "The terrain is stretched over the scene, so it is not at true scale.";
  const [x, z] = recipe.site;
  return `The terrain is at true scale. The scene lies ${Math.abs(x)} m ${x < 0 ? "west" : "east"} and ${Math.abs(z)} m ${z < 0 ? "north" : "south"} of its middle.`;
}

function part(path: string, heading: string, ...children: HTMLElement[]): HTMLElement {
  const element = h("div", { className: "part" }, h("h3", {}, heading), ...children);
  element.dataset.path = path;
  return element;
}

export function siteControls(recipe: Recipe, actions: PlanActions): Controls {
  if (!recipe.input("terrain")) {
    return { element: part("site", "Site", h("small", {}, "A site needs a terrain. Choose one above, or drop one on the page.")), update: () => undefined };
  }
  const onchange = (): void => actions.setSite([boxes[0].valueAsNumber || 0, boxes[1].valueAsNumber || 0]);
  const boxes = ["site-x", "site-z"].map((id) => h("input", { id, type: "number", step: "any", onchange }));
  const choices = h("div", { className: "choices", role: "group", ariaLabel: "Scale of the terrain" });
  const description = h("p", {}), help = h("small", {});
  let last: Point = [0, 0];
  return {
    element: part("site", "Site", choices, description,
      h("div", { className: "row" }, ...["X, east", "Z, south"].flatMap((name, i) => [h("label", { htmlFor: boxes[i].id }, name), boxes[i]]), h("small", {}, "m")),
      help),
    update: ({ terrain }) => {
      const { site } = recipe;
      last = site ?? last;
      renderSegmentedControl(choices, ["True scale", "Stretch over the scene"], site ? 0 : 1, (chosen) => actions.setSite(chosen === 0 ? last : undefined));
      description.textContent = describePlacement(recipe);
      const texts = site?.map(String) ?? ["", ""];
      // Text that is being typed is left alone, unless the site has moved.
      boxes.forEach((box, i) => (box === document.activeElement && box.defaultValue === texts[i]) || (box.value = box.defaultValue = texts[i]));
      help.textContent = terrain
        ? `The terrain measures ${formatSize(terrain)}. Click the plan to place the scene, or type its site.`
        : "This browser has no picture of the terrain. Drop its file again to see it and to paint on it.";
    },
  };
}

function describeMask(recipe: Recipe, masks: MaskEditor, { mask: name, white }: Tool, { ground, scene }: Layout): string {
  const meaning = name === "rock"
    ? `${title(recipe.name)} grow where the mask is white.`
    : `The mask multiplies ${name.replaceAll("_", " ")}: white keeps it, and black lessens it.`;
  const image = masks.image(name);
  if (masks.has(name) && !image) return `${meaning} The mask is in use, but this browser has no picture of it. Painting replaces it.`;
  const pixel = ground && ` A pixel is ${Number((ground.width / ((image?.width ?? maskSize(ground, scene)[0]) - 1)).toPrecision(2))} m.`;
  const start = image ? "" : ` A first stroke turns the rest ${white ? "black" : "white"}.`;
  return `${meaning} It lies over the ${recipe.site ? "whole terrain" : "scene"}.${pixel ?? ""}${start}`;
}

export function maskControls(recipe: Recipe, masks: MaskEditor, tool: Tool, actions: PlanActions): Controls {
  const options = recipe.phenomenon.masks.map((name) => h("option", { value: name }));
  const select = h("select", { id: "mask-name", onchange: () => actions.setTool({ mask: select.value, painting: true }) }, ...options);
  const size = h("input", { id: "brush-size", type: "range", min: "4", max: "160", value: String(tool.size) });
  size.oninput = () => actions.setTool({ size: size.valueAsNumber, painting: true });
  const pick = filePicker((files) => files.length > 0 && actions.loadMask(files));
  const colors = h("div", { className: "choices", role: "group", ariaLabel: "Colour of the brush" }), help = h("small", {});
  const clear = h("button", { onclick: () => actions.clearMask() }, "Clear");
  return {
    element: part("masks", "Masks",
      h("div", { className: "row" }, h("label", { htmlFor: select.id }, "Mask"), select), colors,
      h("div", { className: "row" }, h("label", { htmlFor: size.id }, "Brush size"), size),
      h("div", { className: "row" }, h("span", {}), h("button", { onclick: pick }, "Load a file"), clear), help),
    update: (layout) => {
      for (const option of options) option.textContent = `${title(option.value)}${masks.has(option.value) ? " (in use)" : ""}`;
      select.value = tool.mask;
      help.textContent = describeMask(recipe, masks, tool, layout);
      const chosen = !tool.painting ? -1 : tool.white ? 0 : 1;
      renderSegmentedControl(colors, ["Paint white", "Paint black"], chosen, (i) => actions.setTool({ white: i === 0, painting: true }));
      clear.disabled = !masks.has(tool.mask);
    },
  };
}
