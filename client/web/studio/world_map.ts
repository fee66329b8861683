// The geological map, with its legend, the landmarks and the camera's place.
import type { Camera } from "three";
import { byId, h, title } from "./dom.js";
import type { Triple } from "./world_address.js";

export interface Landmark {
  kind: string;
  position: Triple;
  view: { eye: Triple; target: Triple };
}

const NAMES: Record<string, string> = { speleothems: "Cave", cracks: "Mud" };
// The colours of geology.png. See core/world/geology.cc.
const UNITS = {
  Range: "#968273", Fans: "#e1c882", Playa: "#ebebe1", "Cracked mud": "#fff5c8", "Bedded rock": "#e66e32",
  Limestone: "#82aad7", Lava: "#6e3c6e", Turf: "#6ea05a", Sea: "#285082",
};

export class WorldMap {
  /** The world's width and depth, in metres. */
  size = [1, 1];

  constructor(private readonly onPlace: (x: number, z: number) => void, private readonly onLandmark: (landmark: Landmark) => void) {}

  show(size: number[], geology: Blob, landmarks: Landmark[]): void {
    this.size = size;
    const map = byId<HTMLImageElement>("geology");
    URL.revokeObjectURL(map.src);
    map.src = URL.createObjectURL(geology);
    map.onclick = ({ offsetX, offsetY }) => this.onPlace((offsetX / map.clientWidth - 0.5) * size[0], (offsetY / map.clientHeight - 0.5) * size[1]);
    byId("atlas").hidden = false;
    byId("legend").replaceChildren(...Object.entries(UNITS).map(([name, background]) => {
      const swatch = h("i", {});
      Object.assign(swatch.style, { background });
      return h("li", {}, swatch, name);
    }));
    const names = landmarks.map(({ kind }, i) => `${NAMES[kind] ?? title(kind)} ${landmarks.slice(0, i + 1).filter((other) => other.kind === kind).length}`);
    byId("landmarks").replaceChildren(...landmarks.map((landmark, i) => h("button", { onclick: () => this.onLandmark(landmark) }, names[i])));
    byId("pins").replaceChildren(...landmarks.map((landmark, i) => {
      // The list has the same buttons, for the keyboard and for screen readers.
      const pin = h("button", { title: names[i], tabIndex: -1, ariaHidden: "true", onclick: () => this.onLandmark(landmark) }, names[i].replace(/(?<=^.)\D+/, ""));
      Object.assign(pin.style, this.placeOf(landmark.position[0], landmark.position[2]));
      return pin;
    }));
  }

  follow({ position, rotation }: Camera): void {
    Object.assign(byId("marker").style, { ...this.placeOf(position.x, position.z), rotate: `${-rotation.y}rad` });
  }

  private placeOf(x: number, z: number): { left: string; top: string } {
    const percent = (share: number): string => `${Math.min(Math.max(50 + 100 * share, 2), 98)}%`;
    return { left: percent(x / this.size[0]), top: percent(z / this.size[1]) };
  }
}
