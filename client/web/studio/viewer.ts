import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { blank } from "./grey.js";
import { surroundings, viewOfBox, type View } from "./lighting.js";
import type { Picture } from "./pictures.js";
import { drawScaleBar } from "./scale_bar.js";

const PREVIEW_ASPECT = 1.5; // A view is framed for a picture this wide.
const INSIDE_REACH = 1; // In metres. A camera that walks turns about a point this near.
const ARMS_LENGTH = 1.2, STANDING_BACK = 1 / 40; // In metres, and in sizes of the scene: where walking up ends.
const FURTHEST_STOP = 5; // In metres.
const KEY_TURN = 0.12; // In radians.
const ABOVE_SIDE = 1024; // In pixels.

// The tone curve of preview.png.
THREE.ShaderChunk.tonemapping_pars_fragment = "vec3 CustomToneMapping(vec3 v) { return v * (1.0 + v) / (1.0 + v + v * v); }";

function meshesOf(root: THREE.Object3D): THREE.Mesh<THREE.BufferGeometry, THREE.MeshStandardMaterial>[] {
  return root.getObjectsByProperty("isMesh", true) as ReturnType<typeof meshesOf>;
}

function mapsOf({ map, normalMap, roughnessMap }: THREE.MeshStandardMaterial): THREE.Texture[] {
  return [map, normalMap, roughnessMap].filter((texture) => texture instanceof THREE.Texture);
}

function dispose(scene: THREE.Scene): void {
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
  private view?: View; // Of the latest finished model.
  private above?: Picture; // Of this model.
  private box = new THREE.Box3();
  private steered = false;
  private walking = false;
  private wireframe = false;
  private frame = 0;
  private latest = 0;
  private onDrawn?: (canvas: HTMLCanvasElement) => void;

  constructor(private readonly canvas: HTMLCanvasElement, private readonly scaleBar: HTMLElement) {
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
    this.renderer.toneMapping = THREE.CustomToneMapping;
    Object.assign(this.renderer.shadowMap, { enabled: true, autoUpdate: false });
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.addEventListener("change", () => this.redraw());
    this.controls.addEventListener("start", () => (this.steered = true));
    canvas.addEventListener("keydown", (event) => this.steer(event));
    canvas.addEventListener("wheel", (event) => this.walking && this.approach(Math.sign(-event.deltaY)), { passive: true });
    canvas.addEventListener("dblclick", ({ offsetX, offsetY }) =>
      this.walkUp((2 * offsetX) / canvas.clientWidth - 1, 1 - (2 * offsetY) / canvas.clientHeight));
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  /** Lets the next model choose the camera and the light. */
  forgetView(): void {
    this.view = undefined;
    this.steered = false;
  }

  async show(glb: Uint8Array): Promise<void> {
    const turn = ++this.latest;
    const { scene: model } = await this.loader.parseAsync(new Uint8Array(glb).buffer, "");
    if (turn !== this.latest) return;
    const view = model.userData.view as View | undefined;
    if (view && view.inside !== (this.view?.inside ?? false)) this.steered = false;
    this.view = view ?? this.view;
    this.box.setFromObject(model);
    for (const mesh of meshesOf(model)) {
      mesh.receiveShadow = true;
      mesh.castShadow = !mesh.material.transparent;
      mesh.material.shadowSide = THREE.FrontSide;
      for (const map of mapsOf(mesh.material)) map.anisotropy = 8;
    }
    dispose(this.scene);
    this.model = model;
    this.above = this.onDrawn = undefined;
    this.scene = surroundings(this.view ?? viewOfBox(this.box), this.box).add(model);
    this.setWireframe(this.wireframe);
    if (!this.steered) this.resetCamera();
  }

  /** Lends the canvas while it holds this model's next frame. Another model calls that off. */
  onceDrawn(use: (canvas: HTMLCanvasElement) => void): void {
    this.onDrawn = use;
    this.redraw();
  }

  setWireframe(on: boolean): void {
    this.wireframe = on;
    for (const { material } of this.model ? meshesOf(this.model) : []) material.wireframe = on;
    this.renderer.shadowMap.needsUpdate = true;
    this.redraw();
  }

  resetCamera(): void {
    const view = this.view ?? viewOfBox(this.box);
    this.stand(new THREE.Vector3(...view.eye), new THREE.Vector3(...view.target), view.inside);
    this.steered = false;
  }

  /** The model from straight above, north up. Undefined unless it is a finished one. */
  fromAbove(): Picture | undefined {
    if (!this.view || !this.model?.userData.view) return undefined;
    if (this.above) return this.above;
    const size = this.box.getSize(new THREE.Vector3()), { x, z } = this.box.getCenter(new THREE.Vector3()), reach = size.length();
    const camera = new THREE.OrthographicCamera(-size.x / 2, size.x / 2, size.z / 2, -size.z / 2, 0, 2 * reach);
    camera.position.set(x, this.view.inside ? this.view.eye[1] : this.box.max.y + reach / 100, z); // A cave is cut at eye level.
    camera.rotateX(-Math.PI / 2);
    const [width, height] = [size.x, size.z].map((side) => Math.ceil((ABOVE_SIDE * side) / Math.max(size.x, size.z)) || 1);
    const pen = blank(width, height);
    this.renderer.setDrawingBufferSize(width, height, 1);
    this.renderer.render(this.scene, camera);
    pen.drawImage(this.canvas, 0, 0);
    this.redraw();
    return (this.above = { area: { x, z, width: size.x, depth: size.z }, image: pen.canvas });
  }

  /** Goes to the rock at a point of the canvas, from -1 to 1 each way, and walks from there. */
  walkUp(x = 0, y = 0): void {
    const caster = new THREE.Raycaster();
    caster.setFromCamera(new THREE.Vector2(x, y), this.camera);
    const hit = this.model && caster.intersectObject(this.model).at(0);
    if (!hit) return;
    const size = this.box.min.distanceTo(this.box.max);
    const stop = Math.min(THREE.MathUtils.clamp(STANDING_BACK * size, ARMS_LENGTH, FURTHEST_STOP), size / 4, hit.distance);
    this.stand(caster.ray.at(hit.distance - stop, new THREE.Vector3()), hit.point, true);
    this.steered = true;
  }

  private stand(eye: THREE.Vector3, target: THREE.Vector3, walking: boolean): void {
    this.walking = walking;
    this.camera.position.copy(eye);
    this.controls.target.copy(target);
    const reach = Math.min(INSIDE_REACH, this.box.min.distanceTo(this.box.max) / 8);
    if (walking) this.controls.target.sub(eye).setLength(reach).add(eye);
    Object.assign(this.controls, { enableZoom: !walking, rotateSpeed: walking ? -0.4 : 1, zoomToCursor: true });
    this.controls.update();
    this.redraw();
  }

  // The camera walks, or else closes in on its target.
  private approach(steps: number): void {
    const way = this.controls.target.clone().sub(this.camera.position).multiplyScalar(steps * (this.walking ? 0.3 : 0.12));
    this.camera.position.add(way);
    if (this.walking) this.controls.target.add(way);
    this.steered = true;
    this.controls.update();
  }

  private steer(event: KeyboardEvent): void {
    const moves: Partial<Record<string, number[]>> = {
      ArrowLeft: [1, 0, 0], ArrowRight: [-1, 0, 0], ArrowUp: [0, 1, 0], ArrowDown: [0, -1, 0], "+": [0, 0, 1], "=": [0, 0, 1], "-": [0, 0, -1],
    };
    const move = moves[event.key];
    if (!move || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.controls.rotateLeft(move[0] * KEY_TURN);
    this.controls.rotateUp(move[1] * KEY_TURN);
    this.approach(move[2]);
  }

  private redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (this.model) this.draw();
    });
  }

  private draw(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const size = this.box.min.distanceTo(this.box.max), distance = this.controls.getDistance();
    const aspect = width / height;
    const slope = Math.tan(THREE.MathUtils.degToRad((this.view?.field_of_view ?? 35) / 2)) * Math.max(PREVIEW_ASPECT / aspect, 1);
    Object.assign(this.camera, { aspect, fov: THREE.MathUtils.radToDeg(2 * Math.atan(slope)), near: distance / 30, far: 100 * size + distance });
    this.camera.updateProjectionMatrix();
    this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
    this.renderer.render(this.scene, this.camera);
    this.onDrawn?.(this.canvas);
    this.onDrawn = undefined;
    // It holds at the depth of what the view looks at.
    const depth = this.view?.inside ? new THREE.Vector3(...this.view.target).distanceTo(new THREE.Vector3(...this.view.eye)) : distance;
    drawScaleBar(this.scaleBar, (2 * slope * depth) / height);
  }
}
