import { drawRaster } from "./grey.js";
import { contains, formatSize, type Area, type Point } from "./ground.js";
import type { Layout } from "./layout.js";
import type { Picture } from "./pictures.js";
import { drawScaleBar } from "./scale_bar.js";

const CLICK_TOLERANCE = 4, KEY_STEP = 40, MIN_MARKER_SIZE = 14; // In pixels.
// Horizontal and vertical margins, in pixels. The vertical one leaves room for the controls.
const MARGINS = [32, 128];
// Relative to the view that fits the scene, and to the view that fits the whole ground.
const MAX_ZOOM = 16, MIN_ZOOM = 1 / 4;
const SCENE_MARGIN = 1.3; // A scene on a terrain is framed with some ground around it.
// The fraction of the width that the 3D inset covers, at the lower right.
const INSET_SHARE = 0.25;
const MASK_OPACITY = 0.5;

/** What to draw. */
export interface Drawing extends Layout {
  topView?: Picture;
  mask?: HTMLCanvasElement;
  /** The brush's diameter, in screen pixels. If it is undefined, dragging pans the view. */
  brush?: number;
}

export interface Gestures {
  click(point: Point): void;
  /** `width` is the brush's diameter, in metres. */
  stroke(from: Point, to: Point, width: number): void;
  endStroke(): void;
}

/** A top-down map with north up. It zooms and pans, and reports clicks and strokes in metres. */
export class PlanView {
  private drawing?: Drawing;
  private centre: Point = [0, 0];
  private metresPerPixel = 1;
  private framed?: "ground" | "scene" = "ground"; // Cleared when the user pans or zooms.
  private pointer?: Point; // In pixels.
  private drag?: { start: Point; painting: boolean; moved: boolean };
  private frame = 0;

  constructor(private readonly canvas: HTMLCanvasElement, private readonly scaleBar: HTMLElement, private readonly gestures: Gestures) {
    canvas.onpointerdown = (event) => this.onPointerDown(event);
    canvas.onpointermove = (event) => event.isPrimary && this.move([event.offsetX, event.offsetY]);
    canvas.onpointerup = canvas.onpointercancel = (event) => event.isPrimary && this.onPointerUp(event);
    canvas.onpointerleave = () => {
      this.pointer = undefined;
      this.redraw();
    };
    canvas.oncontextmenu = (event) => event.preventDefault();
    canvas.onkeydown = (event) => this.onKeyDown(event);
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(2 ** (-event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 200 : 6)), [event.offsetX, event.offsetY]);
    }, { passive: false });
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** Fits the view to the ground or the scene, and keeps it fitted until the user pans or zooms. */
  fit(what: "ground" | "scene"): void {
    this.framed = what;
    this.redraw();
  }

  zoom(factor: number, about: Point = [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2]): void {
    if (!this.drawing) return;
    const { scene, ground = scene } = this.drawing, before = this.toGround(about);
    this.metresPerPixel = Math.min(Math.max(this.metresPerPixel / factor, this.scaleFor(scene) / MAX_ZOOM), this.scaleFor(ground) / MIN_ZOOM);
    const after = this.toGround(about);
    this.pan((before[0] - after[0]) / this.metresPerPixel, (before[1] - after[1]) / this.metresPerPixel);
  }

  redraw(drawing = this.drawing): void {
    this.drawing = drawing;
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.drawing && this.canvas.clientWidth > 0) this.draw(this.drawing);
    });
  }

  private pan(right: number, down: number): void {
    this.centre = [this.centre[0] + right * this.metresPerPixel, this.centre[1] + down * this.metresPerPixel];
    this.framed = undefined;
    this.redraw();
  }

  private scaleFor({ width, depth }: Area): number {
    const room = (pixels: number, margin: number): number => Math.max(pixels - margin, 0.7 * pixels);
    return Math.max(width / room(this.canvas.clientWidth, MARGINS[0]), depth / room(this.canvas.clientHeight, MARGINS[1]));
  }

  private toGround([x, y]: Point): Point {
    const { clientWidth, clientHeight } = this.canvas;
    return [this.centre[0] + (x - clientWidth / 2) * this.metresPerPixel, this.centre[1] + (y - clientHeight / 2) * this.metresPerPixel];
  }

  private toScreen({ x, z, width, depth }: Area): [left: number, top: number, width: number, height: number] {
    const [west, north] = this.toGround([0, 0]), scale = 1 / this.metresPerPixel;
    return [scale * (x - width / 2 - west), scale * (z - depth / 2 - north), scale * width, scale * depth];
  }

  private onPointerDown(event: PointerEvent): void {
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
      this.gestures.stroke(this.toGround(from), this.toGround(to), (this.drawing?.brush ?? 0) * this.metresPerPixel);
    } else if (drag && (drag.moved ||= Math.hypot(to[0] - drag.start[0], to[1] - drag.start[1]) > CLICK_TOLERANCE)) {
      this.pan(from[0] - to[0], from[1] - to[1]);
    }
    if (this.drawing?.brush) this.redraw();
  }

  private onPointerUp({ type }: PointerEvent): void {
    const { drag } = this;
    this.drag = undefined;
    if (drag?.painting) this.gestures.endStroke();
    else if (drag && !drag.moved && type === "pointerup") this.gestures.click(this.toGround(drag.start));
  }

  private onKeyDown(event: KeyboardEvent): void {
    const moves: Partial<Record<string, number[]>> = {
      ArrowLeft: [-1, 0, 0], ArrowRight: [1, 0, 0], ArrowUp: [0, -1, 0], ArrowDown: [0, 1, 0], "+": [0, 0, 1], "=": [0, 0, 1], "-": [0, 0, -1],
    };
    const move = moves[event.key];
    if (!move || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.pan(move[0] * KEY_STEP, move[1] * KEY_STEP);
    this.zoom(2 ** move[2]);
  }

  private draw({ scene, ground, relief, topView, mask, brush }: Drawing): void {
    if (this.framed) {
      const area = this.framed === "ground" ? ground ?? scene : scene;
      this.metresPerPixel = this.scaleFor(area) * (area === scene && ground !== scene ? SCENE_MARGIN : 1);
      // Shift the area to the left of the inset, as far as there is room.
      const spare = (this.canvas.clientWidth - area.width / this.metresPerPixel - MARGINS[0]) / 2;
      const overlap = INSET_SHARE * this.canvas.clientWidth - spare;
      this.centre = [area.x + Math.max(Math.min(overlap, spare), 0) * this.metresPerPixel, area.z];
    }
    const { canvas } = this, ratio = Math.min(devicePixelRatio, 2), context = canvas.getContext("2d") as CanvasRenderingContext2D;
    Object.assign(canvas, { width: ratio * canvas.clientWidth, height: ratio * canvas.clientHeight });
    context.scale(ratio, ratio);
    const sheet = this.toScreen(ground ?? scene);
    context.save();
    context.rect(...sheet);
    context.clip();
    context.fillStyle = "#55565a";
    context.fill();
    if (relief) drawRaster(context, relief, ...sheet);
    else if (topView?.image && topView.area && ground) context.drawImage(topView.image, ...this.toScreen(topView.area));
    context.globalAlpha = MASK_OPACITY;
    if (mask && ground) drawRaster(context, mask, ...sheet);
    context.restore();
    this.drawFootprint(context, scene, !ground || contains(ground, scene));
    if (brush && this.pointer) {
      context.beginPath();
      context.arc(...this.pointer, brush / 2, 0, 2 * Math.PI);
      outline(context, "white", 1);
    }
    drawScaleBar(this.scaleBar, this.metresPerPixel);
  }

  private drawFootprint(context: CanvasRenderingContext2D, scene: Area, fits: boolean): void {
    const [left, top, width, height] = this.toScreen(scene), x = left + width / 2, y = top + height / 2;
    const style = getComputedStyle(this.canvas), color = style.getPropertyValue(fits ? "--accent" : "--wrong");
    const small = Math.max(width, height) < MIN_MARKER_SIZE;
    context.beginPath();
    if (small) context.arc(x, y, MIN_MARKER_SIZE, 0, 2 * Math.PI);
    context.rect(left, top, width, height);
    outline(context, color, 2);
    const label = `${formatSize(scene)}${fits ? "" : ", off the terrain"}`, baseline = (small ? y - MIN_MARKER_SIZE : top) - 8;
    Object.assign(context, { font: `600 12px ${style.fontFamily}`, textAlign: "center", lineJoin: "round", lineWidth: 4, strokeStyle: "#000b", fillStyle: color });
    context.strokeText(label, x, baseline);
    context.fillText(label, x, baseline);
  }
}

// Strokes the current path with a dark halo, so that it is visible on any background.
function outline(context: CanvasRenderingContext2D, color: string, width: number): void {
  Object.assign(context, { strokeStyle: "#000b", lineWidth: width + 2 }).stroke();
  Object.assign(context, { strokeStyle: color, lineWidth: width }).stroke();
}
