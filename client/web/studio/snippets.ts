import type { JsonValue } from "@bufbuild/protobuf";
import { h } from "./dom.js";
import type { Recipe } from "./recipe.js";

function shellWord(word: string): string {
  return /^[\w=.,/:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function command(recipe: Recipe): string {
  const settings = [...recipe.changes].flatMap(([name, value]) => (name === "site" && recipe.site
    ? [`--site=${recipe.site.join(",")}`]
    : ["--set", `${name}=${typeof value === "string" ? value : JSON.stringify(value)}`]));
  return ["lithogen", "generate", recipe.name, "-o", "out", "--preset", recipe.preset.name, "--seed", recipe.seed, ...settings].map(shellWord).join(" ");
}

function pythonValue(value: JsonValue): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (value === null) return "None";
  if (typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(pythonValue).join(", ")}]`;
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${pythonValue(item)}`).join(", ")}}`;
}

function python(recipe: Recipe): string {
  const values: [string, JsonValue][] = [["preset", recipe.preset.name], ["seed", recipe.toJson().seed], ...recipe.changes];
  const text = (name: string, value: JsonValue): string =>
    (name === "site" && recipe.site ? `(${recipe.site.join(", ")})` : pythonValue(name === "masks" ? Object.fromEntries(recipe.masks) : value));
  // A name comes from the URL, so only an identifier may become code.
  const lines = values.filter(([name]) => /^[a-z_]+$/.test(name)).map(([name, value]) => `    ${name}=${text(name, value)},\n`);
  return `from lithogen import Client\n\nClient().${recipe.name}(\n${lines.join("")}).save("out")`;
}

function snippet(heading: string, text: string): HTMLElement {
  const code = h("pre", { ariaLabel: heading }, text);
  const button = h("button", { ariaLabel: `Copy ${heading}` }, "Copy");
  button.onclick = async () => {
    try {
      await navigator.clipboard.writeText(text);
      button.textContent = "Copied";
    } catch { // A page on plain HTTP has no clipboard.
      getSelection()?.selectAllChildren(code);
      button.textContent = "Selected";
    }
  };
  return h("div", { className: "snippet" }, h("div", { className: "row" }, h("h3", {}, heading), button), code);
}

export function codePanel(recipe: Recipe): HTMLElement[] {
  return [
    snippet("Link", location.href),
    snippet("Command", command(recipe)),
    snippet("Python", python(recipe)),
    snippet("JSON", JSON.stringify(recipe.toJson(), null, 2)),
  ];
}
