// The server knows an upload only by its checksum, so the browser notes which file each came from.
import type { Recipe } from "./recipe.js";

const STORED = "sources", MOST_STORED = 300;

/** What the user said of a file that does not give its own size. */
export interface Hints {
  cellSize: number;
  heightRange?: [low: number, high: number];
}

export interface Source {
  name: string;
  hints?: Hints;
  /** It is a mask that was painted here, so it is no file until it is saved. */
  painted?: boolean;
  /** The studio has resampled it or filled its gaps, which `lithogen` does in another way. */
  mended?: boolean;
}

function stored(): [string, Source][] {
  try {
    return JSON.parse(localStorage.getItem(STORED) ?? "[]") as [string, Source][];
  } catch {
    return [];
  }
}

let sources = new Map(stored());

export function keepSource(sha256: string, source: Source): void {
  sources = new Map([...stored(), ...sources]); // Another tab may have added some.
  sources.delete(sha256);
  sources.set(sha256, source);
  try {
    localStorage.setItem(STORED, JSON.stringify([...sources].slice(-MOST_STORED)));
  } catch { /* It lasts as long as the page. */ }
}

/** One of a recipe's uploads. */
export interface Upload {
  /** The request's field, or the mask's name. */
  role: string;
  isMask: boolean;
  sha256: string;
  /** Undefined if another browser sent it. */
  source?: Source;
  /** "hills.tif", or "the rock mask". */
  words: string;
}

export function uploadsOf(recipe: Recipe): Upload[] {
  const upload = (isMask: boolean) => ([role, sha256]: [string, string]): Upload => {
    const source = sources.get(sha256), noun = role === "surface" ? "mesh" : role.replaceAll("_", " ");
    return { role, isMask, sha256, source, words: isMask ? `the ${noun} mask` : source?.name ?? `the uploaded ${noun}` };
  };
  return [...[...recipe.inputs].map(upload(false)), ...[...recipe.masks].map(upload(true))];
}

/** The uploads of `before` that `after` lacks, as "a.tif and the rock mask". Empty if there is none. */
export function lostInWords(before: Recipe, after: Recipe): string {
  const kept = uploadsOf(after).map(({ sha256 }) => sha256);
  return new Intl.ListFormat("en-GB").format(uploadsOf(before).filter(({ sha256 }) => !kept.includes(sha256)).map(({ words }) => words));
}
