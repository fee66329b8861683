import { blank } from "./grey.js";
import type { Recipe } from "./recipe.js";
import { Shelf } from "./shelf.js";

const WIDTH = 216, HEIGHT = 144, MOST_STORED = 500;

const shelf = new Shelf<{ url: string }>("lithogen-thumbnails", "thumbnails", MOST_STORED);

/** The middle of an image, as a small data URL. */
export function shrink(image: HTMLCanvasElement | ImageBitmap): string {
  const pen = blank(WIDTH, HEIGHT), scale = Math.max(WIDTH / image.width, HEIGHT / image.height);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, (WIDTH - scale * image.width) / 2, (HEIGHT - scale * image.height) / 2, scale * image.width, scale * image.height);
  return pen.canvas.toDataURL("image/jpeg", 0.85);
}

export function keepThumbnail(recipe: Recipe, url: string): Promise<void> {
  return shelf.put(recipe.key, { url });
}

export async function thumbnailOf(recipe: Recipe): Promise<string | undefined> {
  return (await shelf.get(recipe.key))?.url;
}
