import * as THREE from "three";

const EYE = 1.7, STEP_UP = 0.8, WALK = 3; // Metres, and metres a second.
const DOWN = new THREE.Vector3(0, -1, 0);

/** Moves a camera by the keys and the pointer: in flight, or on foot. */
export class Traveller {
  walks = false;
  private readonly held = new Set<string>();
  private readonly ray = Object.assign(new THREE.Raycaster(), { firstHitOnly: true });

  constructor(private readonly camera: THREE.Camera, canvas: HTMLElement, private readonly onMove: () => void) {
    camera.rotation.order = "YXZ";
    canvas.onkeydown = ({ code }) => this.held.add(code);
    canvas.onkeyup = ({ code }) => this.held.delete(code);
    canvas.onblur = () => this.held.clear();
    canvas.onpointerdown = ({ pointerId }) => canvas.setPointerCapture(pointerId);
    canvas.onpointermove = ({ buttons, movementX, movementY }) => {
      if (!buttons) return;
      camera.rotation.y += movementX / 400;
      camera.rotation.x = THREE.MathUtils.clamp(camera.rotation.x + movementY / 400, -1.55, 1.55);
      onMove();
    };
  }

  /** How far the first surface lies from `from`. */
  distance(world: THREE.Object3D, from: THREE.Vector3, direction = DOWN): number {
    this.ray.set(from, direction);
    return this.ray.intersectObject(world)[0]?.distance ?? Infinity;
  }

  /** A flight is the faster the higher it is, and no step goes through rock. */
  advance(world: THREE.Object3D, seconds: number): void {
    const axis = (more: string, less: string): number => Number(this.held.has(more)) - Number(this.held.has(less));
    const way = new THREE.Vector3(axis("KeyD", "KeyA"), 0, axis("KeyS", "KeyW")).applyQuaternion(this.camera.quaternion);
    way.y = this.walks ? 0 : way.y + axis("KeyE", "KeyQ");
    if (way.lengthSq() === 0) return;
    const { position } = this.camera, height = Math.min(this.distance(world, position), 3000);
    const length = seconds * (this.walks ? WALK : Math.max(height, WALK)) * (this.held.has("ShiftLeft") ? 4 : 1);
    if (this.distance(world, position, way.normalize()) > length + 0.3) position.addScaledVector(way, length);
    if (this.walks) this.land(world);
    this.onMove();
  }

  land(world: THREE.Object3D): void {
    const drop = this.distance(world, this.camera.position);
    if (Number.isFinite(drop)) this.camera.position.y += Math.min(EYE - drop, STEP_UP);
  }
}
