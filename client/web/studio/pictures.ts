// Uploads cannot be downloaded from the server, so the browser caches a picture of each one, keyed
// by checksum.
import { createContext2d } from "./grey.js";
import type { Area } from "./ground.js";
import { IndexedDbCache } from "./indexed_db_cache.js";

const MAX_STORED = 300, MAX_IN_MEMORY = 12;

/** A terrain has both fields, a mesh has only `area`, and a mask has only `image`. */
export interface Picture {
  area?: Area;
  image?: HTMLCanvasElement;
}

const database = new IndexedDbCache<{ area?: Area; png?: Blob | null }>("lithogen", "pictures", MAX_STORED);
const memoryCache = new Map<string, Picture>(); // An LRU cache, with the most recently used last.

async function write(sha256: string, { area, image }: Picture): Promise<void> {
  await database.put(sha256, { area, png: image && (await new Promise<Blob | null>((resolve) => image.toBlob(resolve))) });
}

async function read(sha256: string): Promise<Picture | undefined> {
  const stored = await database.get(sha256);
  if (!stored?.png) return stored;
  const bitmap = await createImageBitmap(stored.png), context = createContext2d(bitmap.width, bitmap.height);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return { area: stored.area, image: context.canvas };
}

function cacheInMemory(sha256: string, picture: Picture): void {
  memoryCache.delete(sha256);
  memoryCache.set(sha256, picture);
  for (const old of [...memoryCache.keys()].slice(0, -MAX_IN_MEMORY)) memoryCache.delete(old);
}

/**
 * Stores a picture, whose image must not be modified afterwards. Without IndexedDB, it is kept only
 * in memory.
 */
export function storePicture(sha256: string, picture: Picture): void {
  cacheInMemory(sha256, picture);
  write(sha256, picture).catch(() => undefined);
}

/** Returns undefined unless the picture is in memory. See `loadPicture`. */
export function cachedPicture(sha256: string | undefined): Picture | undefined {
  const picture = memoryCache.get(sha256 ?? "");
  if (sha256 && picture) cacheInMemory(sha256, picture);
  return picture;
}

export async function loadPicture(sha256: string): Promise<void> {
  const picture = memoryCache.get(sha256) ?? (await read(sha256).catch(() => undefined));
  if (picture) cacheInMemory(sha256, picture);
}
