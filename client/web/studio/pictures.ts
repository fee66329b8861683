// The server gives no upload back, so the browser keeps a picture of each, by its checksum.
import { blank } from "./grey.js";
import type { Area } from "./ground.js";

const MOST_STORED = 300, MOST_AT_HAND = 12;

/** A terrain has both parts, a mesh only its area, and a mask only its image. */
export interface Picture {
  area?: Area;
  image?: HTMLCanvasElement;
}

interface Stored {
  area?: Area;
  png?: Blob | null;
  time: number;
}

const atHand = new Map<string, Picture>(); // The last used comes last.
let database: Promise<IDBDatabase> | undefined;

function answer<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));
}

async function store(): Promise<IDBObjectStore> {
  if (!database) {
    const request = indexedDB.open("lithogen");
    request.onupgradeneeded = () => request.result.createObjectStore("pictures").createIndex("time", "time");
    database = answer(request);
  }
  return (await database).transaction("pictures", "readwrite").objectStore("pictures");
}

async function write(sha256: string, { area, image }: Picture): Promise<void> {
  const png = image && (await new Promise<Blob | null>((resolve) => image.toBlob(resolve)));
  const pictures = await store();
  pictures.put({ area, png, time: Date.now() } satisfies Stored, sha256);
  for (const old of (await answer(pictures.index("time").getAllKeys())).slice(0, -MOST_STORED)) pictures.delete(old);
}

async function read(sha256: string): Promise<Picture | undefined> {
  const pictures = await store(), stored = (await answer(pictures.get(sha256))) as Stored | undefined;
  if (stored) pictures.put({ ...stored, time: Date.now() }, sha256);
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
