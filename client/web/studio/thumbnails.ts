import { createContext2d } from "./grey.js";
import type { Recipe } from "./recipe.js";
import { IndexedDbCache } from "./indexed_db_cache.js";

const WIDTH = 216, HEIGHT = 144, MAX_STORED = 500;

const cache = new IndexedDbCache<{ url: string }>("lithogen-thumbnails", "thumbnails", MAX_STORED);

/** Scales and centre-crops an image to a thumbnail, and returns it as a data URL. */
export function makeThumbnail(image: HTMLCanvasElement | ImageBitmap): string {
  const context = createContext2d(WIDTH, HEIGHT), scale = Math.max(WIDTH / image.width, HEIGHT / image.height);
  context.imageSmoothingQuality = "high";
  context.drawImage(image, (WIDTH - scale * image.width) / 2, (HEIGHT - scale * image.height) / 2, scale * image.width, scale * image.height);
  return context.canvas.toDataURL("image/jpeg", 0.85);
}

export function storeThumbnail(recipe: Recipe, url: string): Promise<void> {
  return cache.put(recipe.key, { url });
}

export async function thumbnailOf(recipe: Recipe): Promise<string | undefined> {
  return (await cache.get(recipe.key))?.url;
}
