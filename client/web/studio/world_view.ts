import { TilesRenderer } from "3d-tiles-renderer";
import * as THREE from "three";
import { FirstPersonControls } from "./first_person_controls.js";
import { SKY_RADIUS } from "./lighting.js";
import type { Triple, Viewpoint } from "./world_address.js";
import { WorldLighting } from "./world_lighting.js";

const UP = new THREE.Vector3(0, 1, 0), ROOF_HEIGHT = 9, TARGET_DISTANCE = 20; // In metres.
// The cache of decoded tiles evicts down to the first, and stops loading at the second.
const MIN_CACHE_BYTES = 0.25 * 2 ** 30, MAX_CACHE_BYTES = 2 ** 30;
const RETRY_MS = 1000;

/** What the viewer is doing. */
export interface Loading {
  /** From 0 to 1. */
  progress: number;
  /** Whether the server cannot be reached, so that tiles are being asked for again. */
  isRetrying: boolean;
  /** The number of tiles that the server has refused. */
  failed: number;
}

/** Draws a world's tiles, with +Y up. */
export class WorldView {
  readonly camera = new THREE.PerspectiveCamera(55, 1, 0.1, 2 * SKY_RADIUS);
  readonly controls: FirstPersonControls;
  private tiles?: TilesRenderer;
  private readonly renderer: THREE.WebGLRenderer;
  private readonly scene = new THREE.Scene();
  private readonly lighting = new WorldLighting(this.scene);
  private readonly lastCameraMatrix = new THREE.Matrix4(); // The camera's matrix at the last render.
  private nextRenderTime = 0;
  private nextUpdateTime = 0;
  private retrying = 0;
  private failed = 0;

  constructor(canvas: HTMLCanvasElement, onFrame: (loading: Loading) => void) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, logarithmicDepthBuffer: true });
    this.renderer.toneMapping = THREE.CustomToneMapping;
    this.renderer.shadowMap.enabled = true;
    this.controls = new FirstPersonControls(this.camera, canvas, () => this.tiles?.group, () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
    let last = 0;
    this.renderer.setAnimationLoop((now) => {
      this.controls.update(Math.min(now - last, 100) / 1000);
      last = now;
      if (!this.tiles || now < this.nextUpdateTime) return;
      const progress = this.updateAndRender(this.tiles);
      this.nextUpdateTime = progress < 1 ? now + 100 : Infinity;
      this.controls.settle(progress === 1);
      onFrame({ progress, isRetrying: this.retrying > 0, failed: this.failed });
    });
  }

  open(url: string, headers: Record<string, string>): void {
    this.tiles?.group.removeFromParent();
    this.tiles?.dispose();
    this.failed = 0;
    const tiles = this.tiles = Object.assign(new TilesRenderer(url), { fetchOptions: { headers } });
    Object.assign(tiles.lruCache, { minBytesSize: MIN_CACHE_BYTES, maxBytesSize: MAX_CACHE_BYTES });
    tiles.registerPlugin({ name: "retry", fetchData: (address: string, options: RequestInit) => this.fetchWithRetry(address, options) });
    tiles.addEventListener("load-root-tileset", ({ tileset: { root } }) => {
      // Undo the tileset's placement on Earth, if any, and rotate it into the world's own Y-up
      // frame.
      if (root.transform) tiles.group.applyMatrix4(new THREE.Matrix4().fromArray(root.transform).invert());
      tiles.group.applyMatrix4(new THREE.Matrix4().makeRotationX(-Math.PI / 2));
      this.redraw();
    });
    tiles.setCamera(this.camera);
    tiles.addEventListener("needs-update", () => this.redraw());
    tiles.addEventListener("tiles-load-end", () => this.redraw());
    tiles.addEventListener("load-error", () => {
      ++this.failed;
      this.redraw();
    });
    tiles.addEventListener("load-model", ({ scene }) => scene.traverse((part) => {
      if (!(part instanceof THREE.Mesh)) return;
      const material = part.material as THREE.MeshStandardMaterial;
      part.castShadow = part.receiveShadow = true;
      material.shadowSide = THREE.DoubleSide;
      for (const map of [material.map, material.normalMap]) if (map) map.anisotropy = 8;
      // Plants and stones do not block the way.
      if (part instanceof THREE.InstancedMesh) part.raycast = () => undefined;
    }));
    this.scene.add(tiles.group);
    this.redraw();
  }

  /** Asks again for the tiles that the server has refused. */
  retry(): void {
    this.failed = 0;
    this.tiles?.resetFailedTiles();
    this.redraw();
  }

  get viewpoint(): Viewpoint {
    const target = this.camera.getWorldDirection(new THREE.Vector3()).multiplyScalar(TARGET_DISTANCE).add(this.camera.position);
    return { eye: this.camera.position.toArray() as Triple, target: target.toArray() as Triple, isWalking: this.controls.isWalking };
  }

  set viewpoint({ eye, target, isWalking }: Viewpoint) {
    this.camera.position.fromArray(eye);
    this.camera.lookAt(new THREE.Vector3().fromArray(target));
    this.controls.place(isWalking);
    this.redraw();
  }

  redraw(): void {
    this.nextUpdateTime = 0;
  }

  // 3d-tiles-renderer never asks twice, so a restart of the server would leave holes.
  private async fetchWithRetry(url: string, options: RequestInit): Promise<Response> {
    for (;;) {
      try {
        const response = await fetch(url, options);
        // The body is read here, since the connection may break within it.
        if (![429, 502, 503].includes(response.status)) return new Response(await response.arrayBuffer(), response);
      } catch (error) {
        if (options.signal?.aborted) throw error;
      }
      ++this.retrying;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      --this.retrying;
    }
  }

  // Updates the tiles and renders, and returns the progress. While tiles load and the camera is still,
  // rendering is throttled to leave time for loading.
  private updateAndRender(tiles: TilesRenderer): number {
    const { clientWidth, clientHeight, width, height } = this.renderer.domElement;
    const resized = width !== clientWidth || height !== clientHeight;
    if (resized) this.renderer.setSize(clientWidth, clientHeight, false);
    this.camera.aspect = clientWidth / clientHeight;
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
    tiles.group.updateMatrixWorld();
    tiles.setResolutionFromRenderer(this.camera, this.renderer);
    tiles.update();
    const progress = tiles.visibleTiles.size === 0 && this.failed === 0 ? 0 : tiles.loadProgress;
    if (progress < 1 && !resized && this.lastCameraMatrix.equals(this.camera.matrixWorld) && performance.now() < this.nextRenderTime) return progress;
    const { position } = this.camera;
    this.lighting.follow(this.camera, Math.min(this.controls.distance(position), Math.abs(position.y)), this.controls.distance(position, UP) < ROOF_HEIGHT);
    this.renderer.render(this.scene, this.camera);
    this.lastCameraMatrix.copy(this.camera.matrixWorld);
    const began = performance.now();
    this.nextRenderTime = Infinity;
    requestAnimationFrame(() => requestAnimationFrame(() => (this.nextRenderTime = began + 6 * (performance.now() - began))));
    return progress;
  }
}
