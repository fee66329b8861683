import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { BinaryWriter, WireType } from "@bufbuild/protobuf/wire";
import { type Georeference, InputSchema, TerrainInputSchema } from "./gen/lithogen/v1/input_pb.js";

/** Heights in metres on square cells, row by row, the north row first. As a mask, 0 is black and 1 is white. */
export interface Terrain {
  columns: number;
  rows: number;
  cellSize: number;
  heights: ArrayLike<number>;
  place?: { epsg: number; west: number; north: number };
  /**
   * Marks the cells whose heights were filled in, run-length encoded: runs with data alternate with
   * runs without.
   */
  gaps?: number[];
  /** From `lithogen convert`, for placing masks on a terrain that it has warped. */
  georeference?: Georeference;
}

/** Triangles in metres, +Y up. `uvs` has a u and a v for each of `indices`. */
export interface Mesh {
  positions: ArrayLike<number>;
  indices: ArrayLike<number>;
  uvs?: ArrayLike<number>;
  /** The x, y and z from which `positions` are measured. Results are moved back by it. */
  origin?: number[];
}

/** A browser's File will do. The name's extension tells the format. */
export interface NamedFile {
  name: string;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** What a file does not record, as the flags of `lithogen convert` have it. */
export interface FileOptions {
  cellSize?: number;
  heightRange?: number[];
  heightUnit?: number;
  crop?: number[];
  encoding?: string;
  rawSize?: number[];
  channel?: string;
  scale?: number;
  up?: string;
  mask?: boolean;
  /** Reads the colours of the rock in a photograph, for `outputOptions.palette`. */
  palette?: boolean;
  /** The SHA-256 of the terrain on which a mask is placed. */
  terrain?: string;
  /** Asks for a terrain's heights, at up to 1000 cells a side. */
  withPreview?: boolean;
}

// Produces the same bytes as `toBinary`, which would take many seconds to write millions of heights
// one by one.
function serializeTerrain({ columns, rows, cellSize, heights, place, gaps, georeference }: Terrain): Uint8Array {
  const packed = new DataView(new ArrayBuffer(4 * heights.length));
  for (let i = 0; i < heights.length; ++i) packed.setFloat32(4 * i, heights[i], true);
  return new BinaryWriter().tag(InputSchema.field.terrain.number, WireType.LengthDelimited).fork()
    .raw(toBinary(TerrainInputSchema, create(TerrainInputSchema, { columns, rows, cellSize })))
    .tag(TerrainInputSchema.field.heights.number, WireType.LengthDelimited).bytes(new Uint8Array(packed.buffer))
    .raw(toBinary(TerrainInputSchema, create(TerrainInputSchema, { place, gaps, georeference })))
    .join().finish();
}

/** Serializes the input as a `lithogen.v1.Input`. */
export function serialize(input: Terrain | Mesh): Uint8Array {
  if ("heights" in input) return serializeTerrain(input);
  const value = { positions: Array.from(input.positions), indices: Array.from(input.indices), uvs: Array.from(input.uvs ?? []), origin: input.origin };
  return toBinary(InputSchema, create(InputSchema, { kind: { case: "mesh", value } }));
}

/** Parses a serialized `lithogen.v1.Input`, such as a file that `lithogen convert` wrote. */
export function parseInput(bytes: Uint8Array): Terrain | Mesh {
  const { kind } = fromBinary(InputSchema, bytes);
  if (!kind.value || kind.case === "palette") throw new Error("it holds no mesh and no terrain");
  return kind.value;
}
