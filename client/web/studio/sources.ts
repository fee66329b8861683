// The server knows an upload only by its checksum, so the browser records which file each upload
// came from.
import type { FileOptions } from "../src/index.js";
import type { Recipe } from "./recipe.js";

const STORAGE_KEY = "sources", MAX_STORED = 300;

export interface Source {
  name: string;
  /** The names of all its files, if there may be several. */
  files?: string[];
  /** What the user entered for a file that does not record it. */
  hints?: FileOptions;
  /** How it was read. */
  description?: string;
  warnings?: string[];
  /** True for a mask painted in the studio, which has no file until the user saves it. */
  painted?: boolean;
}

function stored(): [string, Source][] {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "[]") as [string, Source][];
  } catch {
    return [];
  }
}

let sources = new Map(stored());

export function sourceOf(sha256: string): Source | undefined {
  return sources.get(sha256);
}

export function storeSource(sha256: string, source: Source): void {
  sources = new Map([...stored(), ...sources]); // Another tab may have added some.
  sources.delete(sha256);
  sources.set(sha256, source);
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify([...sources].slice(-MAX_STORED)));
  } catch { /* It lasts as long as the page. */ }
}

/** One of a recipe's uploads. */
export interface Upload {
  /** The request's field, or the mask's name. */
  role: string;
  isMask: boolean;
  sha256: string;
  /** Undefined if another browser uploaded it. */
  source?: Source;
  /** A label such as "hills.tif" or "the rock mask". */
  label: string;
}

export function uploadsOf(recipe: Recipe): Upload[] {
  const upload = (isMask: boolean) => ([role, sha256]: [string, string]): Upload => {
    const source = sources.get(sha256), noun = role === "surface" ? "mesh" : role.replaceAll("_", " ");
    return { role, isMask, sha256, source, label: isMask ? `the ${noun} mask` : source?.name ?? `the uploaded ${noun}` };
  };
  return [...[...recipe.inputs].map(upload(false)), ...[...recipe.masks].map(upload(true))];
}

/**
 * Lists the uploads of `before` that `after` lacks, as "a.tif and the rock mask". Empty if there
 * are none.
 */
export function describeDroppedUploads(before: Recipe, after: Recipe): string {
  const kept = uploadsOf(after).map(({ sha256 }) => sha256);
  return new Intl.ListFormat("en-GB").format(uploadsOf(before).filter(({ sha256 }) => !kept.includes(sha256)).map(({ label }) => label));
}
