import { h } from "./dom.js";

/** Creates a canvas that is rendered on the CPU, so that no GPU rounds its pixel values. */
export function createContext2d(width: number, height: number): CanvasRenderingContext2D {
  return h("canvas", { width, height }).getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;
}

/** `level` returns each pixel's value, from 0 for black to 1 for white. */
export function greyImage(columns: number, rows: number, level: (column: number, row: number) => number): HTMLCanvasElement {
  const context = createContext2d(columns, rows), pixels = context.createImageData(columns, rows), { data } = pixels;
  for (let row = 0, i = 0; row < rows; ++row) {
    for (let column = 0; column < columns; ++column, i += 4) {
      data[i] = data[i + 1] = data[i + 2] = 255 * level(column, row);
      data[i + 3] = 255;
    }
  }
  context.putImageData(pixels, 0, 0);
  return context.canvas;
}

/** The inverse of `greyImage`: returns the pixel values row by row. */
export function levelsOf(image: HTMLCanvasElement): Float32Array {
  const { data } = (image.getContext("2d") as CanvasRenderingContext2D).getImageData(0, 0, image.width, image.height);
  const levels = new Float32Array(image.width * image.height);
  for (let i = 0; i < levels.length; ++i) levels[i] = data[4 * i] / 255;
  return levels;
}

/**
 * Draws the image with the centres of its corner pixels on the rectangle's corners, as the server
 * places a raster.
 */
export function drawRaster(context: CanvasRenderingContext2D, image: HTMLCanvasElement, left: number, top: number, width: number, height: number): void {
  const across = width / (image.width - 1), down = height / (image.height - 1);
  context.drawImage(image, left - across / 2, top - down / 2, width + across, height + down);
}
