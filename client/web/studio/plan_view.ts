import { drawRaster } from "./grey.js";
import { contains, sizeInWords, type Area, type Point } from "./ground.js";
import type { Layout } from "./layout.js";
import type { Picture } from "./pictures.js";
import { drawScaleBar } from "./scale_bar.js";

const CLICK_REACH = 4, KEY_STEP = 40, LEAST_MARK = 14; // In pixels.
const MARGINS = [32, 128]; // Around what is framed, in pixels: across, and down, where the controls are.
const MOST_ZOOM = 16, LEAST_ZOOM = 1 / 4; // Of the view that frames the scene, and the one that frames all.
const SCENE_MARGIN = 1.3; // A scene on a terrain is framed with some ground around it.
const INSET_SHARE = 0.25; // Of the width, which the rock's own view covers at the lower right.
const MASK_OPACITY = 0.5;

/** What to draw. */
export interface Drawing extends Layout {
  above?: Picture;
  mask?: HTMLCanvasElement;
  /** In pixels of the screen. Without it, a drag moves the view. */
  brush?: number;
}

export interface Gestures {
  click(point: Point): void;
  /** `width` is the brush's, in metres. */
  stroke(from: Point, to: Point, width: number): void;
  lift(): void;
}

/** The ground from above, north up. It zooms and pans, and tells of clicks and strokes in metres. */
export class PlanView {
  private drawing?: Drawing;
  private middle: Point = [0, 0];
  private metresInPixel = 1;
  private framed?: "ground" | "scene" = "ground"; // Until the user steers.
  private pointer?: Point; // In pixels.
  private drag?: { start: Point; painting: boolean; moved: boolean };
  private frame = 0;

  constructor(private readonly canvas: HTMLCanvasElement, private readonly scaleBar: HTMLElement, private readonly gestures: Gestures) {
    canvas.onpointerdown = (event) => this.press(event);
    canvas.onpointermove = (event) => event.isPrimary && this.move([event.offsetX, event.offsetY]);
    canvas.onpointerup = canvas.onpointercancel = (event) => event.isPrimary && this.release(event);
    canvas.onpointerleave = () => {
      this.pointer = undefined;
      this.redraw();
    };
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onkeydown = (event) => this.steer(event);
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 200 : 6)), [event.offsetX, event.offsetY]);
    }, { passive: false });
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** Fills the view with it, and goes on doing so until the user steers. */
  fit(what: "ground" | "scene"): void {
    this.framed = what;
    this.redraw();
  }

  zoom(factor: number, about: Point = [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2]): void {
    if (!this.drawing) return;
    const { scene, ground = scene } = this.drawing, before = this.toGround(about);
    this.metresInPixel = Math.min(Math.max(this.metresInPixel / factor, this.scaleFor(scene) / MOST_ZOOM), this.scaleFor(ground) / LEAST_ZOOM);
    const after = this.toGround(about);
    this.pan((before[0] - after[0]) / this.metresInPixel, (before[1] - after[1]) / this.metresInPixel);
  }

  redraw(drawing = this.drawing): void {
    this.drawing = drawing;
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.drawing && this.canvas.clientWidth > 0) this.draw(this.drawing);
    });
  }

  private pan(right: number, down: number): void {
    this.middle = [this.middle[0] + right * this.metresInPixel, this.middle[1] + down * this.metresInPixel];
    this.framed = undefined;
    this.redraw();
  }

  private scaleFor({ width, depth }: Area): number {
    const room = (pixels: number, margin: number): number => Math.max(pixels - margin, 0.7 * pixels);
    return Math.max(width / room(this.canvas.clientWidth, MARGINS[0]), depth / room(this.canvas.clientHeight, MARGINS[1]));
  }

  private toGround([x, y]: Point): Point {
    const { clientWidth, clientHeight } = this.canvas;
    return [this.middle[0] + (x - clientWidth / 2) * this.metresInPixel, this.middle[1] + (y - clientHeight / 2) * this.metresInPixel];
  }

  private toScreen({ x, z, width, depth }: Area): [left: number, top: number, width: number, height: number] {
    const [west, north] = this.toGround([0, 0]), scale = 1 / this.metresInPixel;
    return [scale * (x - width / 2 - west), scale * (z - depth / 2 - north), scale * width, scale * depth];
  }

  private press(event: PointerEvent): void {
    if (!event.isPrimary) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.pointer = [event.offsetX, event.offsetY];
    const plain = event.button === 0 && !event.shiftKey;
    this.drag = { start: this.pointer, painting: plain && this.drawing?.brush !== undefined, moved: !plain };
    this.move(this.pointer);
  }

  private move(to: Point): void {
    const from = this.pointer ?? to, { drag } = this;
    this.pointer = to;
    if (drag?.painting) {
      this.gestures.stroke(this.toGround(from), this.toGround(to), (this.drawing?.brush ?? 0) * this.metresInPixel);
    } else if (drag && (drag.moved ||= Math.hypot(to[0] - drag.start[0], to[1] - drag.start[1]) > CLICK_REACH)) {
      this.pan(from[0] - to[0], from[1] - to[1]);
    }
    if (this.drawing?.brush) this.redraw();
  }

  private release({ type }: PointerEvent): void {
    const { drag } = this;
    this.drag = undefined;
    if (drag?.painting) this.gestures.lift();
    else if (drag && !drag.moved && type === "pointerup") this.gestures.click(this.toGround(drag.start));
  }

  private steer(event: KeyboardEvent): void {
    const moves: Partial<Record<string, number[]>> = {
      ArrowLeft: [-1, 0, 0], ArrowRight: [1, 0, 0], ArrowUp: [0, -1, 0], ArrowDown: [0, 1, 0], "+": [0, 0, 1], "=": [0, 0, 1], "-": [0, 0, -1],
    };
    const move = moves[event.key];
    if (!move || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.pan(move[0] * KEY_STEP, move[1] * KEY_STEP);
    this.zoom(2 ** move[2]);
  }

  private draw({ scene, ground, relief, above, mask, brush }: Drawing): void {
    if (this.framed) {
      const area = this.framed === "ground" ? ground ?? scene : scene;
      this.metresInPixel = this.scaleFor(area) * (area === scene && ground !== scene ? SCENE_MARGIN : 1);
      // It moves left of the inset, as far as there is room.
      const spare = (this.canvas.clientWidth - area.width / this.metresInPixel - MARGINS[0]) / 2;
      const overlap = INSET_SHARE * this.canvas.clientWidth - spare;
      this.middle = [area.x + Math.max(Math.min(overlap, spare), 0) * this.metresInPixel, area.z];
    }
    const { canvas } = this, ratio = Math.min(devicePixelRatio, 2), pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    Object.assign(canvas, { width: ratio * canvas.clientWidth, height: ratio * canvas.clientHeight });
    pen.scale(ratio, ratio);
    const sheet = this.toScreen(ground ?? scene);
    pen.save();
    pen.rect(...sheet);
    pen.clip();
    pen.fillStyle = "#55565a";
    pen.fill();
    if (relief) drawRaster(pen, relief, ...sheet);
    else if (above?.image && above.area && ground) pen.drawImage(above.image, ...this.toScreen(above.area));
    pen.globalAlpha = MASK_OPACITY;
    if (mask && ground) drawRaster(pen, mask, ...sheet);
    pen.restore();
    this.drawFootprint(pen, scene, !ground || contains(ground, scene));
    if (brush && this.pointer) {
      pen.beginPath();
      pen.arc(...this.pointer, brush / 2, 0, 2 * Math.PI);
      outline(pen, "white", 1);
    }
    drawScaleBar(this.scaleBar, this.metresInPixel);
  }

  private drawFootprint(pen: CanvasRenderingContext2D, scene: Area, fits: boolean): void {
    const [left, top, width, height] = this.toScreen(scene), x = left + width / 2, y = top + height / 2;
    const style = getComputedStyle(this.canvas), color = style.getPropertyValue(fits ? "--accent" : "--wrong");
    const small = Math.max(width, height) < LEAST_MARK;
    pen.beginPath();
    if (small) pen.arc(x, y, LEAST_MARK, 0, 2 * Math.PI);
    pen.rect(left, top, width, height);
    outline(pen, color, 2);
    const label = `${sizeInWords(scene)}${fits ? "" : ", off the terrain"}`, baseline = (small ? y - LEAST_MARK : top) - 8;
    Object.assign(pen, { font: `600 12px ${style.fontFamily}`, textAlign: "center", lineJoin: "round", lineWidth: 4, strokeStyle: "#000b", fillStyle: color });
    pen.strokeText(label, x, baseline);
    pen.fillText(label, x, baseline);
  }
}

// A line with a dark edge shows on any ground.
function outline(pen: CanvasRenderingContext2D, color: string, width: number): void {
  Object.assign(pen, { strokeStyle: "#000b", lineWidth: width + 2 }).stroke();
  Object.assign(pen, { strokeStyle: color, lineWidth: width }).stroke();
}
