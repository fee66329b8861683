import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import type { Report } from "../src/gen/lithogen/v1/job_pb.js";
import { formatNumber, h, title } from "./dom.js";

const SPREAD = ["min", "median", "mean", "max"];
const MAX_ROWS = 12;

// Figures that users copy into other programs. They are shown in full, and not as bars.
const COPIED = ["draft", "entrance", "godot", "heightmap", "origin", "stl_origin", "unity", "unreal"];

// The first pattern that matches "table.figure", or a figure's name, gives its unit.
const UNITS: [RegExp, string][] = [
  [/^unreal\.scale/, "%"], [/^unreal\./, "cm"], [/^seconds\./, "s"], [/^(angles|sides)\.|count$|resolution$|\.(columns|rows|voxels|steps|cells|preview_\w+)$/, ""],
  [/volume|_budget\.|flow$/, "m³"], [/area/, "m²"], [/slope$/, "°"],
  [/^(diameters|heights|entrance|godot|heightmap|unity|(stl_)?origin)\.|(length|radius|gap|voxel_size)$/, "m"],
];

function withUnit(text: string, path: string): string {
  const unit = UNITS.find(([pattern]) => pattern.test(path))?.[1] ?? "";
  return `${text}${/^[°%]?$/.test(unit) ? "" : " "}${unit}`;
}

// Each row has a label, a value, and the path that gives its unit.
function chart(heading: string, rows: [string, number, string][], inFull = false): HTMLElement[] {
  const longest = Math.max(...rows.map(([, value]) => Math.abs(value))) || 1;
  return rows.length === 0 ? [] : [h("h3", {}, heading), h("div", { className: "chart" }, ...rows.flatMap(([name, value, path]) => {
    const bar = h("div", { className: inFull ? "" : "bar" });
    bar.style.width = `${(100 * Math.abs(value)) / longest}%`;
    return [h("span", { className: "faint" }, title(name)), bar, h("span", {}, withUnit(inFull ? String(value) : formatNumber(value), path))];
  }))];
}

function charts(name: string, value: JsonValue): HTMLElement[] {
  if (Array.isArray(value)) {
    const tables = value.slice(0, MAX_ROWS) as Record<string, number>[];
    // A row or column number is a position and not a quantity, so it gets no chart.
    const keys = Object.keys(tables[0] ?? {}).filter((key) => !/_(row|column)$/.test(key)).sort();
    return keys.flatMap((key) => chart(`${title(name)}: ${key.replaceAll("_", " ")}`, tables.map((table, i) => [String(i + 1), table[key], `${name}.${key}`])));
  }
  const rows = Object.entries(value as Record<string, number>);
  rows.sort(([a], [b]) => SPREAD.indexOf(a) - SPREAD.indexOf(b) || a.localeCompare(b, "en", { numeric: true }));
  return chart(title(name), rows.map(([key, figure]) => [name === "angles" ? `${key}°` : key, figure, `${name}.${key}`]), COPIED.includes(name));
}

export function statisticsPanel(report: Report): HTMLElement[] {
  const { warnings = [], ...statistics }: JsonObject = report.statistics ?? {};
  // The view holds positions, and no quantities.
  const entries = Object.entries(statistics).filter(([name]) => name !== "view").sort(([a], [b]) => a.localeCompare(b));
  return [
    ...(warnings as string[]).map((warning) => h("p", { className: "error" }, warning)),
    h("div", { className: "figures" }, ...entries.map(([name, value]) =>
      typeof value === "number" && h("div", {}, h("b", {}, withUnit(formatNumber(value), name)), h("small", {}, title(name))))),
    ...entries.flatMap(([name, value]) => (typeof value === "object" ? charts(name, value) : [])),
    ...chart("Time in each stage", report.stages.map((stage) => [stage.name, stage.seconds, "seconds."])),
  ];
}
