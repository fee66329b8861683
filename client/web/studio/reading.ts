// The server reads the user's files. This shows what it has read, and asks for corrections.
import { Code, type FileOptions, type Lithogen, LithogenError, parseInput } from "../src/index.js";
import { ask, choose, formatNumber } from "./dom.js";
import { explain } from "./errors.js";
import { greyImage } from "./grey.js";
import { areaOfPositions, areaOfTerrain } from "./ground.js";
import { hillshade } from "./hillshade.js";
import { storePicture } from "./pictures.js";
import { sourceOf, storeSource } from "./sources.js";

/** What `lithogen inspect` prints. */
type Summary = { warnings: string[] } & (
  | { kind: "terrain"; columns: number; rows: number; cell_size: number; min_height: number; max_height: number; crs?: string }
  | { kind: "mesh"; triangles: number; area: number; min: number[]; max: number[] });

export interface Reading {
  /** The request field that takes it. */
  field: string;
  sha256: string;
}

const GUESS = /--(cell-size|height-range|scale) /;
const MESH = /\.(obj|ply|stl|glb|gltf|fbx)$/i;

// The files of this page's uploads, so that they can be read again with other options.
const held = new Map<string, { files: File[]; options: FileOptions; summary: Summary }>();

export const hasMesh = (files: File[]): boolean => files.some(({ name }) => MESH.test(name));
export const isAdjustable = (sha256: string): boolean => held.has(sha256);

export function nameOf(files: File[]): string {
  const main = files.find(({ name }) => !/\.(prj|hdr|\w\ww|wld|xml|bin|shx|dbf|mtl)$/i.test(name)) ?? files[0];
  return files.length > 1 ? `${main.name} and ${files.length - 1} more` : main.name;
}

function describe(summary: Summary): string {
  const exact = (value: number): number => Number(value.toPrecision(6));
  if (summary.kind === "mesh") {
    const [width, height, depth] = summary.max.map((high, axis) => formatNumber(high - summary.min[axis]));
    return `${summary.triangles} triangles, ${width} × ${depth} m, ${height} m high, ${exact(summary.area)} m²`;
  }
  const { columns, rows, cell_size, min_height, max_height, crs } = summary;
  return `${columns} × ${rows} cells of ${exact(cell_size)} m, ${exact(min_height)} to ${exact(max_height)} m high${crs ? `, ${crs}` : ""}`;
}

function failure(files: File[], cause: unknown): unknown {
  if (cause instanceof LithogenError && cause.reason === "DECODER_OFF") {
    return new Error(`This server does not read files. Run lithogen convert "${files[0].name}" -o input.binpb, and drop that here.`);
  }
  return cause instanceof LithogenError && cause.code !== Code.InvalidArgument ? cause : new Error(`${nameOf(files)} cannot be read: ${explain(cause)}`);
}

// A converted file needs no decoder.
async function uploadConverted(lithogen: Lithogen, file: File, isMask: boolean): Promise<Reading> {
  const input = parseInput(new Uint8Array(await file.arrayBuffer())), sha256 = await lithogen.upload(input);
  storeSource(sha256, { name: file.name });
  if (!("heights" in input)) storePicture(sha256, { area: areaOfPositions(input.positions) });
  else if (isMask) storePicture(sha256, { image: greyImage(input.columns, input.rows, (column, row) => input.heights[row * input.columns + column]) });
  else storePicture(sha256, { area: areaOfTerrain(input), image: hillshade(input) });
  return { field: "heights" in input ? "terrain" : "surface", sha256 };
}

async function decode(lithogen: Lithogen, files: File[], options: FileOptions): Promise<Reading> {
  const { mask, terrain, ...hints } = options;
  if (files.length === 1 && /\.binpb$/i.test(files[0].name)) return uploadConverted(lithogen, files[0], mask === true);
  const { sha256, preview, ...response } = await lithogen.uploadFile(files, { ...hints, mask, terrain, withPreview: true });
  const summary = response.summary as unknown as Summary;
  if (!mask) held.set(sha256, { files, options, summary });
  storeSource(sha256, { name: nameOf(files), files: files.map(({ name }) => name), hints, description: mask ? "" : describe(summary), warnings: summary.warnings });
  if (summary.kind === "mesh") {
    storePicture(sha256, { area: areaOfPositions([...summary.min, ...summary.max]) });
  } else if (preview && mask) {
    const white = preview.heights.reduce((most, level) => Math.max(most, level), 1);
    storePicture(sha256, { image: greyImage(preview.columns, preview.rows, (column, row) => preview.heights[row * preview.columns + column] / white) });
  } else if (preview) {
    storePicture(sha256, { area: areaOfTerrain({ ...summary, cellSize: summary.cell_size, heights: [] }), image: hillshade(preview) });
  }
  return { field: summary.kind === "mesh" ? "surface" : "terrain", sha256 };
}

const numberField = (value: number | undefined, more = {}) => ({ type: "number", step: "any", value: value === undefined ? "" : String(value), ...more });
const numberIn = (text: string): number | undefined => (text === "" ? undefined : Number(text));
const listIn = (text: string): number[] | undefined => text.match(/[-+]?[\d.]+(e[-+]?\d+)?/g)?.map(Number);

async function askAboutMesh(text: string, old: FileOptions): Promise<FileOptions | undefined> {
  const answers = await ask("How large is it?", text, {
    "Metres in one of its units": numberField(old.scale ?? 1, { min: "1e-9", required: true }), "Its z axis points up": { type: "checkbox", checked: old.up === "z" },
  });
  return answers && { scale: Number(answers[0]), up: answers[1] ? "z" : undefined };
}

// `text` has the decoder's guesses, which fill the fields.
async function askAboutTerrain(text: string, old: FileOptions): Promise<FileOptions | undefined> {
  const guess = (flag: string): number[] | undefined => listIn(new RegExp(`assumed --${flag} ([\\d,e+]+)`).exec(text)?.[1] ?? "");
  const range = old.heightRange ?? guess("height-range"), [low, high] = range ? ["black", "white"] : ["its lowest point", "its highest point"];
  const answers = await ask("How large is it?", `${text} An empty field keeps what the file says.`, {
    "Width of a cell, in metres": numberField(old.cellSize ?? guess("cell-size")?.[0], { min: "0.001" }),
    [`Height of ${low}, in metres`]: numberField(range?.[0]), [`Height of ${high}, in metres`]: numberField(range?.[1]),
    "Metres in one unit of its heights": numberField(old.heightUnit),
    "Crop to west, south, east, north": { type: "text", value: old.crop?.join(", ") ?? "" },
    ...((old.rawSize ?? text.includes("--raw-size")) && { "Columns and rows": { type: "text", value: old.rawSize?.join(", ") ?? "" } }),
  });
  if (!answers) return undefined;
  const [cellSize, black, white, heightUnit] = answers.slice(0, 4).map(numberIn);
  const heightRange = black === undefined && white === undefined ? undefined : [black ?? 0, white ?? 0];
  return { cellSize, heightRange, heightUnit, crop: listIn(answers[4]), rawSize: listIn(answers[5] ?? "") };
}

async function read(lithogen: Lithogen, files: File[], options: FileOptions): Promise<Reading | undefined> {
  try {
    return await decode(lithogen, files, options);
  } catch (cause) {
    const error = failure(files, cause), canBeMended = error instanceof Error && /--(crop|raw-size|cell-size|height-\w+)/.test(error.message);
    if (!canBeMended || options.mask || hasMesh(files)) throw error;
    const next = await askAboutTerrain(`${error.message}.`, options);
    return next && read(lithogen, files, next);
  }
}

/** Shows how an upload was read, and reads it again with the user's corrections. Undefined if they cancel. */
export async function adjust(lithogen: Lithogen, sha256: string): Promise<Reading | undefined> {
  const known = held.get(sha256);
  if (!known) return undefined;
  const { files, options, summary } = known;
  const text = [`${nameOf(files)} was read as ${describe(summary)}.`, ...summary.warnings.map((warning) => `Note: ${warning}.`)].join(" ");
  const next = await (summary.kind === "mesh" ? askAboutMesh : askAboutTerrain)(text, options);
  return next && read(lithogen, files, next);
}

/** Uploads a terrain or a mesh. If its size had to be guessed, it asks the user first, who may cancel. */
export async function readFiles(lithogen: Lithogen, files: File[]): Promise<Reading | undefined> {
  const reading = await read(lithogen, files, {});
  const isGuessed = reading && held.get(reading.sha256)?.summary.warnings.some((warning) => GUESS.test(warning));
  return isGuessed ? adjust(lithogen, reading.sha256) : reading;
}

/** Uploads a mask, which is placed on `terrain`. It asks which channel of a colour image to take. */
export async function readMask(lithogen: Lithogen, files: File[], terrain: string | undefined): Promise<string | undefined> {
  const offersChannels = (text: string): boolean => text.includes("to pick a channel");
  const whole = await read(lithogen, files, { mask: true, terrain }).catch((error: Error) => {
    if (!offersChannels(error.message)) throw error;
  });
  if (whole && !sourceOf(whole.sha256)?.warnings?.some(offersChannels)) return whole.sha256;
  const channel = await choose(`${nameOf(files)} is in colour`, "Which part of it is the mask?", [...(whole ? ["Any colour"] : []), "Red", "Green", "Blue", "Alpha"]);
  if (channel === undefined) return undefined;
  return (channel === "Any colour" ? whole : await read(lithogen, files, { mask: true, terrain, channel: channel.toLowerCase() }))?.sha256;
}
