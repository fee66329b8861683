import type { JsonObject, JsonValue } from "@bufbuild/protobuf";
import type { Report } from "../src/gen/lithogen/v1/job_pb.js";
import { figure, h, title } from "./dom.js";

const SPREAD = ["min", "median", "mean", "max"];
const MOST_ROWS = 12;

function chart(heading: string, rows: [string, number][]): HTMLElement[] {
  const longest = Math.max(...rows.map(([, value]) => Math.abs(value))) || 1;
  return rows.length === 0 ? [] : [h("h3", {}, heading), h("div", { className: "chart" }, ...rows.flatMap(([name, value]) => {
    const bar = h("div", { className: "bar" });
    bar.style.width = `${(100 * Math.abs(value)) / longest}%`;
    return [h("span", { className: "faint" }, title(name)), bar, h("span", {}, figure(value))];
  }))];
}

function charts(name: string, value: JsonValue): HTMLElement[] {
  if (Array.isArray(value)) {
    const tables = value.slice(0, MOST_ROWS) as Record<string, number>[];
    // A row or a column is a place, and no amount to compare.
    const keys = Object.keys(tables[0] ?? {}).filter((key) => !/_(row|column)$/.test(key)).sort();
    return keys.flatMap((key) => chart(`${title(name)}: ${key.replaceAll("_", " ")}`, tables.map((table, i) => [String(i + 1), table[key]])));
  }
  const rows = Object.entries(value as Record<string, number>);
  rows.sort(([a], [b]) => SPREAD.indexOf(a) - SPREAD.indexOf(b) || a.localeCompare(b, "en", { numeric: true }));
  return chart(title(name), rows);
}

export function statisticsPanel(report: Report): HTMLElement[] {
  const statistics: JsonObject = report.statistics ?? {};
  const entries = Object.entries(statistics).sort(([a], [b]) => a.localeCompare(b));
  return [
    h("div", { className: "figures" }, ...entries.map(([name, value]) =>
      typeof value === "number" && h("div", {}, h("b", {}, figure(value)), h("small", {}, title(name))))),
    ...entries.flatMap(([name, value]) => (typeof value === "object" ? charts(name, value) : [])),
    ...chart("Seconds in each stage", report.stages.map((stage) => [stage.name, stage.seconds])),
  ];
}
