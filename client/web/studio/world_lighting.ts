// The sky, the haze and the sun of the picture, around a camera that travels.
import * as THREE from "three";
import { Atmosphere } from "./atmosphere.js";
import { skyDome } from "./lighting.js";

const TO_SUN = new THREE.Vector3(-0.72, 0.52, 0.46).normalize();
const GROUND_COLOR = new THREE.Color(0.3, 0.22, 0.15);
const HAZE_DISTANCE = 26_000; // In metres.
// The shadow map covers a square ahead of the camera. Its radius, in metres, grows with the height.
const MIN_SHADOW_RADIUS = 150, MAX_SHADOW_RADIUS = 9000, SHADOW_RADIUS_PER_METRE = 4, SHADOW_TEXELS = 4096;
const LAMP_COLOR = new THREE.Color(1, 0.86, 0.66), LAMP_CANDELAS = 11;
const LAMP_OFFSET = new THREE.Vector3(0.5, 0.3, 0.4); // From the eye, in metres.

export class WorldLighting {
  private readonly sun: THREE.DirectionalLight;
  private readonly sky: THREE.Mesh;
  private readonly lamp = new THREE.PointLight(LAMP_COLOR, 0, 0, 0.9);

  constructor(scene: THREE.Scene) {
    const atmosphere = new Atmosphere(TO_SUN);
    this.sky = skyDome(atmosphere);
    this.sun = Object.assign(new THREE.DirectionalLight(atmosphere.sunlight, Math.PI), { castShadow: true });
    this.sun.shadow.mapSize.setScalar(SHADOW_TEXELS);
    const bounce = GROUND_COLOR.clone().multiply(atmosphere.sunlight).multiplyScalar(TO_SUN.y);
    scene.fog = new THREE.FogExp2(atmosphere.sky(new THREE.Vector3(-TO_SUN.z, 0.03, TO_SUN.x).normalize()), 1 / HAZE_DISTANCE);
    scene.add(this.sun, this.sun.target, new THREE.HemisphereLight(atmosphere.skylight, bounce, Math.PI), this.sky, this.lamp);
  }

  /** `height` is the camera's over the ground. Under a roof, it carries a lamp. */
  follow(camera: THREE.Camera, height: number, isUnderRoof: boolean): void {
    const radius = THREE.MathUtils.clamp(SHADOW_RADIUS_PER_METRE * height, MIN_SHADOW_RADIUS, MAX_SHADOW_RADIUS);
    const { target, position, shadow } = this.sun;
    camera.getWorldDirection(target.position).multiplyScalar(0.7 * radius).add(camera.position);
    position.copy(target.position).addScaledVector(TO_SUN, 3 * radius);
    Object.assign(shadow.camera, { left: -radius, right: radius, top: radius, bottom: -radius, far: 6 * radius }).updateProjectionMatrix();
    Object.assign(shadow, { normalBias: (4 * radius) / SHADOW_TEXELS, bias: -1.5e-4 });
    this.sky.position.copy(camera.position);
    camera.localToWorld(this.lamp.position.copy(LAMP_OFFSET));
    this.lamp.intensity = isUnderRoof ? LAMP_CANDELAS : 0;
  }
}
