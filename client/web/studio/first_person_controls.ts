import * as THREE from "three";

// In metres, and metres per second.
const EYE_HEIGHT = 1.7, MAX_STEP_UP = 0.8, CLEARANCE = 0.3, ABOVE_ALL = 20_000, MAX_FLYING_SPEED = 3000, WALK_SPEED = 3;
const RADIANS_PER_PIXEL = 1 / 400, MAX_PITCH = 1.55, HURRY = 4;
// The seconds of travel for each pixel of the wheel, and of two fingers.
const WHEEL_SECONDS = 0.002, TOUCH_SECONDS = 0.008;
const DOWN = new THREE.Vector3(0, -1, 0);

/** First-person camera controls for flying or walking, with the keyboard, the mouse and touch. */
export class FirstPersonControls {
  isWalking = false;
  // The camera is to come down to the ground, whose finer tiles may not have loaded yet.
  private isLanding = false;
  private readonly pressedKeys = new Set<string>();
  private readonly pointers = new Map<number, THREE.Vector2>();
  private readonly ray = Object.assign(new THREE.Raycaster(), { firstHitOnly: true });

  constructor(private readonly camera: THREE.Camera, canvas: HTMLElement, private readonly world: () => THREE.Object3D | undefined, private readonly onMove: () => void) {
    camera.rotation.order = "YXZ";
    canvas.style.touchAction = "none";
    canvas.onkeydown = (event) => {
      if (event.code.startsWith("Arrow")) event.preventDefault();
      this.pressedKeys.add(event.code);
    };
    canvas.onkeyup = ({ code }) => this.pressedKeys.delete(code);
    canvas.onblur = () => this.pressedKeys.clear();
    canvas.onpointerdown = ({ pointerId, clientX, clientY }) => {
      canvas.setPointerCapture(pointerId);
      this.pointers.set(pointerId, new THREE.Vector2(clientX, clientY));
    };
    canvas.onpointerup = canvas.onpointercancel = ({ pointerId }) => this.pointers.delete(pointerId);
    canvas.onpointermove = ({ pointerId, clientX, clientY }) => this.drag(pointerId, new THREE.Vector2(clientX, clientY));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.travel(new THREE.Vector3(0, 0, Math.sign(event.deltaY)), 0, WHEEL_SECONDS * Math.min(Math.abs(event.deltaY), 200));
    }, { passive: false });
  }

  /** Casts a ray from `from`, and returns the distance to the first surface. */
  distance(from: THREE.Vector3, direction = DOWN): number {
    const world = this.world();
    this.ray.set(from, direction);
    return (world && this.ray.intersectObject(world)[0]?.distance) ?? Infinity;
  }

  /** The height of the highest surface there, or 0 if none has loaded. */
  heightAt(x: number, z: number): number {
    return ABOVE_ALL - Math.min(this.distance(new THREE.Vector3(x, ABOVE_ALL, z)), ABOVE_ALL);
  }

  /** Sets the way of travel, and leaves the camera where it is. */
  place(isWalking: boolean): void {
    this.isWalking = isWalking;
    this.isLanding = false;
  }

  /** Starts to walk, from the nearest ground in a world of this width and depth. */
  land([width, depth]: number[]): void {
    const { position, rotation } = this.camera, limit = new THREE.Vector3(0.45 * width, Infinity, 0.45 * depth);
    if (this.distance(position) === Infinity) position.clamp(limit.clone().negate(), limit);
    if (this.distance(position) > 10 * EYE_HEIGHT) rotation.x = 0;
    this.isWalking = this.isLanding = true;
    this.onMove();
  }

  /** Call it whenever other tiles may show. `isLoaded` says that no more will. */
  settle(isLoaded: boolean): void {
    if (!this.isLanding) return;
    const { position } = this.camera, drop = this.distance(position);
    const change = (Number.isFinite(drop) ? -drop : this.heightAt(position.x, position.z) - position.y) + EYE_HEIGHT;
    if (Math.abs(change) < CLEARANCE) {
      this.isLanding = !isLoaded;
      return;
    }
    position.y += change;
    this.onMove();
  }

  /** Moves the camera by the keys that are held, for one frame. */
  update(seconds: number): void {
    const held = (codes: string): number => Number(codes.split(" ").some((code) => this.pressedKeys.has(code)));
    const heading = new THREE.Vector3(held("KeyD ArrowRight") - held("KeyA ArrowLeft"), 0, held("KeyS ArrowDown") - held("KeyW ArrowUp"));
    this.travel(heading, held("KeyE") - held("KeyQ"), seconds * (held("ShiftLeft ShiftRight") ? HURRY : 1));
  }

  // One pointer looks around. Two move: apart is forward, and together they slide sideways.
  private drag(id: number, to: THREE.Vector2): void {
    const from = this.pointers.get(id);
    if (!from) return;
    this.pointers.set(id, to);
    const other = [...this.pointers].find(([each]) => each !== id)?.[1];
    if (other) {
      const heading = new THREE.Vector3((from.x - to.x) / 2, 0, from.distanceTo(other) - to.distanceTo(other));
      return this.travel(heading, 0, TOUCH_SECONDS * heading.length());
    }
    const { rotation } = this.camera;
    rotation.y += (to.x - from.x) * RADIANS_PER_PIXEL;
    rotation.x = THREE.MathUtils.clamp(rotation.x + (to.y - from.y) * RADIANS_PER_PIXEL, -MAX_PITCH, MAX_PITCH);
    this.onMove();
  }

  // `heading` is in the camera's frame. Flying is faster at a greater height, and rock blocks a step.
  private travel(heading: THREE.Vector3, climb: number, seconds: number): void {
    heading.applyQuaternion(this.camera.quaternion);
    heading.y = this.isWalking ? 0 : heading.y + climb;
    if (heading.lengthSq() === 0) return;
    const { position } = this.camera;
    const length = seconds * (this.isWalking ? WALK_SPEED : THREE.MathUtils.clamp(this.distance(position), WALK_SPEED, MAX_FLYING_SPEED));
    if (this.distance(position, heading.normalize()) > length + CLEARANCE) position.addScaledVector(heading, length);
    const drop = this.isWalking ? this.distance(position) : Infinity;
    if (Number.isFinite(drop)) position.y += Math.min(EYE_HEIGHT - drop, MAX_STEP_UP);
    this.onMove();
  }
}
