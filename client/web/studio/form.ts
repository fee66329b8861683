import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import type { ParameterInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { h, title } from "./dom.js";
import { shortened, type Recipe } from "./recipe.js";

/** `settled` is false while a slider is still moving. */
export type OnEdit = (settled: boolean) => void;

// One value, and the way to change it.
interface Slot {
  info: ParameterInfo;
  path: string; // As the server names it in an error.
  value: JsonValue | undefined;
  usual: JsonValue | undefined;
  put: (value: JsonValue | undefined, settled: boolean) => void;
}

const SLIDER_SPAN = 4; // A slider over a vast range covers this factor around the preset's value.

// The catalog names another field as code, and the form shows it by its label.
function helpOf({ description }: ParameterInfo): string {
  return description.replace(/`(\w+)`/g, (_, name: string) => (name === "surface" ? "mesh of your own" : title(name)));
}

function slider({ info, usual, put }: Slot, box: HTMLInputElement): HTMLInputElement | undefined {
  if (!info.range || typeof usual !== "number") return undefined;
  let { min, max } = info.range;
  if (min > 0 ? max > SLIDER_SPAN ** 2 * min : max > 8 * SLIDER_SPAN * usual && max > 1) {
    if (usual <= 0 && max > 100) return undefined;
    if (usual > 0) [min, max] = [min && Math.max(min, usual / SLIDER_SPAN), Math.min(max, usual * SLIDER_SPAN)];
  }
  const input = h("input", { type: "range", min: String(min), max: String(max), step: String((max - min) / 100), ariaLabel: `${title(info.name)} slider` });
  if (info.type === "integer") Object.assign(input, { min: Math.ceil(min), step: Math.ceil((max - min) / 200) });
  input.value = box.value;
  const slide = (settled: boolean) => (): void => {
    const value = info.type === "integer" ? input.valueAsNumber : Number(input.valueAsNumber.toPrecision(3));
    box.value = String(value);
    put(value, settled);
  };
  box.addEventListener("input", () => (input.value = box.value));
  return Object.assign(input, { oninput: slide(false), onchange: slide(true) });
}

function colorInput({ value, put }: Slot): HTMLInputElement {
  const color = (value ?? {}) as Record<string, number | undefined>;
  const hex = ["r", "g", "b"].map((key) => Math.round(255 * (color[key] ?? 0.5)).toString(16).padStart(2, "0"));
  const input = h("input", { type: "color", value: `#${hex.join("")}` });
  const channel = (i: number): number => Number((parseInt(input.value.slice(1 + 2 * i, 3 + 2 * i), 16) / 255).toFixed(3));
  input.onchange = () => put({ r: channel(0), g: channel(1), b: channel(2) }, true);
  return input;
}

function control(slot: Slot): HTMLElement {
  const { info, value, put } = slot;
  if (info.type === "object") return colorInput(slot);
  if (info.type === "boolean") {
    const box = h("input", { type: "checkbox", checked: value === true, onchange: () => put(box.checked, true) });
    return box;
  }
  if (info.type === "choice") {
    const select = h("select", { onchange: () => put(select.value, true) }, ...info.choices.map((choice) => h("option", { value: choice }, title(choice))));
    select.value = (shortened(info, value) as string | undefined) ?? "";
    return select;
  }
  const box = h("input", { type: "number", step: "any", value: typeof value === "number" ? String(value) : "" });
  box.onchange = () => {
    put(box.value === "" ? undefined : box.valueAsNumber, true);
    if (box.value === "" && typeof slot.usual === "number") box.value = String(slot.usual);
  };
  return box;
}

function group(slot: Slot, heading: string): HTMLDetailsElement {
  let value = { ...(slot.value as JsonObject | undefined) };
  return h("details", {}, h("summary", {}, heading), ...slot.info.fields.map((info) => field({
    info, path: `${slot.path}.${info.name}`, value: value[info.name], usual: value[info.name],
    put: (part, settled) => {
      value = { ...value, [info.name]: part as JsonValue };
      if (part === undefined) delete value[info.name];
      slot.put(value, settled);
    },
  })));
}

function list(slot: Slot): HTMLElement {
  let items = Array.isArray(slot.value) ? slot.value : [];
  const body = h("div", {});
  const replace = (next: JsonValue[]): void => {
    slot.put((items = next), true);
    draw();
  };
  const draw = (): void => body.replaceChildren(
    ...items.map((value, i) => {
      const put: Slot["put"] = (item, settled) => slot.put((items = items.map((old, j) => (j === i ? item ?? {} : old))), settled);
      const entry = group({ ...slot, path: `${slot.path}[${i}]`, value, put }, `${title(slot.info.name).replace(/s$/, "")} ${i + 1}`);
      entry.append(h("button", { disabled: items.length < 2, onclick: () => replace(items.filter((_, j) => j !== i)) }, "Remove"));
      return entry;
    }),
    h("button", { onclick: () => replace([...items, items.at(-1) ?? {}]) }, "Add"));
  draw();
  return h("details", {}, h("summary", {}, title(slot.info.name)), h("small", {}, helpOf(slot.info)), body);
}

function field(slot: Slot): HTMLElement {
  const { info, path } = slot;
  const isColor = info.fields.map((part) => part.name).join("") === "rgb";
  let element: HTMLElement;
  if (info.repeated) {
    element = list(slot);
  } else if (info.type === "object" && !isColor) {
    element = group(slot, title(info.name));
    element.firstElementChild?.after(h("small", {}, helpOf(info)));
  } else {
    const input = Object.assign(control(slot), { id: path });
    const range = info.range ? ` From ${info.range.min} to ${info.range.max}.` : "";
    input.setAttribute("aria-describedby", `${path}-help`);
    element = h("div", { className: "field" },
      h("div", { className: "row" }, h("label", { htmlFor: path }, title(info.name)), h("small", {}, info.range?.unit ?? ""), input),
      slider(slot, input as HTMLInputElement),
      h("small", { id: `${path}-help` }, helpOf(info) + range));
  }
  element.dataset.path = path;
  return element;
}

/** The fields of `infos`, which lie under `prefix` in a request. */
export function fields(recipe: Recipe, prefix: string, infos: ParameterInfo[], onEdit: OnEdit): HTMLElement[] {
  return infos.map((info) => {
    const mark = (): boolean => element.classList.toggle("changed", recipe.changes.has(info.name));
    const element = field({
      info, path: `${prefix}.${info.name}`, value: recipe.get(info.name), usual: recipe.presetValue(info.name),
      put: (value, settled) => {
        recipe.set(info.name, value);
        mark();
        onEdit(settled);
      },
    });
    mark();
    return element;
  });
}

export function parameterForm(recipe: Recipe, onEdit: OnEdit): HTMLElement[] {
  const names = recipe.preset.prominentParameters;
  const all = recipe.phenomenon.parameters;
  const isExtent = ({ name }: ParameterInfo): number => Number(["width", "height", "depth"].includes(name));
  const first = names.flatMap((name) => all.filter((info) => info.name === name)).sort((a, b) => isExtent(a) - isExtent(b));
  const rest = all.filter((info) => !names.includes(info.name));
  return [
    ...fields(recipe, "parameters", first, onEdit),
    h("details", {}, h("summary", {}, `${rest.length} more parameters`), ...fields(recipe, "parameters", rest, onEdit)),
  ];
}

export function clearErrors(): void {
  for (const error of document.querySelectorAll(".error")) error.remove();
  for (const input of document.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
}

/** Puts the message beside the field at `path`, or the nearest one around it. Returns that field. */
export function showError(path: string, message: string): HTMLElement | undefined {
  const element = [...document.querySelectorAll<HTMLElement>("[data-path]")]
    .filter(({ dataset }) => `${path}.`.startsWith(`${dataset.path}.`) || path.startsWith(`${dataset.path}[`))
    .at(-1);
  if (!element) return undefined;
  element.firstElementChild?.after(h("p", { className: "error", role: "alert" }, message.replace(`${path}: `, "")));
  if (element.matches(".field")) element.querySelector("input, select")?.setAttribute("aria-invalid", "true");
  for (let fold = element.closest("details"); fold; fold = fold.parentElement?.closest("details") ?? null) fold.open = true;
  return element;
}
