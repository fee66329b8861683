import type { Lithogen } from "../src/index.js";
import { createContext2d, drawRaster, levelsOf } from "./grey.js";
import type { Area, Point } from "./ground.js";
import { storePicture, cachedPicture } from "./pictures.js";
import { readMask } from "./reading.js";
import type { Recipe } from "./recipe.js";
import { storeSource } from "./sources.js";

const PIXELS_IN_SCENE = 64; // Across the scene's shorter side, if MAX_SIDE allows.
const MIN_SIDE = 256, MAX_SIDE = 4096; // In pixels. The largest mask is an upload of 64 MiB.

export interface Brush {
  white: boolean;
  /** In metres. */
  width: number;
}

/** The columns and rows of a mask that is painted over `ground`. */
export function maskSize(ground: Area, scene: Area): number[] {
  const longer = Math.max(ground.width, ground.depth);
  const side = Math.min(Math.max((PIXELS_IN_SCENE * longer) / Math.min(scene.width, scene.depth), MIN_SIDE), MAX_SIDE);
  return [ground.width, ground.depth].map((length) => Math.max(Math.round((side * length) / longer), 2));
}

/** Edits a recipe's masks, and holds the strokes that are not uploaded yet. */
export class MaskEditor {
  private readonly unsaved = new Map<string, HTMLCanvasElement>();
  // The context of the image being painted, which no upload has read yet.
  private activeContext?: CanvasRenderingContext2D;
  private saving = Promise.resolve();

  constructor(private readonly client: () => Lithogen, private readonly recipe: Recipe) {}

  get unsavedPixels(): number {
    return [...this.unsaved.values()].reduce((sum, { width, height }) => sum + width * height, 0);
  }

  has(name: string): boolean {
    return this.unsaved.has(name) || this.recipe.masks.has(name);
  }

  image(name: string): HTMLCanvasElement | undefined {
    return this.unsaved.get(name) ?? cachedPicture(this.recipe.masks.get(name))?.image;
  }

  /** Paints a stroke. A new mask is first filled with the opposite of the brush's colour. */
  paint(name: string, from: Point, to: Point, { white, width }: Brush, ground: Area, scene: Area): void {
    const old = this.image(name);
    if (!this.activeContext || this.activeContext.canvas !== old) {
      const [columns, rows] = maskSize(ground, scene);
      this.activeContext = createContext2d(Math.max(columns, old?.width ?? 0), Math.max(rows, old?.height ?? 0));
      this.activeContext.fillStyle = white ? "black" : "white";
      this.activeContext.fillRect(0, 0, this.activeContext.canvas.width, this.activeContext.canvas.height);
      if (old) drawRaster(this.activeContext, old, 0.5, 0.5, this.activeContext.canvas.width - 1, this.activeContext.canvas.height - 1);
      this.unsaved.set(name, this.activeContext.canvas);
    }
    const context = this.activeContext, { width: columns, height: rows } = context.canvas;
    const across = (columns - 1) / ground.width, down = (rows - 1) / ground.depth;
    context.setTransform(across, 0, 0, down, columns / 2 - across * ground.x, rows / 2 - down * ground.z);
    // A thinner line would be antialiased to grey.
    Object.assign(context, { strokeStyle: white ? "white" : "black", lineCap: "round", lineWidth: Math.max(width, 1.5 / Math.min(across, down)) });
    context.beginPath();
    context.moveTo(...from);
    context.lineTo(to[0] + 0.01 / across, to[1]); // A line of no length is not drawn.
    context.stroke();
  }

  clear(name: string): void {
    this.unsaved.delete(name);
    this.recipe.setMask(name, undefined);
  }

  /** Loads a mask from files. The server has all its cells, and the image may have fewer. */
  async load(name: string, files: File[]): Promise<void> {
    const sha256 = await readMask(this.client(), files, this.recipe.input("terrain"));
    if (!sha256) return;
    this.unsaved.delete(name);
    this.recipe.setMask(name, sha256);
  }

  /** Uploads the painted masks, and puts their checksums in the recipe. */
  save(): Promise<void> {
    const upload = async (): Promise<void> => {
      for (const [name, image] of [...this.unsaved]) {
        if (this.activeContext?.canvas === image) this.activeContext = undefined;
        const sha256 = await this.client().upload({ columns: image.width, rows: image.height, cellSize: 1, heights: levelsOf(image) });
        if (this.unsaved.get(name) !== image) continue; // It was painted on or cleared meanwhile.
        storePicture(sha256, { image });
        storeSource(sha256, { name: `${name}-${sha256.slice(0, 6)}.png`, painted: true });
        this.unsaved.delete(name);
        this.recipe.setMask(name, sha256);
      }
    };
    return (this.saving = this.saving.then(upload, upload));
  }
}
