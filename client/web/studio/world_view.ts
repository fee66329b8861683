import { TilesRenderer } from "3d-tiles-renderer";
import * as THREE from "three";
import { Traveller } from "./traveller.js";

const HAZE = new THREE.Color(0.62, 0.74, 0.92), TO_SUN = new THREE.Vector3(-0.62, 0.6, 0.3).normalize();
const SHADOW_REACH = 70; // In metres around the eye.

/** Draws a world's tiles, with +Y up. */
export class WorldView {
  readonly camera = new THREE.PerspectiveCamera(55, 1, 0.1, 200_000);
  readonly traveller: Traveller;
  tiles?: TilesRenderer;
  private readonly renderer: THREE.WebGLRenderer;
  private readonly scene = new THREE.Scene();
  private readonly sun = new THREE.DirectionalLight(new THREE.Color(1, 0.92, 0.8), 6.5);
  private readonly drawn = new THREE.Matrix4(); // The camera of the last picture.
  private due = 0;
  private nextLook = 0;

  /** `onFrame` is told whether tiles are still coming. */
  constructor(canvas: HTMLCanvasElement, onFrame: (loading: boolean) => void) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, logarithmicDepthBuffer: true });
    this.renderer.toneMapping = THREE.NeutralToneMapping;
    this.renderer.shadowMap.enabled = this.sun.castShadow = true;
    this.sun.shadow.mapSize.setScalar(2048);
    Object.assign(this.sun.shadow, { normalBias: 0.12, bias: -1e-4 });
    Object.assign(this.sun.shadow.camera, { left: -SHADOW_REACH, right: SHADOW_REACH, top: SHADOW_REACH, bottom: -SHADOW_REACH, far: 600 });
    Object.assign(this.scene, { background: HAZE, fog: new THREE.FogExp2(HAZE, 2.2e-5) });
    this.scene.add(this.sun, this.sun.target, new THREE.HemisphereLight(HAZE, new THREE.Color(0.4, 0.32, 0.25), 2.8));
    this.traveller = new Traveller(this.camera, canvas, () => this.redraw());
    new ResizeObserver(() => this.redraw()).observe(canvas);
    let last = 0;
    this.renderer.setAnimationLoop((now) => {
      if (this.tiles) this.traveller.advance(this.tiles.group, Math.min(now - last, 100) / 1000);
      last = now;
      if (!this.tiles || now < this.nextLook) return;
      const loading = this.refine(this.tiles);
      this.nextLook = loading ? now + 100 : Infinity;
      onFrame(loading);
    });
  }

  open(url: string, headers: Record<string, string>): void {
    this.tiles?.group.removeFromParent();
    this.tiles?.dispose();
    const tiles = this.tiles = Object.assign(new TilesRenderer(url), { fetchOptions: { headers } });
    tiles.addEventListener("load-root-tileset", ({ tileset: { root } }) => {
      // Off the Earth, if it lies there, and into the world's own frame.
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

  look(eye: number[], target: number[]): void {
    this.camera.position.fromArray(eye);
    this.camera.lookAt(new THREE.Vector3().fromArray(target));
    this.redraw();
  }

  redraw(): void {
    this.nextLook = 0;
  }

  // While only tiles arrive, it draws seldom, and leaves the time to them.
  private refine(tiles: TilesRenderer): boolean {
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
    if (loading && !resized && this.drawn.equals(this.camera.matrixWorld) && performance.now() < this.due) return true;
    this.renderer.render(this.scene, this.camera);
    this.drawn.copy(this.camera.matrixWorld);
    const began = performance.now();
    this.due = Infinity;
    requestAnimationFrame(() => requestAnimationFrame(() => (this.due = began + 6 * (performance.now() - began))));
    return loading;
  }
}
