import * as THREE from "three";
import { Atmosphere } from "./atmosphere.js";

type Triple = [number, number, number];

/** The recommended camera and lighting: the `view` object in the extras of web.glb's scene. */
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
const GLOW = new THREE.Color(0.09, 0.075, 0.06), DARKNESS = new THREE.Color(0.004, 0.004, 0.005);
const SEA = new THREE.Color(0.02, 0.06, 0.085);
const MID_GREY = 0.2, MAX_EXPOSURE = 1.7;
const BACKDROP_RADIUS = 40; // In multiples of the scene's size.
const HAZE_SIZES = 8, MIN_HAZE_DISTANCE = 15000; // The haze is thick at so many scene sizes, or metres.
/** The radius of the sky, in metres. */
export const SKY_RADIUS = 5e5;
/** The name of the plane that stands in for the surroundings. */
export const BACKDROP = "backdrop";

// The tone curve of preview.png.
THREE.ShaderChunk.tonemapping_pars_fragment =
  "uniform float toneMappingExposure; vec3 CustomToneMapping(vec3 v) { v *= toneMappingExposure; " +
  "v = mix(v, vec3(dot(v, vec3(0.2126, 0.7152, 0.0722))), 0.11); v = pow(max(v, 0.0), vec3(1.25)); return 1.13 * v / (v + 1.05); }";

/** A default view, for a preview that arrives before the finished scene. */
export function viewOfBox(box: THREE.Box3): View {
  const target = box.getCenter(new THREE.Vector3());
  const eye = new THREE.Vector3(0.35, 0.55, 1.2).multiplyScalar(box.min.distanceTo(box.max)).add(target);
  return {
    eye: eye.toArray(), target: target.toArray(), field_of_view: 35, inside: false,
    to_sun: [-0.55, 0.65, 0.52], lamps: [], ground_color: [0.2, 0.19, 0.17], ground_level: null, sea_level: null,
  };
}

/** Stands in for the picture's light meter: dark ground gets more exposure. */
export function exposureOf({ lamps, ground_color: [, green] }: View): number {
  return lamps.length > 0 ? 1 : THREE.MathUtils.clamp(Math.sqrt(MID_GREY / green), 1, MAX_EXPOSURE);
}

export function skyDome(atmosphere: Atmosphere): THREE.Mesh {
  const geometry = new THREE.SphereGeometry(SKY_RADIUS, 32, 128);
  const { position } = geometry.attributes;
  const colors = Array.from({ length: position.count }, (_, i) =>
    atmosphere.sky(new THREE.Vector3().fromBufferAttribute(position, i).normalize()).toArray());
  geometry.setAttribute("color", new THREE.Float32BufferAttribute(colors.flat(), 3));
  return new THREE.Mesh(geometry, new THREE.MeshBasicMaterial({ vertexColors: true, side: THREE.BackSide, depthWrite: false, fog: false }));
}

// The ground plane fades into the sky's haze with distance.
function groundPlane(view: View, size: number): THREE.Mesh {
  const geometry = new THREE.RingGeometry(0, BACKDROP_RADIUS * size, 48, 2 * BACKDROP_RADIUS).rotateX(-Math.PI / 2);
  const { position } = geometry.attributes;
  const fade = (i: number): number => (1 - Math.min(Math.hypot(position.getX(i), position.getZ(i)) / (BACKDROP_RADIUS * size), 1)) ** 2;
  geometry.setAttribute("color", new THREE.Float32BufferAttribute(Array.from({ length: position.count }, (_, i) => [1, 1, 1, fade(i)]).flat(), 4));
  const look = view.sea_level === null ? { color: new THREE.Color(...view.ground_color) } : { color: SEA, roughness: 0.45 };
  const mesh = new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ ...look, vertexColors: true, transparent: true }));
  return Object.assign(mesh, { name: BACKDROP, receiveShadow: true });
}

function daylight(view: View, atmosphere: Atmosphere, box: THREE.Box3, size: number): THREE.Object3D[] {
  const centre = box.getCenter(new THREE.Vector3());
  const sun = new THREE.DirectionalLight(atmosphere.sunlight, Math.PI);
  sun.position.fromArray(view.to_sun).setLength(size).add(centre);
  sun.target.position.copy(centre);
  sun.castShadow = true;
  sun.shadow.mapSize.setScalar(4096);
  Object.assign(sun.shadow, { normalBias: size / 1500, bias: -1e-4, radius: 2 });
  Object.assign(sun.shadow.camera, { left: -size / 2, right: size / 2, top: size / 2, bottom: -size / 2, near: size / 2, far: 4 * size });
  const ground = groundPlane(view, size), sky = skyDome(atmosphere);
  ground.position.set(centre.x, view.sea_level ?? view.ground_level ?? box.min.y - size / 2000, centre.z);
  sky.position.copy(ground.position);
  // A hemisphere light stands in for the sky and for what the ground bounces, with no occlusion.
  const bounce = new THREE.Color(...view.ground_color).multiply(atmosphere.sunlight).multiplyScalar(0.6 * Math.max(view.to_sun[1], 0));
  return [sun, sun.target, new THREE.HemisphereLight(atmosphere.skylight, bounce, 0.8 * Math.PI), ground, sky];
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
export function createEnvironment(view: View, box: THREE.Box3): THREE.Scene {
  const scene = new THREE.Scene(), size = box.min.distanceTo(box.max);
  if (view.lamps.length > 0) return Object.assign(scene, { background: DARKNESS }).add(...lamplight(view, size));
  const atmosphere = new Atmosphere(new THREE.Vector3(...view.to_sun));
  const ahead = new THREE.Vector3(...view.target).sub(new THREE.Vector3(...view.eye)).setY(0).normalize();
  scene.fog = new THREE.FogExp2(atmosphere.sky(ahead), 1 / Math.max(HAZE_SIZES * size, MIN_HAZE_DISTANCE));
  return scene.add(...daylight(view, atmosphere, box, size));
}
