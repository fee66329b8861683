// The server gives no upload back, so the browser keeps a picture of each, by its checksum.
import { blank } from "./grey.js";
import type { Area } from "./ground.js";
import { Shelf } from "./shelf.js";

const MOST_STORED = 300, MOST_AT_HAND = 12;

/** A terrain has both parts, a mesh only its area, and a mask only its image. */
export interface Picture {
  area?: Area;
  image?: HTMLCanvasElement;
}

const shelf = new Shelf<{ area?: Area; png?: Blob | null }>("lithogen", "pictures", MOST_STORED);
const atHand = new Map<string, Picture>(); // The last used comes last.

async function write(sha256: string, { area, image }: Picture): Promise<void> {
  await shelf.put(sha256, { area, png: image && (await new Promise<Blob | null>((resolve) => image.toBlob(resolve))) });
}

async function read(sha256: string): Promise<Picture | undefined> {
  const stored = await shelf.get(sha256);
  if (!stored?.png) return stored;
  const bitmap = await createImageBitmap(stored.png), pen = blank(bitmap.width, bitmap.height);
  pen.drawImage(bitmap, 0, 0);
  bitmap.close();
  return { area: stored.area, image: pen.canvas };
}

function hold(sha256: string, picture: Picture): void {
  atHand.delete(sha256);
  atHand.set(sha256, picture);
  for (const old of [...atHand.keys()].slice(0, -MOST_AT_HAND)) atHand.delete(old);
}

/** Nobody may paint on its image afterwards. Without storage, it is kept only in memory. */
export function keepPicture(sha256: string, picture: Picture): void {
  hold(sha256, picture);
  write(sha256, picture).catch(() => undefined);
}

/** Undefined unless it is in memory: see `loadPicture`. */
export function pictureAtHand(sha256: string | undefined): Picture | undefined {
  const picture = atHand.get(sha256 ?? "");
  if (sha256 && picture) hold(sha256, picture);
  return picture;
}

export async function loadPicture(sha256: string): Promise<void> {
  const picture = atHand.get(sha256) ?? (await read(sha256).catch(() => undefined));
  if (picture) hold(sha256, picture);
}
