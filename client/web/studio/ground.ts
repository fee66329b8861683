import type { Terrain } from "../src/index.js";

/** Metres east and south. */
export type Point = [x: number, z: number];

/** A rectangle on the ground, given by its centre and its size in metres. */
export interface Area {
  x: number;
  z: number;
  width: number;
  depth: number;
}

/**
 * The terrain's extent from the centre of its first cell to that of its last, as the server
 * measures it.
 */
export function areaOfTerrain({ columns, rows, cellSize }: Terrain): Area {
  return { x: 0, z: 0, width: cellSize * (columns - 1), depth: cellSize * (rows - 1) };
}

export function areaOfPositions(positions: ArrayLike<number>): Area {
  let [west, east, north, south] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let i = 0; i < positions.length; i += 3) {
    [west, east] = [Math.min(west, positions[i]), Math.max(east, positions[i])];
    [north, south] = [Math.min(north, positions[i + 2]), Math.max(south, positions[i + 2])];
  }
  return { x: (west + east) / 2, z: (north + south) / 2, width: east - west, depth: south - north };
}

export function contains(outer: Area, inner: Area): boolean {
  return 2 * Math.abs(inner.x - outer.x) + inner.width <= outer.width && 2 * Math.abs(inner.z - outer.z) + inner.depth <= outer.depth;
}

/**
 * Returns the site nearest to the given point, in round numbers, at which the whole scene lies on
 * the terrain.
 */
export function nearestValidSite([x, z]: Point, scene: Area, terrain: Area): Point {
  const steps = Math.min(scene.width, scene.depth) < 20 ? 10 : 1; // Rounding steps per metre.
  const within = (value: number, room: number): number =>
    (Math.sign(value) * Math.min(Math.round(steps * Math.abs(value)), Math.floor((steps * Math.max(room, 0)) / 2))) / steps || 0;
  return [within(x, terrain.width - scene.width), within(z, terrain.depth - scene.depth)];
}

/** Formats a size as "120 × 80 m" or "15 × 12 km". */
export function formatSize({ width, depth }: Area): string {
  const [unit, metres] = Math.min(width, depth) >= 1000 ? ["km", 1000] : ["m", 1];
  return `${[width, depth].map((side) => Number((side / metres).toPrecision(3))).join(" × ")} ${unit}`;
}
