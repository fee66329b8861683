// The Worlds page's state in its URL hash: #PRESET?seed=N&NAME=VALUE for a world to generate, or
// #stored?id=WORLD_ID. Either may have view=[EYE, TARGET] and walk=1.
import type { PhenomenonInfo } from "../src/gen/lithogen/v1/catalog_pb.js";
import { INPUT_FIELDS, PLACEMENT_FIELDS, Recipe } from "./recipe.js";

export type Triple = [number, number, number];

export interface Viewpoint {
  eye: Triple;
  target: Triple;
  isWalking: boolean;
}

export interface WorldAddress {
  /** A recipe, or the id of a stored world. */
  source: Recipe | string;
  view?: Viewpoint;
}

function parseView(text: string, isWalking: boolean): Viewpoint {
  const numbers = text.split(/[\s,[\]]+/).filter(Boolean).map(Number);
  if (numbers.length !== 6 || !numbers.every(Number.isFinite)) {
    throw new Error("The address has a view that is not six numbers. Give it as view=[[x,y,z],[x,y,z]], or leave it out.");
  }
  return { eye: numbers.slice(0, 3) as Triple, target: numbers.slice(3) as Triple, isWalking };
}

/** Throws an error for the page's user if the hash names something that does not exist. */
export function parseAddress(hash: string, world?: PhenomenonInfo): WorldAddress {
  const [name, query] = hash.replace(/^#/, "").split("?"), values = new URLSearchParams(query);
  const view = values.has("view") ? parseView(values.get("view") ?? "", values.has("walk")) : undefined;
  if (name === "stored" || !world) {
    const id = values.get("id") ?? "";
    if (!/^[0-9a-f]+$/.test(id)) throw new Error("The address names no stored world. Choose one under Stored worlds.");
    return { source: id, view };
  }
  const presets = world.presets.map((preset) => preset.name);
  if (name && !presets.includes(name)) throw new Error(`The address names a preset "${name}". This server has ${presets.join(" and ")}.`);
  for (const key of ["view", "walk"]) values.delete(key);
  const known = ["seed", ...INPUT_FIELDS, ...PLACEMENT_FIELDS, ...world.parameters.map((info) => info.name)];
  const unknown = [...values.keys()].find((key) => !known.includes(key));
  if (unknown) throw new Error(`The address sets "${unknown}", but a world has no such parameter. They are listed under Parameters.`);
  return { source: Recipe.fromHash(`#world/${name}?${values.toString()}`, [world]), view };
}

export function formatAddress({ source, view }: WorldAddress): string {
  const world = typeof source === "string" ? `#stored?id=${source}` : source.toHash().replace("#world/", "#");
  if (!view) return world;
  const points = [view.eye, view.target].map((point) => point.map((value) => Number(value.toFixed(2))));
  return `${world}&view=${JSON.stringify(points)}${view.isWalking ? "&walk=1" : ""}`;
}
