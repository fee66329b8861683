import { TilesRenderer } from "3d-tiles-renderer";
import * as THREE from "three";
import { FirstPersonControls } from "./first_person_controls.js";

const HAZE = new THREE.Color(0.62, 0.74, 0.92), TO_SUN = new THREE.Vector3(-0.62, 0.6, 0.3).normalize();
const SHADOW_RADIUS = 70; // In metres around the eye.

/** Draws a world's tiles, with +Y up. */
export class WorldView {
  readonly camera = new THREE.PerspectiveCamera(55, 1, 0.1, 200_000);
  readonly controls: FirstPersonControls;
  tiles?: TilesRenderer;
  private readonly renderer: THREE.WebGLRenderer;
  private readonly scene = new THREE.Scene();
  private readonly sun = new THREE.DirectionalLight(new THREE.Color(1, 0.92, 0.8), 6.5);
  private readonly lastCameraMatrix = new THREE.Matrix4(); // The camera's matrix at the last render.
  private nextRenderTime = 0;
  private nextUpdateTime = 0;

  /** `onFrame` receives whether tiles are still loading. */
  constructor(canvas: HTMLCanvasElement, onFrame: (loading: boolean) => void) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, logarithmicDepthBuffer: true });
    this.renderer.toneMapping = THREE.NeutralToneMapping;
    this.renderer.shadowMap.enabled = this.sun.castShadow = true;
    this.sun.shadow.mapSize.setScalar(2048);
    Object.assign(this.sun.shadow, { normalBias: 0.12, bias: -1e-4 });
    Object.assign(this.sun.shadow.camera, { left: -SHADOW_RADIUS, right: SHADOW_RADIUS, top: SHADOW_RADIUS, bottom: -SHADOW_RADIUS, far: 600 });
    Object.assign(this.scene, { background: HAZE, fog: new THREE.FogExp2(HAZE, 2.2e-5) });
    this.scene.add(this.sun, this.sun.target, new THREE.HemisphereLight(HAZE, new THREE.Color(0.4, 0.32, 0.25), 2.8));
    this.controls = new FirstPersonControls(this.camera, canvas, () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
    let last = 0;
    this.renderer.setAnimationLoop((now) => {
      if (this.tiles) this.controls.update(this.tiles.group, Math.min(now - last, 100) / 1000);
      last = now;
      if (!this.tiles || now < this.nextUpdateTime) return;
      const loading = this.updateAndRender(this.tiles);
      this.nextUpdateTime = loading ? now + 100 : Infinity;
      onFrame(loading);
    });
  }

  open(url: string, headers: Record<string, string>): void {
    this.tiles?.group.removeFromParent();
    this.tiles?.dispose();
    const tiles = this.tiles = Object.assign(new TilesRenderer(url), { fetchOptions: { headers } });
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
    tiles.addEventListener("load-model", ({ scene }) => scene.traverse((part) => {
      if (!(part instanceof THREE.Mesh)) return;
      const material = part.material as THREE.MeshStandardMaterial;
      part.castShadow = part.receiveShadow = true;
      material.shadowSide = THREE.DoubleSide;
      for (const map of [material.map, material.normalMap]) if (map) map.anisotropy = 8;
    }));
    this.scene.add(tiles.group);
    this.redraw();
  }

  setView(eye: number[], target: number[]): void {
    this.camera.position.fromArray(eye);
    this.camera.lookAt(new THREE.Vector3().fromArray(target));
    this.redraw();
  }

  redraw(): void {
    this.nextUpdateTime = 0;
  }

  // Updates the tiles and renders. While tiles load and the camera is still, rendering is throttled
  // to leave time for loading.
  private updateAndRender(tiles: TilesRenderer): boolean {
    const { clientWidth, clientHeight, width, height } = this.renderer.domElement;
    const resized = width !== clientWidth || height !== clientHeight;
    if (resized) this.renderer.setSize(clientWidth, clientHeight, false);
    this.camera.aspect = clientWidth / clientHeight;
    this.camera.updateProjectionMatrix();
    this.camera.updateMatrixWorld();
    this.sun.target.position.copy(this.camera.position);
    this.sun.position.copy(this.camera.position).addScaledVector(TO_SUN, 300);
    tiles.group.updateMatrixWorld();
    tiles.setResolutionFromRenderer(this.camera, this.renderer);
    tiles.update();
    const loading = tiles.loadProgress < 1 || tiles.visibleTiles.size === 0;
    if (loading && !resized && this.lastCameraMatrix.equals(this.camera.matrixWorld) && performance.now() < this.nextRenderTime) return true;
    this.renderer.render(this.scene, this.camera);
    this.lastCameraMatrix.copy(this.camera.matrixWorld);
    const began = performance.now();
    this.nextRenderTime = Infinity;
    requestAnimationFrame(() => requestAnimationFrame(() => (this.nextRenderTime = began + 6 * (performance.now() - began))));
    return loading;
  }
}
