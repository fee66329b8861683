import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import type { ParameterInfo, PhenomenonInfo, PresetInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { Code, LithogenError } from "../src/index.js";
import { methodOf, requestFromJson, type Phenomenon, type Request } from "../src/requests.js";
import { title } from "./dom.js";
import type { Point } from "./ground.js";

export const INPUT_FIELDS = ["terrain", "surface", "weathering_map"];
export const PLACEMENT_FIELDS = ["site", "masks"];
/** The output options that are shares of the surface. Unset means 0. */
export const COVERS = ["wetness", "moss", "dust"];
const FORMATIONS = ["stalactite", "stalagmite", "pillar"];

export const SEED_RULE = "The seed must be a whole number, such as 7.";

/** What is wrong with the type of a number's value, if anything. */
export function numberProblem({ type }: ParameterInfo, value: JsonValue | undefined): string | undefined {
  if (type === "integer" && !(Number.isInteger(value) && (value as number) >= 0 && (value as number) < 2 ** 32)) return "Give a whole number, such as 12.";
  return type === "number" && !Number.isFinite(value) ? "Give a number, such as 0.4." : undefined;
}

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
  /** The values that the server has derived from the user's mesh or terrain, in place of the preset's. */
  derived: JsonObject = {};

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
    const isInput = ([key]: [string, string]): number => Number(INPUT_FIELDS.includes(key));
    for (const [key, text] of [...new URLSearchParams(query)].sort((a, b) => isInput(b) - isInput(a))) {
      if (key === "seed") recipe.seed = text;
      else recipe.set(key, INPUT_FIELDS.includes(key) ? text : parse(text));
    }
    return recipe;
  }

  /** Rebuilds a recipe from a job's resolved request. */
  static fromRequest(phenomenon: string, request: JsonObject, catalog: PhenomenonInfo[]): Recipe {
    const recipe = Recipe.fromHash(`${phenomenon}/${request.preset as string}`, catalog);
    recipe.seed = String(request.seed as number | string);
    const { max_triangles, tile_size, lods, texture_size, print_size, wetness, moss, dust, material_seed, palette } = request.output_options as JsonObject;
    for (const [name, value] of Object.entries(request.parameters as JsonObject)) recipe.set(name, value);
    for (const [name, value] of Object.entries({ max_triangles, tile_size, lods, texture_size, print_size, wetness, moss, dust, material_seed, palette })) if (value) recipe.set(name, value);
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
   * Returns a copy that also has a site, and those of the uploads of `other` that this preset can
   * use.
   */
  withUploadsOf(other: Recipe, site = other.site): Recipe {
    const recipe = this.copy();
    for (const [field, sha256] of other.inputs) if (this.takes(field)) recipe.set(field, sha256);
    if (this.takes("site")) recipe.site = site;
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
   * A mesh and a terrain replace each other. The site and the masks go with a terrain that is
   * replaced by another, or that has a site and is removed.
   */
  setInput(field: string, sha256: string | undefined): void {
    if (sha256 && field !== "weathering_map") this.changes.delete(field === "terrain" ? "surface" : "terrain");
    const isReplaced = field === "terrain" && sha256 && (this.input(field) ?? sha256) !== sha256;
    this.set(field, sha256);
    if (isReplaced || (this.site && !this.input("terrain"))) for (const name of PLACEMENT_FIELDS) this.changes.delete(name);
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
    return COVERS.includes(name) ? 0 : shortEnumName(this.infoOf(name), this.preset.parameters?.[name]);
  }

  /** The value that is in use unless the user states one. */
  defaultValue(name: string): JsonValue | undefined {
    return this.derived[name] ?? this.presetValue(name);
  }

  get(name: string): JsonValue | undefined {
    return this.changes.get(name) ?? this.defaultValue(name);
  }

  /** Sets `derived` from a job's resolved parameters. Returns whether it has changed. */
  adoptResolved(parameters: JsonObject): boolean {
    const before = this.derived;
    this.derived = Object.fromEntries(Object.entries(parameters)
      .map(([name, value]) => [name, shortEnumName(this.infoOf(name), value) as JsonValue] as const)
      .filter(([name, value]) => this.inputs.size > 0 && !this.changes.has(name) && !deepEqual(value, this.presetValue(name))));
    return !deepEqual(before, this.derived);
  }

  set(name: string, given: JsonValue | undefined): void {
    const value = shortEnumName(this.infoOf(name), given);
    // With an input, the server may derive a value that is not stated, so even the preset's counts.
    if (value === undefined || (this.inputs.size === 0 && deepEqual(value, this.presetValue(name)))) this.changes.delete(name);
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
    this.check();
    const json = this.toJson();
    return requestFromJson(this.name, {
      ...json, outputs, output_options: { ...(json.output_options as JsonObject | undefined), ...options },
    });
  }

  // Throws for what the request's types cannot hold. The server checks the rest.
  private check(): void {
    if (!/^\d{1,19}$/.test(this.seed)) throw new Error(SEED_RULE);
    for (const [group, infos] of [["parameters", this.phenomenon.parameters], ["output_options", this.phenomenon.outputOptions]] as const) {
      for (const info of infos) {
        const problem = this.changes.has(info.name) && !info.repeated && numberProblem(info, this.changes.get(info.name));
        if (problem) throw Object.assign(new LithogenError(Code.InvalidArgument, "INVALID_ARGUMENT", problem), { field: `${group}.${info.name}` });
      }
    }
  }

  private infoOf(name: string): ParameterInfo | undefined {
    return this.phenomenon.parameters.find((info) => info.name === name);
  }
}
