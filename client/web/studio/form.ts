import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import type { ParameterInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { h, title } from "./dom.js";
import { numberProblem, shortEnumName, type Recipe } from "./recipe.js";

/** `settled` is false while a slider is still being dragged. */
export type OnEdit = (settled: boolean) => void;

// Binds a form control to one value of the request.
interface Binding {
  info: ParameterInfo;
  path: string; // The field's path, as the server writes it in an error.
  value: JsonValue | undefined;
  presetValue: JsonValue | undefined;
  put: (value: JsonValue | undefined, settled: boolean) => void;
}

// A slider for a very wide range covers only this factor around the preset's value.
const SLIDER_SPAN = 4;

// The catalog refers to other fields in backticks. The form shows their labels instead.
function helpOf({ description }: ParameterInfo): string {
  return description.replace(/`(\w+)`/g, (_, name: string) => (name === "surface" ? "mesh of your own" : title(name)));
}

function slider({ info, presetValue, put }: Binding, box: HTMLInputElement): HTMLInputElement | undefined {
  if (!info.range || typeof presetValue !== "number") return undefined;
  let { min, max } = info.range;
  if (min > 0 ? max > SLIDER_SPAN ** 2 * min : max > 8 * SLIDER_SPAN * presetValue && max > 1) {
    if (presetValue <= 0 && max > 100) return undefined;
    if (presetValue > 0) [min, max] = [min && Math.max(min, presetValue / SLIDER_SPAN), Math.min(max, presetValue * SLIDER_SPAN)];
  }
  const input = h("input", { type: "range", min: String(min), max: String(max), step: String((max - min) / 100), ariaLabel: `${title(info.name)} slider` });
  if (info.type === "integer") Object.assign(input, { min: Math.ceil(min), step: Math.ceil((max - min) / 200) });
  input.value = box.value;
  let isDragged = false;
  const slide = (settled: boolean) => (): void => {
    if (settled && !isDragged) return;
    isDragged = !settled;
    const value = info.type === "integer" ? input.valueAsNumber : Number(input.valueAsNumber.toPrecision(3));
    box.value = String(value);
    put(value, settled);
  };
  box.addEventListener("input", () => (input.value = box.value));
  // A slider that is released where it began sends no change event.
  for (const type of ["change", "pointerup", "pointercancel", "blur"]) input.addEventListener(type, slide(true));
  return Object.assign(input, { oninput: slide(false) });
}

function colorInput({ value, put }: Binding): HTMLInputElement {
  const color = (value ?? {}) as Record<string, number | undefined>;
  const hex = ["r", "g", "b"].map((key) => Math.round(255 * (color[key] ?? 0.5)).toString(16).padStart(2, "0"));
  const input = h("input", { type: "color", value: `#${hex.join("")}` });
  const channel = (i: number): number => Number((parseInt(input.value.slice(1 + 2 * i, 3 + 2 * i), 16) / 255).toFixed(3));
  input.onchange = () => put({ r: channel(0), g: channel(1), b: channel(2) }, true);
  return input;
}

// A point or a box, as numbers with commas between them. The server checks them.
function numbersInput({ value, put }: Binding): HTMLInputElement {
  const input = h("input", { type: "text", value: Array.isArray(value) ? value.map(Number).join(", ") : "" });
  input.onchange = () => {
    const words = input.value.split(/[\s,[\]]+/).filter(Boolean);
    put(words.length > 0 ? words.map((word) => (Number.isFinite(Number(word)) ? Number(word) : "NaN")) : undefined, true);
  };
  return input;
}

function control(binding: Binding): HTMLElement {
  const { info, value, put } = binding;
  if (info.repeated) return numbersInput(binding);
  if (info.type === "object") return colorInput(binding);
  if (info.type === "boolean") {
    const box = h("input", { type: "checkbox", checked: value === true, onchange: () => put(box.checked, true) });
    return box;
  }
  if (info.type === "choice") {
    const select = h("select", { onchange: () => put(select.value, true) }, ...info.choices.map((choice) => h("option", { value: choice }, title(choice))));
    select.value = (shortEnumName(info, value) as string | undefined) ?? "";
    return select;
  }
  const box = h("input", { type: "number", step: "any", value: typeof value === "number" ? String(value) : "" });
  const refuse = (): boolean => {
    const problem = (box.value !== "" || box.validity.badInput) && numberProblem(info, box.valueAsNumber);
    if (problem) clearFieldErrors();
    if (problem) showFieldError(binding.path, problem);
    return Boolean(problem);
  };
  box.onblur = refuse; // Text that is no number leaves an empty field's value unchanged.
  box.onchange = () => {
    if (refuse()) return;
    clearFieldErrors();
    put(box.value === "" ? undefined : box.valueAsNumber, true);
    if (box.value === "" && typeof binding.presetValue === "number") box.value = String(binding.presetValue);
  };
  return box;
}

function group(binding: Binding, heading: string): HTMLDetailsElement {
  let value = { ...(binding.value as JsonObject | undefined) };
  return h("details", {}, h("summary", {}, heading), ...binding.info.fields.map((info) => field({
    info, path: `${binding.path}.${info.name}`, value: value[info.name], presetValue: value[info.name],
    put: (part, settled) => {
      value = { ...value, [info.name]: part as JsonValue };
      if (part === undefined) delete value[info.name];
      binding.put(value, settled);
    },
  })));
}

function list(binding: Binding): HTMLElement {
  let items = Array.isArray(binding.value) ? binding.value : [];
  const body = h("div", {});
  const replace = (next: JsonValue[]): void => {
    binding.put((items = next), true);
    draw();
  };
  const draw = (): void => body.replaceChildren(
    ...items.map((value, i) => {
      const put: Binding["put"] = (item, settled) => binding.put((items = items.map((old, j) => (j === i ? item ?? {} : old))), settled);
      const entry = group({ ...binding, path: `${binding.path}[${i}]`, value, put }, `${title(binding.info.name).replace(/s$/, "")} ${i + 1}`);
      entry.append(h("button", { disabled: items.length < 2, onclick: () => replace(items.filter((_, j) => j !== i)) }, "Remove"));
      return entry;
    }),
    h("button", { onclick: () => replace([...items, items.at(-1) ?? {}]) }, "Add"));
  draw();
  return h("details", {}, h("summary", {}, title(binding.info.name)), h("small", {}, helpOf(binding.info)), body);
}

function field(binding: Binding): HTMLElement {
  const { info, path } = binding;
  const isColor = info.fields.map((part) => part.name).join("") === "rgb";
  let element: HTMLElement;
  if (info.repeated && info.type === "object") {
    element = list(binding);
  } else if (info.type === "object" && !isColor) {
    element = group(binding, title(info.name));
    element.firstElementChild?.after(h("small", {}, helpOf(info)));
  } else {
    const input = Object.assign(control(binding), { id: path });
    const range = info.range ? ` From ${info.range.min} to ${info.range.max}.` : "";
    input.setAttribute("aria-describedby", `${path}-help`);
    element = h("div", { className: "field" },
      h("div", { className: "row" }, h("label", { htmlFor: path }, title(info.name)), h("small", {}, info.range?.unit ?? ""), input),
      slider(binding, input as HTMLInputElement),
      h("small", { id: `${path}-help` }, helpOf(info) + range));
  }
  element.dataset.path = path;
  return element;
}

/** Builds the form fields for `infos`, whose paths in a request start with `prefix`. */
export function fields(recipe: Recipe, prefix: string, infos: ParameterInfo[], onEdit: OnEdit): HTMLElement[] {
  return infos.map((info) => {
    const mark = (): boolean => element.classList.toggle("changed", recipe.changes.has(info.name));
    const element = field({
      info, path: `${prefix}.${info.name}`, value: recipe.get(info.name), presetValue: recipe.defaultValue(info.name),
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

export function clearFieldErrors(): void {
  for (const error of document.querySelectorAll("[data-path] > .error")) error.remove();
  for (const input of document.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
}

/**
 * Shows the message beside the field at `path`, or beside its closest ancestor. Returns that field.
 */
export function showFieldError(path: string, message: string): HTMLElement | undefined {
  const element = [...document.querySelectorAll<HTMLElement>("[data-path]")]
    .filter(({ dataset }) => `${path}.`.startsWith(`${dataset.path}.`) || path.startsWith(`${dataset.path}[`))
    .at(-1);
  if (!element) return undefined;
  element.firstElementChild?.after(h("p", { className: "error", role: "alert" }, message.replace(`${path}: `, "")));
  if (element.matches(".field")) element.querySelector("input, select")?.setAttribute("aria-invalid", "true");
  for (let details = element.closest("details"); details; details = details.parentElement?.closest("details") ?? null) details.open = true;
  return element;
}
