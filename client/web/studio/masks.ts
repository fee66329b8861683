import type { Lithogen } from "../src/index.js";
import { blank, drawRaster, greyImage, levelsOf } from "./grey.js";
import type { Area, Point } from "./ground.js";
import { keepPicture, pictureAtHand } from "./pictures.js";
import type { Recipe } from "./recipe.js";
import { keepSource } from "./sources.js";
import { readLevels } from "./terrain_file.js";

const PIXELS_IN_SCENE = 64; // Across its shorter side, if the limit allows.
const LEAST_SIDE = 256, MOST_SIDE = 4096; // In pixels. The largest mask is an upload of 64 MiB.

export interface Brush {
  white: boolean;
  /** In metres. */
  width: number;
}

/** The columns and rows of a mask that is painted over `ground`. */
export function maskSize(ground: Area, scene: Area): number[] {
  const longer = Math.max(ground.width, ground.depth);
  const side = Math.min(Math.max((PIXELS_IN_SCENE * longer) / Math.min(scene.width, scene.depth), LEAST_SIDE), MOST_SIDE);
  return [ground.width, ground.depth].map((length) => Math.max(Math.round((side * length) / longer), 2));
}

/** A recipe's masks, with the strokes that the server does not have yet. */
export class Masks {
  private readonly unsaved = new Map<string, HTMLCanvasElement>();
  private wet?: CanvasRenderingContext2D; // Of the one unsaved image that no upload has read.
  private saving = Promise.resolve();

  constructor(private readonly client: () => Lithogen, private readonly recipe: Recipe) {}

  get unsavedPixels(): number {
    return [...this.unsaved.values()].reduce((sum, { width, height }) => sum + width * height, 0);
  }

  has(name: string): boolean {
    return this.unsaved.has(name) || this.recipe.masks.has(name);
  }

  image(name: string): HTMLCanvasElement | undefined {
    return this.unsaved.get(name) ?? pictureAtHand(this.recipe.masks.get(name))?.image;
  }

  /** A new mask starts in the colour that the brush has not. */
  paint(name: string, from: Point, to: Point, { white, width }: Brush, ground: Area, scene: Area): void {
    const old = this.image(name);
    if (!this.wet || this.wet.canvas !== old) {
      const [columns, rows] = maskSize(ground, scene);
      this.wet = blank(Math.max(columns, old?.width ?? 0), Math.max(rows, old?.height ?? 0));
      this.wet.fillStyle = white ? "black" : "white";
      this.wet.fillRect(0, 0, this.wet.canvas.width, this.wet.canvas.height);
      if (old) drawRaster(this.wet, old, 0.5, 0.5, this.wet.canvas.width - 1, this.wet.canvas.height - 1);
      this.unsaved.set(name, this.wet.canvas);
    }
    const pen = this.wet, { width: columns, height: rows } = pen.canvas;
    const across = (columns - 1) / ground.width, down = (rows - 1) / ground.depth;
    pen.setTransform(across, 0, 0, down, columns / 2 - across * ground.x, rows / 2 - down * ground.z);
    // A thinner line than this would be grey.
    Object.assign(pen, { strokeStyle: white ? "white" : "black", lineCap: "round", lineWidth: Math.max(width, 1.5 / Math.min(across, down)) });
    pen.beginPath();
    pen.moveTo(...from);
    pen.lineTo(to[0] + 0.01 / across, to[1]); // A line of no length is not drawn.
    pen.stroke();
  }

  clear(name: string): void {
    this.unsaved.delete(name);
    this.recipe.setMask(name, undefined);
  }

  /** The server gets the file's own levels, which may be finer than its picture's. */
  async load(name: string, file: File): Promise<void> {
    const levels = await readLevels(file).catch((cause: unknown) => {
      throw new Error(`${file.name} cannot be read: ${cause instanceof Error ? cause.message : String(cause)}`);
    });
    const { columns, rows, heights } = levels, sha256 = await this.client().upload(levels);
    keepPicture(sha256, { image: greyImage(columns, rows, (column, row) => heights[row * columns + column]) });
    keepSource(sha256, { name: file.name });
    this.unsaved.delete(name);
    this.recipe.setMask(name, sha256);
  }

  /** Uploads what has been painted, and names it in the recipe. */
  save(): Promise<void> {
    const upload = async (): Promise<void> => {
      for (const [name, image] of [...this.unsaved]) {
        if (this.wet?.canvas === image) this.wet = undefined;
        const sha256 = await this.client().upload({ columns: image.width, rows: image.height, cellSize: 1, heights: levelsOf(image) });
        if (this.unsaved.get(name) !== image) continue; // It was painted on or cleared meanwhile.
        keepPicture(sha256, { image });
        keepSource(sha256, { name: `${name}-${sha256.slice(0, 6)}.png`, painted: true });
        this.unsaved.delete(name);
        this.recipe.setMask(name, sha256);
      }
    };
    return (this.saving = this.saving.then(upload, upload));
  }
}
