import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { createContext2d } from "./grey.js";
import { BACKDROP, createEnvironment, exposureOf, SKY_RADIUS, viewOfBox, type View } from "./lighting.js";
import type { Picture } from "./pictures.js";
import { drawScaleBar } from "./scale_bar.js";
import { thinInstances } from "./scatter.js";

const PREVIEW_ASPECT = 1.5; // Views are framed for this aspect ratio.
const WALK_PIVOT_DISTANCE = 1; // In metres. A walking camera orbits a point this close.
// How far from the rock `walkUp` stops: at least this many metres, or this fraction of the scene's
// size.
const MIN_STOP_DISTANCE = 1.2, STOP_FRACTION = 1 / 40;
const MAX_STOP_DISTANCE = 5; // In metres.
const WINDOW_REACH = 1.1; // Of a finer window from its middle, in those distances.
const WINDOW_OVERLAP = 0.01; // The model reaches this fraction of the side into it.
const SEARCH_RAYS = 24, GOLDEN_ANGLE = 2.4; // The angle is in radians.
const KEY_TURN = 0.12; // In radians.
const TOP_VIEW_SIDE = 1024; // In pixels.

const MAX_SCATTER_TRIANGLES = 4e6;

function meshesOf(root: THREE.Object3D): THREE.Mesh<THREE.BufferGeometry, THREE.MeshStandardMaterial>[] {
  return root.getObjectsByProperty("isMesh", true) as ReturnType<typeof meshesOf>;
}

function mapsOf({ map, normalMap, roughnessMap }: THREE.MeshStandardMaterial): THREE.Texture[] {
  return [map, normalMap, roughnessMap].filter((texture) => texture instanceof THREE.Texture);
}

function prepare(model: THREE.Object3D): void {
  for (const mesh of meshesOf(model)) {
    mesh.receiveShadow = true;
    mesh.castShadow = !mesh.material.transparent;
    mesh.material.shadowSide = mesh.material.side;
    for (const map of mapsOf(mesh.material)) map.anisotropy = 8;
  }
}

// The six planes of a box, which face outward.
function planesOf({ min, max }: THREE.Box3): THREE.Plane[] {
  return [0, 1, 2].flatMap((axis) => {
    const normal = new THREE.Vector3().setComponent(axis, 1);
    return [new THREE.Plane(normal, -max.getComponent(axis)), new THREE.Plane(normal.clone().negate(), min.getComponent(axis))];
  });
}

function dispose(scene: THREE.Object3D): void {
  for (const { geometry, material } of meshesOf(scene)) {
    geometry.dispose();
    for (const map of mapsOf(material)) map.dispose();
    material.dispose();
  }
  for (const light of scene.getObjectsByProperty("isLight", true)) (light as THREE.Light).dispose();
}

/** Shows one GLB at a time, and draws only when something has changed. */
export class Viewer {
  private readonly renderer: THREE.WebGLRenderer;
  private readonly camera = new THREE.PerspectiveCamera();
  private readonly controls: OrbitControls;
  private readonly loader = new GLTFLoader().setMeshoptDecoder(MeshoptDecoder);
  private scene = new THREE.Scene();
  private model?: THREE.Object3D;
  private closeUp?: THREE.Object3D; // A finer window, which replaces that part of the model.
  private view?: View; // From the latest finished model.
  private topView?: Picture; // Cached for the current model.
  private box = new THREE.Box3();
  private userMovedCamera = false;
  private walking = false;
  private wireframe = false;
  private frame = 0;
  private latestRequest = 0;
  private onDrawn?: (canvas: HTMLCanvasElement) => void;
  /** Called with the box around the rock that the camera has walked up to. */
  onWalkUp?: (window: THREE.Box3) => void;

  constructor(private readonly canvas: HTMLCanvasElement, private readonly scaleBar: HTMLElement) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, logarithmicDepthBuffer: true });
    this.renderer.localClippingEnabled = true;
    this.renderer.toneMapping = THREE.CustomToneMapping;
    Object.assign(this.renderer.shadowMap, { enabled: true, autoUpdate: false });
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener("change", () => this.redraw());
    this.controls.addEventListener("start", () => (this.userMovedCamera = true));
    canvas.addEventListener("keydown", (event) => this.onKeyDown(event));
    canvas.addEventListener("wheel", (event) => this.walking && this.dolly(Math.sign(-event.deltaY)), { passive: true });
    canvas.addEventListener("dblclick", ({ offsetX, offsetY }) =>
      this.walkUp((2 * offsetX) / canvas.clientWidth - 1, 1 - (2 * offsetY) / canvas.clientHeight));
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** Lets the next model choose the camera and the light. */
  forgetView(): void {
    this.view = undefined;
    this.userMovedCamera = false;
  }

  async show(glb: Uint8Array): Promise<void> {
    const request = ++this.latestRequest;
    const { scene: model } = await this.loader.parseAsync(new Uint8Array(glb).buffer, "");
    if (request !== this.latestRequest) return;
    const view = model.userData.view as View | undefined;
    if (view && view.inside !== (this.view?.inside ?? false)) this.userMovedCamera = false;
    this.view = view ?? this.view;
    this.renderer.toneMappingExposure = this.view ? exposureOf(this.view) : 1;
    this.box.setFromObject(model);
    prepare(model);
    dispose(this.scene);
    this.model = model;
    this.topView = this.onDrawn = this.closeUp = undefined;
    this.scene = createEnvironment(this.view ?? viewOfBox(this.box), this.box).add(model);
    this.setWireframe(this.wireframe);
    if (!this.userMovedCamera) this.resetCamera();
  }

  /** Adds surroundings.glb or scatter.glb to the current model. */
  async showSetting(glb: Uint8Array, signal: AbortSignal): Promise<void> {
    const request = this.latestRequest;
    const { scene: setting } = await this.loader.parseAsync(new Uint8Array(glb).buffer, "");
    if (request !== this.latestRequest || signal.aborted) return;
    prepare(setting);
    thinInstances(setting, this.camera.position, MAX_SCATTER_TRIANGLES);
    const backdrop = this.scene.getObjectByName(BACKDROP);
    if (backdrop && setting.getObjectByName("ground")) backdrop.visible = false;
    this.scene.add(setting);
    this.renderer.shadowMap.needsUpdate = true;
    this.redraw();
  }

  /** Shows a finer mesh of `window` in place of that part of the model. */
  async showCloseUp(glb: Uint8Array, window: THREE.Box3): Promise<void> {
    const request = this.latestRequest;
    const { scene: closeUp } = await this.loader.parseAsync(new Uint8Array(glb).buffer, "");
    if (request !== this.latestRequest || !this.model) return;
    if (this.closeUp) dispose(this.closeUp.removeFromParent());
    prepare(closeUp);
    this.scene.add((this.closeUp = closeUp));
    const hole = window.clone().expandByScalar(-WINDOW_OVERLAP * (window.max.x - window.min.x));
    for (const { material } of meshesOf(this.model))
      Object.assign(material, { clippingPlanes: planesOf(hole), clipIntersection: true, clipShadows: true });
    this.setWireframe(this.wireframe);
  }

  /**
   * Calls `use` with the canvas right after this model's next frame is drawn. Showing another model
   * cancels the call.
   */
  afterNextFrame(use: (canvas: HTMLCanvasElement) => void): void {
    this.onDrawn = use;
    this.redraw();
  }

  setWireframe(on: boolean): void {
    this.wireframe = on;
    for (const { material } of [this.model, this.closeUp].flatMap((root) => (root ? meshesOf(root) : []))) material.wireframe = on;
    this.renderer.shadowMap.needsUpdate = true;
    this.redraw();
  }

  resetCamera(): void {
    const view = this.view ?? viewOfBox(this.box);
    this.placeCamera(new THREE.Vector3(...view.eye), new THREE.Vector3(...view.target), view.inside);
    this.userMovedCamera = false;
  }

  /**
   * Renders the model from directly above, with north up. Returns undefined unless it is a finished
   * model.
   */
  renderTopView(): Picture | undefined {
    if (!this.view || !this.model?.userData.view) return undefined;
    if (this.topView) return this.topView;
    const size = this.box.getSize(new THREE.Vector3()), { x, z } = this.box.getCenter(new THREE.Vector3()), reach = size.length();
    const camera = new THREE.OrthographicCamera(-size.x / 2, size.x / 2, size.z / 2, -size.z / 2, 0, 2 * reach);
    camera.position.set(x, this.view.inside ? this.view.eye[1] : this.box.max.y + reach / 100, z); // A cave is cut at eye level.
    camera.rotateX(-Math.PI / 2);
    const [width, height] = [size.x, size.z].map((side) => Math.ceil((TOP_VIEW_SIDE * side) / Math.max(size.x, size.z)) || 1);
    const context = createContext2d(width, height);
    this.renderer.setDrawingBufferSize(width, height, 1);
    this.renderer.render(this.scene, camera);
    context.drawImage(this.canvas, 0, 0);
    this.redraw();
    return (this.topView = { area: { x, z, width: size.x, depth: size.z }, image: context.canvas });
  }

  /**
   * Moves the camera up to the rock at a point in normalized device coordinates (-1 to 1), and
   * switches to walking.
   */
  walkUp(x = 0, y = 0): void {
    const caster = new THREE.Raycaster();
    let hit: THREE.Intersection | undefined;
    // If that point shows the sky or the surroundings, a spiral search finds the nearest rock.
    for (let i = 0; this.model && !hit && i < SEARCH_RAYS; i++) {
      const radius = Math.sqrt(i / SEARCH_RAYS), angle = GOLDEN_ANGLE * i;
      caster.setFromCamera(new THREE.Vector2(x + radius * Math.sin(angle), y + radius * Math.cos(angle)), this.camera);
      hit = caster.intersectObject(this.model).at(0);
    }
    if (!hit) return;
    const size = this.box.min.distanceTo(this.box.max);
    const stop = Math.min(THREE.MathUtils.clamp(STOP_FRACTION * size, MIN_STOP_DISTANCE, MAX_STOP_DISTANCE), size / 4, hit.distance);
    this.placeCamera(caster.ray.at(hit.distance - stop, new THREE.Vector3()), hit.point, true);
    this.userMovedCamera = true;
    this.onWalkUp?.(new THREE.Box3(hit.point.clone(), hit.point.clone()).expandByScalar(WINDOW_REACH * stop));
  }

  private placeCamera(eye: THREE.Vector3, target: THREE.Vector3, walking: boolean): void {
    this.walking = walking;
    this.camera.position.copy(eye);
    this.controls.target.copy(target);
    const reach = Math.min(WALK_PIVOT_DISTANCE, this.box.min.distanceTo(this.box.max) / 8);
    if (walking) this.controls.target.sub(eye).setLength(reach).add(eye);
    Object.assign(this.controls, { enableZoom: !walking, rotateSpeed: walking ? -0.4 : 1, zoomToCursor: true });
    this.controls.update();
    this.redraw();
  }

  // Moves the camera forward when walking, and otherwise dollies it towards its target.
  private dolly(steps: number): void {
    const offset = this.controls.target.clone().sub(this.camera.position).multiplyScalar(steps * (this.walking ? 0.3 : 0.12));
    this.camera.position.add(offset);
    if (this.walking) this.controls.target.add(offset);
    this.userMovedCamera = true;
    this.controls.update();
  }

  private onKeyDown(event: KeyboardEvent): void {
    const moves: Partial<Record<string, number[]>> = {
      ArrowLeft: [1, 0, 0], ArrowRight: [-1, 0, 0], ArrowUp: [0, 1, 0], ArrowDown: [0, -1, 0], "+": [0, 0, 1], "=": [0, 0, 1], "-": [0, 0, -1],
    };
    const move = moves[event.key];
    if (!move || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.controls.rotateLeft(move[0] * KEY_TURN);
    this.controls.rotateUp(move[1] * KEY_TURN);
    this.dolly(move[2]);
  }

  private redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.model) this.draw();
    });
  }

  private draw(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const distance = this.controls.getDistance();
    const aspect = width / height;
    const slope = Math.tan(THREE.MathUtils.degToRad((this.view?.field_of_view ?? 35) / 2)) * Math.max(PREVIEW_ASPECT / aspect, 1);
    Object.assign(this.camera, { aspect, fov: THREE.MathUtils.radToDeg(2 * Math.atan(slope)), near: distance / 30, far: 2 * SKY_RADIUS + distance });
    this.camera.updateProjectionMatrix();
    this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
    this.renderer.render(this.scene, this.camera);
    this.onDrawn?.(this.canvas);
    this.onDrawn = undefined;
    // The scale bar is accurate at the depth of the camera's target.
    const depth = this.view?.inside ? new THREE.Vector3(...this.view.target).distanceTo(new THREE.Vector3(...this.view.eye)) : distance;
    drawScaleBar(this.scaleBar, (2 * slope * depth) / height);
  }
}
