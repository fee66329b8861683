import type { Terrain } from "../src/index.js";
import { greyImage } from "./grey.js";

const MIN_SIDE = 1024, MAX_SIDE = 4096; // In pixels.
const TARGET_SLOPE = 0.35; // Gentler ground is shaded as if it were this steep.
const MAX_EXAGGERATION = 20;

/** Renders shaded relief, lit from the north-west, with higher ground slightly paler. */
export function hillshade({ columns, rows, cellSize, heights }: Terrain): HTMLCanvasElement {
  const side = Math.max(columns, rows) - 1, step = side / (Math.min(Math.max(side + 1, MIN_SIDE), MAX_SIDE) - 1);
  const at = (x: number, z: number): number => {
    const column = Math.min(Math.floor(x), columns - 2), row = Math.min(Math.floor(z), rows - 2), i = row * columns + column;
    const north = heights[i] + (heights[i + 1] - heights[i]) * (x - column);
    const south = heights[i + columns] + (heights[i + columns + 1] - heights[i + columns]) * (x - column);
    return north + (south - north) * (z - row);
  };
  let low = Infinity, high = -Infinity, rise = 0;
  for (let i = 0; i < heights.length; ++i) {
    low = Math.min(low, heights[i]);
    high = Math.max(high, heights[i]);
    if (i % columns > 0 && i >= columns) rise += Math.abs(heights[i] - heights[i - 1]) + Math.abs(heights[i] - heights[i - columns]);
  }
  const gain = Math.min(Math.max((TARGET_SLOPE * cellSize * heights.length) / rise, 1), MAX_EXAGGERATION) / cellSize;
  const [width, height] = [columns, rows].map((cells) => Math.max(Math.round((cells - 1) / step), 1) + 1);
  const reach = Math.max(step, 1) / 2;
  return greyImage(width, height, (column, row) => {
    const x = (column * (columns - 1)) / (width - 1), z = (row * (rows - 1)) / (height - 1);
    const west = Math.max(x - reach, 0), east = Math.min(x + reach, columns - 1);
    const north = Math.max(z - reach, 0), south = Math.min(z + reach, rows - 1);
    const alongX = (gain * (at(east, z) - at(west, z))) / (east - west), alongZ = (gain * (at(x, south) - at(x, north))) / (south - north);
    const light = (Math.SQRT1_2 + (alongX + alongZ) / 2) / Math.sqrt(1 + alongX * alongX + alongZ * alongZ);
    return 0.06 + 0.66 * Math.max(light, 0) + (0.16 * (at(x, z) - low)) / (high - low || 1);
  });
}
