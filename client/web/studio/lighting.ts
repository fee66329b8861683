import * as THREE from "three";

type Triple = [number, number, number];

/** How a scene looks its best: the `view` in the extras of web.glb's scene. */
export interface View {
  eye: Triple;
  target: Triple;
  field_of_view: number;
  inside: boolean;
  to_sun: Triple;
  lamps: { position: Triple; intensity: Triple }[];
  ground_color: Triple;
  ground_level: number | null;
  sea_level: number | null;
}

// Linear RGB, as in preview.png. three.js divides diffuse light by pi, and that renderer does not.
const SUN = new THREE.Color(2.9, 2.6, 2.15), SKY = new THREE.Color(0.62, 0.74, 0.98);
const HAZE = new THREE.Color(0.76, 0.87, 1.05), ZENITH = new THREE.Color(0.13, 0.3, 0.8);
const BOUNCE = new THREE.Color(0.3, 0.25, 0.19), GLOW = new THREE.Color(0.13, 0.1, 0.075);
const SEA = new THREE.Color(0.02, 0.06, 0.085), DARKNESS = new THREE.Color(0.012, 0.011, 0.012);
const HORIZON = 40; // In sizes of the scene.

/** For a stage that arrives before the finished scene. */
export function viewOfBox(box: THREE.Box3): View {
  const target = box.getCenter(new THREE.Vector3());
  const eye = new THREE.Vector3(0.35, 0.55, 1.2).multiplyScalar(box.min.distanceTo(box.max)).add(target);
  return {
    eye: eye.toArray(), target: target.toArray(), field_of_view: 35, inside: false,
    to_sun: [-0.55, 0.65, 0.52], lamps: [], ground_color: [0.2, 0.19, 0.17], ground_level: null, sea_level: null,
  };
}

function skyDome(radius: number): THREE.Mesh {
  const geometry = new THREE.SphereGeometry(radius, 32, 128);
  const { position } = geometry.attributes;
  const colors = Array.from({ length: position.count }, (_, i) =>
    HAZE.clone().lerp(ZENITH, Math.sqrt(THREE.MathUtils.clamp((2.2 * position.getY(i)) / radius, 0, 1))).toArray());
  geometry.setAttribute("color", new THREE.Float32BufferAttribute(colors.flat(), 3));
  return new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ vertexColors: true, side: THREE.BackSide, depthWrite: false }));
}

// It fades into the sky's haze with distance.
function plain(view: View, size: number): THREE.Mesh {
  const geometry = new THREE.RingGeometry(0, HORIZON * size, 48, 2 * HORIZON).rotateX(-Math.PI / 2);
  const { position } = geometry.attributes;
  const fade = (i: number): number => (1 - Math.min(Math.hypot(position.getX(i), position.getZ(i)) / (HORIZON * size), 1)) ** 2;
  geometry.setAttribute("color", new THREE.Float32BufferAttribute(Array.from({ length: position.count }, (_, i) => [1, 1, 1, fade(i)]).flat(), 4));
  const look = view.sea_level === null ? { color: new THREE.Color(...view.ground_color) } : { color: SEA, roughness: 0.45 };
  const mesh = new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ ...look, vertexColors: true, transparent: true }));
  mesh.receiveShadow = true;
  return mesh;
}

function daylight(view: View, box: THREE.Box3, size: number): THREE.Object3D[] {
  const centre = box.getCenter(new THREE.Vector3());
  const sun = new THREE.DirectionalLight(SUN, Math.PI);
  sun.position.fromArray(view.to_sun).setLength(size).add(centre);
  sun.target.position.copy(centre);
  sun.castShadow = true;
  sun.shadow.mapSize.setScalar(4096);
  Object.assign(sun.shadow, { normalBias: size / 1500, bias: -1e-4, radius: 2 });
  Object.assign(sun.shadow.camera, { left: -size / 2, right: size / 2, top: size / 2, bottom: -size / 2, near: size / 2, far: 4 * size });
  const ground = plain(view, size), sky = skyDome(HORIZON * size);
  ground.position.set(centre.x, view.sea_level ?? view.ground_level ?? box.min.y - size / 2000, centre.z);
  sky.position.copy(ground.position);
  // Less than the open sky gives, since nothing here keeps it out of the crevices.
  return [sun, sun.target, new THREE.HemisphereLight(SKY, BOUNCE, 0.8 * Math.PI), ground, sky];
}

function lamplight(view: View, size: number): THREE.Object3D[] {
  return [new THREE.AmbientLight(GLOW, Math.PI), ...view.lamps.map(({ position, intensity }) => {
    const lamp = new THREE.PointLight(new THREE.Color(...intensity), Math.PI);
    lamp.position.fromArray(position);
    lamp.castShadow = true;
    lamp.shadow.mapSize.setScalar(1024);
    lamp.shadow.normalBias = size / 500;
    Object.assign(lamp.shadow.camera, { near: size / 200, far: 4 * size });
    return lamp;
  })];
}

/** The lights, ground and sky around a model whose bounds are `box`. */
export function surroundings(view: View, box: THREE.Box3): THREE.Scene {
  const scene = new THREE.Scene(), size = box.min.distanceTo(box.max);
  scene.background = view.lamps.length > 0 ? DARKNESS : HAZE;
  return scene.add(...(view.lamps.length > 0 ? lamplight(view, size) : daylight(view, box, size)));
}
