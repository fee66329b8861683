import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import type { ParameterInfo, PhenomenonInfo, PresetInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { methodOf, requestFromJson, type Phenomenon, type Request } from "../src/requests.js";
import type { Point } from "./ground.js";

export const INPUTS = ["terrain", "surface", "weathering_map"];
const PLACING = ["site", "masks"];

function same(a: JsonValue | undefined, b: JsonValue | undefined): boolean {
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

  input(field: string): string | undefined {
    return this.changes.get(field) as string | undefined;
  }

  /** A mesh and a terrain replace each other. A site, and the masks that it lays on the terrain, go with that. */
  setInput(field: string, sha256: string | undefined): void {
    if (sha256 && field !== "weathering_map") this.changes.delete(field === "terrain" ? "surface" : "terrain");
    this.set(field, sha256);
    if (this.site && !this.input("terrain")) for (const name of PLACING) this.changes.delete(name);
  }

  takes(input: string): boolean {
    return methodOf(this.name).input.fields.some((field) => field.name === input);
  }

  presetValue(name: string): JsonValue | undefined {
    return this.preset.parameters?.[name];
  }

  get(name: string): JsonValue | undefined {
    return this.changes.get(name) ?? this.presetValue(name);
  }

  set(name: string, value: JsonValue | undefined): void {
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
}
