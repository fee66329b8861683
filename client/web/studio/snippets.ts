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

// The options that the user gave for a file, by their names in Python.
function hintsOf({ hints = {} }: Source): [string, JsonValue][] {
  return Object.entries(hints).filter(([, value]) => value !== undefined).map(([name, value]) => [name.replace(/[A-Z]/, (letter) => `_${letter.toLowerCase()}`), value as JsonValue]);
}

function fileFlags({ role, isMask, source = { name: "" } }: Upload): string[] {
  const { name, files = [name], hints } = source;
  if (isMask) return ["--mask", `${role}=${files.find((file) => name.startsWith(file)) ?? name}${hints?.channel ? `:${hints.channel}` : ""}`];
  const flag = (key: string): string => `--${key.replaceAll("_", "-")}`;
  const text = (key: string, value: JsonValue): string => [value as string | number | number[]].flat().join(key === "raw_size" ? "x" : ",");
  return [...files.map((file) => `${flag(role)}=${file}`), ...hintsOf(source).map(([key, value]) => `${flag(key)}=${text(key, value)}`)];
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

function pythonFile(source: Source): string {
  const { name, files = [name] } = source, path = pythonValue(files.length > 1 ? files : files[0]);
  const hints = hintsOf(source).map(([key, value]) => `, ${key}=${pythonValue(value)}`).join("");
  return hints || files.length > 1 ? `File(${path}${hints})` : path;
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
  const names = !server && uploads.some(({ source }) => source && pythonFile(source).startsWith("File(")) ? "Client, File" : "Client";
  const client = server ? `Client(os.environ.get("LITHOGEN_SERVER", ${pythonValue(server)}))` : "Client.local()";
  return `${server ? "import os\n" : ""}from lithogen import ${names}\n\nwith ${client} as client:\n` +
    `    client.${recipe.name}(\n${lines.map((line) => `        ${line},\n`).join("")}    ).save("out")`;
}
