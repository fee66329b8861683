import * as THREE from "three";

const EYE_HEIGHT = 1.7, MAX_STEP_UP = 0.8, WALK_SPEED = 3; // In metres, metres, and metres per second.
const DOWN = new THREE.Vector3(0, -1, 0);

/** First-person camera controls for flying or walking, with the keyboard and the pointer. */
export class FirstPersonControls {
  walking = false;
  private readonly pressedKeys = new Set<string>();
  private readonly ray = Object.assign(new THREE.Raycaster(), { firstHitOnly: true });

  constructor(private readonly camera: THREE.Camera, canvas: HTMLElement, private readonly onMove: () => void) {
    camera.rotation.order = "YXZ";
    canvas.onkeydown = ({ code }) => this.pressedKeys.add(code);
    canvas.onkeyup = ({ code }) => this.pressedKeys.delete(code);
    canvas.onblur = () => this.pressedKeys.clear();
    canvas.onpointerdown = ({ pointerId }) => canvas.setPointerCapture(pointerId);
    canvas.onpointermove = ({ buttons, movementX, movementY }) => {
      if (!buttons) return;
      camera.rotation.y += movementX / 400;
      camera.rotation.x = THREE.MathUtils.clamp(camera.rotation.x + movementY / 400, -1.55, 1.55);
      onMove();
    };
  }

  /** Casts a ray from `from`, and returns the distance to the first surface. */
  distance(world: THREE.Object3D, from: THREE.Vector3, direction = DOWN): number {
    this.ray.set(from, direction);
    return this.ray.intersectObject(world)[0]?.distance ?? Infinity;
  }

  /**
   * Moves the camera for one frame. Flying is faster at a greater height, and a step that would hit
   * rock is blocked.
   */
  update(world: THREE.Object3D, seconds: number): void {
    const axis = (more: string, less: string): number => Number(this.pressedKeys.has(more)) - Number(this.pressedKeys.has(less));
    const heading = new THREE.Vector3(axis("KeyD", "KeyA"), 0, axis("KeyS", "KeyW")).applyQuaternion(this.camera.quaternion);
    heading.y = this.walking ? 0 : heading.y + axis("KeyE", "KeyQ");
    if (heading.lengthSq() === 0) return;
    const { position } = this.camera, height = Math.min(this.distance(world, position), 3000);
    const length = seconds * (this.walking ? WALK_SPEED : Math.max(height, WALK_SPEED)) * (this.pressedKeys.has("ShiftLeft") ? 4 : 1);
    if (this.distance(world, position, heading.normalize()) > length + 0.3) position.addScaledVector(heading, length);
    if (this.walking) this.snapToGround(world);
    this.onMove();
  }

  snapToGround(world: THREE.Object3D): void {
    const drop = this.distance(world, this.camera.position);
    if (Number.isFinite(drop)) this.camera.position.y += Math.min(EYE_HEIGHT - drop, MAX_STEP_UP);
  }
}
