import type { JsonValue } from "@bufbuild/protobuf";
import { title } from "./dom.js";
import { INPUT_FIELDS, PLACEMENT_FIELDS, Recipe, deepEqual } from "./recipe.js";
import { uploadsOf } from "./sources.js";

function formatValue(value: JsonValue | undefined): string {
  if (typeof value === "number") return String(Number(value.toPrecision(6)));
  if (typeof value === "boolean") return value ? "on" : "off";
  return typeof value === "string" ? value.replaceAll("_", " ") : "unset";
}

function uploadChanges(before: Recipe, after: Recipe): string[] {
  const [old, now] = [before, after].map((recipe) => new Map(uploadsOf(recipe).map((upload) => [`${upload.isMask}${upload.role}`, upload])));
  return [
    ...[...now].filter(([key, { sha256 }]) => old.get(key)?.sha256 !== sha256)
      .map(([key, { isMask, label }]) => `${isMask && old.has(key) ? "Changed" : "Added"} ${label}`),
    ...[...old].filter(([key]) => !now.has(key)).map(([, { label }]) => `Removed ${label}`),
  ];
}

/** Describes each difference between two recipes, such as "Maturity 0.7 → 0.9". */
export function describeChanges(before: Recipe | undefined, after: Recipe): string[] {
  if (before?.preset !== after.preset) {
    const plain = new Recipe(after.phenomenon, after.preset);
    return [`Preset ${title(after.preset.name)}`, ...describeChanges(Object.assign(plain, { seed: after.seed }), after)];
  }
  const names = [...new Set([...before.changes.keys(), ...after.changes.keys()])]
    .filter((name) => !INPUT_FIELDS.includes(name) && !PLACEMENT_FIELDS.includes(name) && !deepEqual(before.get(name), after.get(name)));
  const moved = after.input("terrain") && !deepEqual(before.site, after.site);
  return [
    ...(before.seed === after.seed ? [] : [`Seed ${before.seed} → ${after.seed}`]),
    ...uploadChanges(before, after),
    ...(moved ? [after.site ? `Site at ${after.site.join(", ")}` : "Terrain stretched over the scene"] : []),
    ...names.map((name) => ([before, after].some((recipe) => typeof recipe.get(name) === "object")
      ? `${title(name)} changed`
      : `${title(name)} ${formatValue(before.get(name))} → ${formatValue(after.get(name))}`)),
  ];
}
