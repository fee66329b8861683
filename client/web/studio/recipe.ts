import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import type { ParameterInfo, PhenomenonInfo, PresetInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { methodOf, requestFromJson, type Phenomenon, type Request } from "../src/requests.js";
import { title } from "./dom.js";
import type { Point } from "./ground.js";

export const INPUTS = ["terrain", "surface", "weathering_map"];
export const PLACING = ["site", "masks"];
const FORMATIONS = ["stalactite", "stalagmite", "pillar"];

export function same(a: JsonValue | undefined, b: JsonValue | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const [left, right] = [a as JsonObject, b as JsonObject];
  return Object.keys({ ...left, ...right }).every((key) => same(left[key], right[key]));
}

function parse(text: string): JsonValue {
  try {
    return JSON.parse(text) as JsonValue;
  } catch {
    return text;
  }
}

/** A choice by its short name: "cliff" for "LANDFORM_CLIFF". Any other value stays as it is. */
export function shortened(info: ParameterInfo | undefined, value: JsonValue | undefined): JsonValue | undefined {
  if (typeof value !== "string") return value;
  return info?.choices.filter((choice) => `_${value.toLowerCase()}`.endsWith(`_${choice}`)).sort((a, b) => b.length - a.length)[0] ?? value;
}

// From [x, z] or {x, z}.
function toPoint(json: JsonValue | undefined): Point | undefined {
  if (typeof json !== "object" || !json) return undefined;
  const [x, z] = Array.isArray(json) ? json : [json.x, json.z];
  return [Number(x) || 0, Number(z) || 0];
}

/** What the user has asked for: a preset, a seed, and the values that differ from the preset's. */
export class Recipe {
  seed = "1";
  /** Parameters, output options, inputs, the site and the masks, by name. */
  readonly changes = new Map<string, JsonValue>();

  constructor(readonly phenomenon: PhenomenonInfo, readonly preset: PresetInfo) {}

  /** Reads "#columns/cliff?seed=7&maturity=0.9". Throws if it names what the server lacks. */
  static fromHash(hash: string, catalog: PhenomenonInfo[]): Recipe {
    const [path, query] = hash.replace(/^#/, "").split(/\?(.*)/);
    const [name, presetName] = path.split("/");
    const phenomenon = catalog.find((each) => each.name === name);
    const preset = phenomenon?.presets.find((each) => !presetName || each.name === presetName);
    if (!phenomenon || !preset) throw new Error(`This server has no preset "${path}".`);
    const recipe = new Recipe(phenomenon, preset);
    for (const [key, text] of new URLSearchParams(query)) {
      if (key === "seed") recipe.seed = text;
      else recipe.set(key, INPUTS.includes(key) ? text : parse(text));
    }
    return recipe;
  }

  /** From a job's resolved request. */
  static fromRequest(phenomenon: string, request: JsonObject, catalog: PhenomenonInfo[]): Recipe {
    const recipe = Recipe.fromHash(`${phenomenon}/${request.preset as string}`, catalog);
    recipe.seed = String(request.seed as number | string);
    const { max_triangles, tile_size, lods, texture_size, print_size } = request.output_options as JsonObject;
    for (const [name, value] of Object.entries(request.parameters as JsonObject)) recipe.set(name, value);
    for (const [name, value] of Object.entries({ max_triangles, tile_size, lods, texture_size, print_size })) if (value) recipe.set(name, value);
    for (const name of INPUTS) if (request[name]) recipe.set(name, request[name]);
    recipe.site = toPoint(request.site);
    for (const { name, input } of (request.masks ?? []) as Record<string, string>[]) recipe.setMask(name, input);
    return recipe;
  }

  get name(): Phenomenon {
    return this.phenomenon.name as Phenomenon;
  }

  /** "Columns · Cliff". */
  get label(): string {
    return `${title(this.name)} · ${title(this.preset.name)}`;
  }

  /** Equal for recipes that ask for the same, in whatever order they were edited. */
  get key(): string {
    return this.toHash().split("&").sort().join("&");
  }

  copy(): Recipe {
    const recipe = Object.assign(new Recipe(this.phenomenon, this.preset), { seed: this.seed });
    for (const [name, value] of this.changes) recipe.changes.set(name, structuredClone(value));
    return recipe;
  }

  /** A copy with those of the other's uploads that it can use, and their site. */
  withUploadsOf(other: Recipe): Recipe {
    const recipe = this.copy();
    for (const [field, sha256] of other.inputs) if (this.takes(field)) recipe.set(field, sha256);
    if (this.takes("site")) recipe.site = other.site;
    if (other.site && !recipe.input("terrain")) return recipe; // The masks lay on that terrain.
    for (const [name, sha256] of other.masks) if (this.maskNames.includes(name)) recipe.setMask(name, sha256);
    return recipe;
  }

  get site(): Point | undefined {
    return toPoint(this.changes.get("site"));
  }

  set site(site: Point | undefined) {
    this.set("site", site);
  }

  /** The checksums, by name. */
  get masks(): Map<string, string> {
    const list = this.changes.get("masks"); // An address may hold anything.
    return new Map(((Array.isArray(list) ? list : []) as (Record<string, string> | null)[]).map((mask) => [String(mask?.name), String(mask?.input)]));
  }

  setMask(name: string, sha256: string | undefined): void {
    const { masks } = this;
    if (sha256) masks.set(name, sha256);
    else masks.delete(name);
    this.set("masks", masks.size > 0 ? [...masks].map(([name, input]) => ({ name, input })) : undefined);
  }

  /** The checksums, by field. */
  get inputs(): Map<string, string> {
    return new Map(INPUTS.filter((field) => this.changes.has(field)).map((field) => [field, this.changes.get(field) as string]));
  }

  input(field: string): string | undefined {
    return this.changes.get(field) as string | undefined;
  }

  /** A mesh and a terrain replace each other. A site, and the masks that it lays on the terrain, go with that. */
  setInput(field: string, sha256: string | undefined): void {
    if (sha256 && field !== "weathering_map") this.changes.delete(field === "terrain" ? "surface" : "terrain");
    this.set(field, sha256);
    if (this.site && !this.input("terrain")) for (const name of PLACING) this.changes.delete(name);
  }

  get maskNames(): string[] {
    return this.takes("masks") ? this.phenomenon.masks : [];
  }

  /** A single formation grows on nothing, and broken rock has no plan. */
  takes(input: string): boolean {
    if (FORMATIONS.includes(this.get("subject") as string) || (input === "masks" && this.get("material") === "rock")) return false;
    return methodOf(this.name).input.fields.some((field) => field.name === input);
  }

  presetValue(name: string): JsonValue | undefined {
    return shortened(this.infoOf(name), this.preset.parameters?.[name]);
  }

  get(name: string): JsonValue | undefined {
    return this.changes.get(name) ?? this.presetValue(name);
  }

  set(name: string, given: JsonValue | undefined): void {
    const value = shortened(this.infoOf(name), given);
    if (value === undefined || same(value, this.presetValue(name))) this.changes.delete(name);
    else this.changes.set(name, value);
  }

  toHash(): string {
    const query = new URLSearchParams({ seed: this.seed });
    for (const [name, value] of this.changes) query.set(name, typeof value === "string" ? value : JSON.stringify(value));
    return `#${this.name}/${this.preset.name}?${query.toString()}`;
  }

  /** As `lithogen --request` reads it. */
  toJson(): JsonObject {
    const seed = Number.isSafeInteger(Number(this.seed)) ? Number(this.seed) : this.seed;
    const json: JsonObject = { preset: this.preset.name, seed };
    const isOption = (name: string): boolean => this.phenomenon.outputOptions.some((option: ParameterInfo) => option.name === name);
    for (const [name, value] of this.changes) {
      const group = isOption(name) ? "output_options" : "parameters";
      if (INPUTS.includes(name) || PLACING.includes(name)) json[name] = value;
      else json[group] = { ...(json[group] as JsonObject | undefined), [name]: value };
    }
    return json;
  }

  /** `options` go over the user's own output options. */
  toRequest(outputs: string[], options: JsonObject = {}): Request {
    const json = this.toJson();
    return requestFromJson(this.name, {
      ...json, outputs, output_options: { ...(json.output_options as JsonObject | undefined), ...options },
    });
  }

  private infoOf(name: string): ParameterInfo | undefined {
    return this.phenomenon.parameters.find((info) => info.name === name);
  }
}
