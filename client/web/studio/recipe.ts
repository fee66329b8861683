import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import type { ParameterInfo, PhenomenonInfo, PresetInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { methodOf, requestFromJson, type Phenomenon, type Request } from "../src/requests.js";
import { title } from "./dom.js";
import type { Point } from "./ground.js";

export const INPUT_FIELDS = ["terrain", "surface", "weathering_map"];
export const PLACEMENT_FIELDS = ["site", "masks"];
const FORMATIONS = ["stalactite", "stalagmite", "pillar"];

export function deepEqual(a: JsonValue | undefined, b: JsonValue | undefined): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const [left, right] = [a as JsonObject, b as JsonObject];
  return Object.keys({ ...left, ...right }).every((key) => deepEqual(left[key], right[key]));
}

function parse(text: string): JsonValue {
  try {
    return JSON.parse(text) as JsonValue;
  } catch {
    return text;
  }
}

/**
 * Returns an enum value's short name, such as "cliff" for "LANDFORM_CLIFF". Any other value is
 * returned unchanged.
 */
export function shortEnumName(info: ParameterInfo | undefined, value: JsonValue | undefined): JsonValue | undefined {
  if (typeof value !== "string") return value;
  return info?.choices.filter((choice) => `_${value.toLowerCase()}`.endsWith(`_${choice}`)).sort((a, b) => b.length - a.length)[0] ?? value;
}

// Accepts [x, z] or {x, z}.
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

  /**
   * Parses a URL hash such as "#columns/cliff?seed=7&maturity=0.9". Throws if the server has no
   * such preset.
   */
  static fromHash(hash: string, catalog: PhenomenonInfo[]): Recipe {
    const [path, query] = hash.replace(/^#/, "").split(/\?(.*)/);
    const [name, presetName] = path.split("/");
    const phenomenon = catalog.find((each) => each.name === name);
    const preset = phenomenon?.presets.find((each) => !presetName || each.name === presetName);
    if (!phenomenon || !preset) throw new Error(`This server has no preset "${path}".`);
    const recipe = new Recipe(phenomenon, preset);
    for (const [key, text] of new URLSearchParams(query)) {
      if (key === "seed") recipe.seed = text;
      else recipe.set(key, INPUT_FIELDS.includes(key) ? text : parse(text));
    }
    return recipe;
  }

  /** Rebuilds a recipe from a job's resolved request. */
  static fromRequest(phenomenon: string, request: JsonObject, catalog: PhenomenonInfo[]): Recipe {
    const recipe = Recipe.fromHash(`${phenomenon}/${request.preset as string}`, catalog);
    recipe.seed = String(request.seed as number | string);
    const { max_triangles, tile_size, lods, texture_size, print_size } = request.output_options as JsonObject;
    for (const [name, value] of Object.entries(request.parameters as JsonObject)) recipe.set(name, value);
    for (const [name, value] of Object.entries({ max_triangles, tile_size, lods, texture_size, print_size })) if (value) recipe.set(name, value);
    for (const name of INPUT_FIELDS) if (request[name]) recipe.set(name, request[name]);
    recipe.site = toPoint(request.site);
    for (const { name, input } of (request.masks ?? []) as Record<string, string>[]) recipe.setMask(name, input);
    return recipe;
  }

  get name(): Phenomenon {
    return this.phenomenon.name as Phenomenon;
  }

  /** A label such as "Columns · Cliff". */
  get label(): string {
    return `${title(this.name)} · ${title(this.preset.name)}`;
  }

  /** A canonical key, which is equal for equivalent recipes whatever the order of their edits. */
  get key(): string {
    return this.toHash().split("&").sort().join("&");
  }

  copy(): Recipe {
    const recipe = Object.assign(new Recipe(this.phenomenon, this.preset), { seed: this.seed });
    for (const [name, value] of this.changes) recipe.changes.set(name, structuredClone(value));
    return recipe;
  }

  /**
   * Returns a copy that also has the site of `other`, and those of its uploads that this preset can
   * use.
   */
  withUploadsOf(other: Recipe): Recipe {
    const recipe = this.copy();
    for (const [field, sha256] of other.inputs) if (this.takes(field)) recipe.set(field, sha256);
    if (this.takes("site")) recipe.site = other.site;
    // The masks were tied to that terrain.
    if (other.site && !recipe.input("terrain")) return recipe;
    for (const [name, sha256] of other.masks) if (this.maskNames.includes(name)) recipe.setMask(name, sha256);
    return recipe;
  }

  get site(): Point | undefined {
    return toPoint(this.changes.get("site"));
  }

  set site(site: Point | undefined) {
    this.set("site", site);
  }

  /** The masks' checksums, by mask name. */
  get masks(): Map<string, string> {
    const list = this.changes.get("masks"); // It comes from the URL, so it may be any JSON.
    return new Map(((Array.isArray(list) ? list : []) as (Record<string, string> | null)[]).map((mask) => [String(mask?.name), String(mask?.input)]));
  }

  setMask(name: string, sha256: string | undefined): void {
    const { masks } = this;
    if (sha256) masks.set(name, sha256);
    else masks.delete(name);
    this.set("masks", masks.size > 0 ? [...masks].map(([name, input]) => ({ name, input })) : undefined);
  }

  /** The inputs' checksums, by request field. */
  get inputs(): Map<string, string> {
    return new Map(INPUT_FIELDS.filter((field) => this.changes.has(field)).map((field) => [field, this.changes.get(field) as string]));
  }

  input(field: string): string | undefined {
    return this.changes.get(field) as string | undefined;
  }

  /**
   * A mesh and a terrain replace each other. Removing a terrain that has a site also removes the
   * site and the masks.
   */
  setInput(field: string, sha256: string | undefined): void {
    if (sha256 && field !== "weathering_map") this.changes.delete(field === "terrain" ? "surface" : "terrain");
    this.set(field, sha256);
    if (this.site && !this.input("terrain")) for (const name of PLACEMENT_FIELDS) this.changes.delete(name);
  }

  get maskNames(): string[] {
    return this.takes("masks") ? this.phenomenon.masks : [];
  }

  /**
   * Whether the request accepts this input. A single formation accepts none, and broken rock
   * accepts no masks.
   */
  takes(input: string): boolean {
    if (FORMATIONS.includes(this.get("subject") as string) || (input === "masks" && this.get("material") === "rock")) return false;
    return methodOf(this.name).input.fields.some((field) => field.name === input);
  }

  presetValue(name: string): JsonValue | undefined {
    return shortEnumName(this.infoOf(name), this.preset.parameters?.[name]);
  }

  get(name: string): JsonValue | undefined {
    return this.changes.get(name) ?? this.presetValue(name);
  }

  set(name: string, given: JsonValue | undefined): void {
    const value = shortEnumName(this.infoOf(name), given);
    if (value === undefined || deepEqual(value, this.presetValue(name))) this.changes.delete(name);
    else this.changes.set(name, value);
  }

  toHash(): string {
    const query = new URLSearchParams({ seed: this.seed });
    for (const [name, value] of this.changes) query.set(name, typeof value === "string" ? value : JSON.stringify(value));
    return `#${this.name}/${this.preset.name}?${query.toString()}`;
  }

  /** Returns the request in the JSON form that `lithogen --request` reads. */
  toJson(): JsonObject {
    const seed = Number.isSafeInteger(Number(this.seed)) ? Number(this.seed) : this.seed;
    const json: JsonObject = { preset: this.preset.name, seed };
    const isOption = (name: string): boolean => this.phenomenon.outputOptions.some((option: ParameterInfo) => option.name === name);
    for (const [name, value] of this.changes) {
      const group = isOption(name) ? "output_options" : "parameters";
      if (INPUT_FIELDS.includes(name) || PLACEMENT_FIELDS.includes(name)) json[name] = value;
      else json[group] = { ...(json[group] as JsonObject | undefined), [name]: value };
    }
    return json;
  }

  /** `options` override the user's own output options. */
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
