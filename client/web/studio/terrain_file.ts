import type { Terrain } from "../src/index.js";
import { ask } from "./dom.js";
import type { Hints } from "./sources.js";

const USUAL_CELL = 30, USUAL_RELIEF = 0.1;
const METRES_IN_UNIT: Partial<Record<number, number>> = { 9002: 0.3048, 9003: 1200 / 3937 }; // By EPSG code.
const MARKS = [-99_999, -32_768, -32_767, -9999, -999, 9999, 32_767, 65_535], CLEAR = 200; // No height lies that near a true mark.
const WEB_MERCATOR = 3857, EARTH_RADIUS = 6_378_137;

// A gap is NaN. Without `cell`, the file gives no size; without `metres`, the heights run from 0 to 1.
interface Raster {
  columns: number;
  rows: number;
  heights: Float32Array;
  metres: boolean;
  cell?: [east: number, south: number];
  place?: Terrain["place"];
}

// Unless it is `coded`, a colour is never a height in metres.
async function readPng(bytes: ArrayBuffer, coded = true): Promise<Raster> {
  const { decode, convertIndexedToRgb } = await import("fast-png");
  const png = decode(bytes);
  const { width: columns, height: rows } = png;
  const data = png.palette ? convertIndexedToRgb(png) : png.data;
  const depth = png.palette ? 8 : png.depth, channels = png.palette ? png.palette[0].length : png.channels;
  const rowBits = 8 * Math.ceil((columns * depth) / 8), white = 2 ** depth - 1;
  const sample = (pixel: number, channel: number): number => {
    if (depth >= 8) return data[pixel * channels + channel] / white;
    const bit = Math.floor(pixel / columns) * rowBits + (pixel % columns) * depth;
    return ((data[bit >> 3] >> (8 - depth - (bit & 7))) & white) / white;
  };
  const heights = new Float32Array(columns * rows);
  const clear = (i: number): boolean => channels % 2 === 0 && sample(i, channels - 1) === 0;
  const grey = channels < 3 || heights.every((_, i) => sample(i, 0) === sample(i, 1) && sample(i, 1) === sample(i, 2));
  const redWithin = (low: number, high: number): boolean =>
    coded && !grey && heights.every((_, i) => clear(i) || (255 * sample(i, 0) > low - 0.5 && 255 * sample(i, 0) < high + 0.5));
  const mapbox = redWithin(1, 2), terrarium = redWithin(100, 162);
  const height = (i: number): number => {
    if (grey) return sample(i, 0);
    const [r, g, b] = [sample(i, 0), sample(i, 1), sample(i, 2)], code = 255 * (65536 * r + 256 * g + b);
    return mapbox ? code / 10 - 10_000 : terrarium ? code / 256 - 32_768 : 0.2126 * r + 0.7152 * g + 0.0722 * b;
  };
  return { columns, rows, heights: heights.map((_, i) => (clear(i) ? NaN : height(i))), metres: mapbox || terrarium };
}

async function readGeoTiff(bytes: ArrayBuffer): Promise<Raster> {
  const image = await (await (await import("geotiff")).fromArrayBuffer(bytes)).getImage();
  const [band] = (await image.readRasters({ samples: [0] })) as unknown as ArrayLike<number>[];
  const nodata = Math.fround(image.getGDALNoData() ?? NaN);
  const heights = Float32Array.from(band, (value) => (Math.fround(value) === nodata || !(Math.abs(value) < 1e30) ? NaN : value));
  const raster: Raster = { columns: image.getWidth(), rows: image.getHeight(), heights, metres: true };
  const directory = image.getFileDirectory() as { ModelPixelScale?: unknown; ModelTransformation?: number[] };
  if (image.getSamplesPerPixel() > 2) throw new Error("it is in colour");
  if (!directory.ModelPixelScale && !directory.ModelTransformation) {
    const white = band instanceof Uint8Array ? 255 : band instanceof Uint16Array ? 65_535 : 1;
    const isImage = heights.every((value) => !(value < 0 || value > white));
    return isImage ? { ...raster, heights: heights.map((value) => value / white), metres: false } : raster;
  }
  const keys = (image.getGeoKeys() ?? {}) as Partial<Record<string, number>>;
  const [west, north] = image.getOrigin(), [east] = image.getResolution();
  const south = directory.ModelTransformation ? -directory.ModelTransformation[5] : -image.getResolution()[1];
  const middle = north - (south * raster.rows) / 2, epsg = keys.ProjectedCSTypeGeoKey ?? 0;
  if (keys.GTModelTypeGeoKey === 2) {
    const degree = ((keys.GeogSemiMajorAxisGeoKey ?? EARTH_RADIUS) * Math.PI) / 180;
    return { ...raster, cell: [east * degree * Math.cos((middle * Math.PI) / 180), south * degree] };
  }
  if (!keys.GTModelTypeGeoKey && east <= 1 && Math.abs(west) <= 360 && Math.abs(north) <= 90) return raster; // Degrees, or metres?
  const unit = epsg === WEB_MERCATOR ? 1 / Math.cosh(middle / EARTH_RADIUS) : METRES_IN_UNIT[keys.ProjLinearUnitsGeoKey ?? 0] ?? 1;
  const placed = unit === 1 && east === south && epsg > 0 && epsg < 32_767;
  return { ...raster, cell: [east * unit, south * unit], place: placed ? { epsg, west, north } : undefined };
}

// The usual marks, and zeros far under all else, are gaps with no nodata tag.
function markUntaggedGaps({ heights }: Raster): void {
  for (const mark of MARKS.filter((value) => heights.includes(value))) {
    if (heights.some((height) => height !== mark && !MARKS.includes(height) && Math.abs(height - mark) < CLEAR)) continue;
    heights.forEach((height, i) => height === mark && (heights[i] = NaN));
  }
  if (heights.every((height) => !(height < 100) || height === 0) && heights.some((height) => height > 0)) {
    heights.forEach((height, i) => (heights[i] = height || NaN));
  }
}

// Grows the known ground into the gaps, ring by ring.
function fillGaps({ columns, heights }: Raster): void {
  const around = (i: number): number[] =>
    [i % columns > 0 ? i - 1 : -1, (i + 1) % columns > 0 ? i + 1 : -1, i - columns, i + columns].filter((j) => j >= 0 && j < heights.length);
  const isGap = (i: number): boolean => Number.isNaN(heights[i]);
  const ring = new Set<number>();
  heights.forEach((_, i) => isGap(i) && !around(i).every(isGap) && ring.add(i));
  for (const i of ring) { // A Set visits what is added meanwhile.
    const known = around(i).filter((j) => !isGap(j));
    heights[i] = known.reduce((sum, j) => sum + heights[j], 0) / known.length;
    for (const j of around(i).filter(isGap)) ring.add(j);
    ring.delete(i);
  }
  if (isGap(0)) throw new Error("none of its cells has data");
}

// As `Terrain.gaps`.
function listGaps(marks: Float32Array): number[] {
  const runs = [0];
  for (const mark of marks) {
    if (mark >= 0.5 !== (runs.length % 2 === 0)) runs.push(0);
    ++runs[runs.length - 1];
  }
  return runs.length % 2 === 0 ? runs : runs.slice(0, -1);
}

// Resamples the rows, so that cells are square and north is first.
function squareCells({ columns, rows, heights, place }: Raster, [east, south]: [number, number]): Terrain & { heights: Float32Array } {
  const count = Math.max(Math.round((rows * Math.abs(south)) / east), 2);
  const resampled = new Float32Array(columns * count).map((_, i) => {
    const share = Math.floor(i / columns) / (count - 1), row = (south > 0 ? share : 1 - share) * (rows - 1);
    const upper = Math.min(Math.floor(row), rows - 2), at = upper * columns + (i % columns);
    return heights[at] + (heights[at + columns] - heights[at]) * (row - upper);
  });
  return { columns, rows: count, cellSize: east, heights: resampled, place };
}

/** Reads a PNG or a GeoTIFF, and asks for what the file does not say. Undefined if the user declines. */
export async function readTerrain(file: File): Promise<(Terrain & { hints?: Hints }) | undefined> {
  const bytes = await file.arrayBuffer();
  const raster = await (/\.png$/i.test(file.name) ? readPng(bytes) : readGeoTiff(bytes));
  if (raster.metres) markUntaggedGaps(raster);
  const marks = raster.heights.map((height) => Number(Number.isNaN(height)));
  fillGaps(raster);
  if (raster.cell) return { ...squareCells(raster, raster.cell), gaps: listGaps(squareCells({ ...raster, heights: marks }, raster.cell).heights) };
  const number = (value: number) => ({ type: "number", step: "any", required: true, value: String(value) });
  const relief = Math.ceil(USUAL_RELIEF * USUAL_CELL * Math.max(raster.columns, raster.rows));
  const answers = await ask("How large is it?", `${file.name} has ${raster.columns} × ${raster.rows} cells, and does not say their size.`, {
    "Width of a cell, in metres": { ...number(USUAL_CELL), min: "0.001" },
    ...(raster.metres ? {} : { "Height of black, in metres": number(0), "Height of white, in metres": number(relief) }),
  });
  if (!answers) return undefined;
  const [cellSize, low = 0, high = 1] = answers.map(Number);
  return {
    columns: raster.columns, rows: raster.rows, cellSize, heights: raster.heights.map((value) => low + (high - low) * value), gaps: listGaps(marks),
    hints: { cellSize, heightRange: raster.metres ? undefined : [low, high] },
  };
}

/** Reads a PNG as a mask: from 0 for black, or clear, to 1 for white. */
export async function readLevels(file: File): Promise<Terrain> {
  const { columns, rows, heights } = await readPng(await file.arrayBuffer(), false);
  return { columns, rows, cellSize: 1, heights: heights.map((level) => level || 0) };
}
