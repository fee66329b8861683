import * as THREE from "three";

// The sky of preview.png, without its clouds. See core/render/atmosphere.cc.
const SOLAR_RADIANCE = 4.2, MIE_ASYMMETRY = 0.62, ABOVE_SCATTERING = 0.45;
const RAYLEIGH = [0.045, 0.1, 0.235], MIE = [0.022, 0.024, 0.027];
const MULTIPLE_SCATTERING = [0.085, 0.125, 0.205], WHITE_POINT = [1, 0.95, 0.86];

const colorOf = (channel: (i: number) => number): THREE.Color => new THREE.Color(channel(0), channel(1), channel(2));

function opticalDepth(channel: number, sine: number): number {
  const up = Math.max(sine, 0);
  return (RAYLEIGH[channel] + MIE[channel]) / (up + 0.025 * Math.exp(-11 * up));
}

export class Atmosphere {
  readonly sunlight: THREE.Color;
  readonly skylight: THREE.Color;

  constructor(private readonly toSun: THREE.Vector3) {
    this.sunlight = colorOf((i) => this.sunThrough(i, 1));
    // The sky 30 degrees up, square to the sun, is near its mean.
    this.skylight = this.sky(new THREE.Vector3(-toSun.z, 0, toSun.x).setLength(Math.sqrt(0.75)).setY(0.5));
  }

  /** The radiance along a unit vector. */
  sky(direction: THREE.Vector3): THREE.Color {
    const cosine = direction.dot(this.toSun), g = MIE_ASYMMETRY;
    const rayleigh = 0.75 * (1 + cosine ** 2), mie = (1 - g * g) / (1 + g * g - 2 * g * cosine) ** 1.5;
    return colorOf((i) =>
      this.sunThrough(i, ABOVE_SCATTERING) * (1 - Math.exp(-opticalDepth(i, direction.y))) *
      ((RAYLEIGH[i] * rayleigh + MIE[i] * mie) / (RAYLEIGH[i] + MIE[i]) / 4 + MULTIPLE_SCATTERING[i]));
  }

  private sunThrough(channel: number, share: number): number {
    return (SOLAR_RADIANCE * Math.exp(-share * opticalDepth(channel, this.toSun.y))) / WHITE_POINT[channel];
  }
}
