import type { JsonValue } from "@bufbuild/protobuf";
import { INPUT_FIELDS, PLACEMENT_FIELDS, type Recipe } from "./recipe.js";
import { uploadsOf, type Source, type Upload } from "./sources.js";

/**
 * With `server`, the code refers to the uploads on that server. Without it, the code reads the
 * recipe's files and needs no server.
 */
export interface Target {
  server?: string;
}

function shellQuote(word: string): string {
  return /^[\w=.,/:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function settingsOf(recipe: Recipe): [string, JsonValue][] {
  return [...recipe.changes].filter(([name]) => !INPUT_FIELDS.includes(name) && !PLACEMENT_FIELDS.includes(name));
}

function setting([name, value]: [string, JsonValue]): string[] {
  return ["--set", `${name}=${typeof value === "string" ? value : JSON.stringify(value)}`];
}

function fileFlags({ role, isMask, source }: Upload): string[] {
  const { name, hints } = source as Source;
  if (isMask) return ["--mask", `${role}=${name}`];
  return [
    `--${role.replaceAll("_", "-")}=${name}`,
    ...(hints ? [`--cell-size=${hints.cellSize}`] : []), ...(hints?.heightRange ? [`--height-range=${hints.heightRange.join(",")}`] : []),
  ];
}

export function command(recipe: Recipe, { server }: Target): string {
  const uploads = server
    ? [...recipe.changes].filter(([name]) => INPUT_FIELDS.includes(name) || name === "masks").flatMap(setting)
    : uploadsOf(recipe).flatMap(fileFlags);
  const words = [
    "lithogen", "generate", recipe.name, "-o", "out", "--preset", recipe.preset.name, "--seed", recipe.seed,
    ...settingsOf(recipe).flatMap(setting), ...uploads, ...(recipe.site ? [`--site=${recipe.site.join(",")}`] : []),
  ];
  return words.map(shellQuote).join(" ") + (server ? ` --server "\${LITHOGEN_SERVER:-${server}}"` : "");
}

function pythonValue(value: JsonValue): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (value === null) return "None";
  if (typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(pythonValue).join(", ")}]`;
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}: ${pythonValue(item)}`).join(", ")}}`;
}

function pythonFile({ name, hints }: Source): string {
  if (!hints) return pythonValue(name);
  return `File(${pythonValue(name)}, cell_size=${hints.cellSize}${hints.heightRange ? `, height_range=(${hints.heightRange.join(", ")})` : ""})`;
}

export function python(recipe: Recipe, { server }: Target): string {
  const uploads = uploadsOf(recipe), masks = uploads.filter(({ isMask }) => isMask);
  const input = ({ sha256, source }: Upload): string => (server || !source ? pythonValue(sha256) : pythonFile(source));
  const values: [string, JsonValue][] = [["preset", recipe.preset.name], ["seed", recipe.toJson().seed], ...settingsOf(recipe)];
  const lines = [
    // The names come from the URL, so only plain identifiers are emitted, to prevent code
    // injection.
    ...values.filter(([name]) => /^[a-z_]+$/.test(name)).map(([name, value]) => `${name}=${pythonValue(value)}`),
    ...uploads.filter(({ isMask }) => !isMask).map((upload) => `${upload.role}=${input(upload)}`),
    ...(recipe.site ? [`site=(${recipe.site.join(", ")})`] : []),
    ...(masks.length > 0 ? [`masks={${masks.map((mask) => `${pythonValue(mask.role)}: ${input(mask)}`).join(", ")}}`] : []),
  ];
  const names = !server && uploads.some(({ source }) => source?.hints) ? "Client, File" : "Client";
  const client = server ? `Client(os.environ.get("LITHOGEN_SERVER", ${pythonValue(server)}))` : "Client.local()";
  return `${server ? "import os\n" : ""}from lithogen import ${names}\n\nwith ${client} as client:\n` +
    `    client.${recipe.name}(\n${lines.map((line) => `        ${line},\n`).join("")}    ).save("out")`;
}
