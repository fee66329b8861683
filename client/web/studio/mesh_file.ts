import * as THREE from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import type { Mesh } from "../src/index.js";

const FAR = 256; // In a mesh's own sizes.
const UNDERSTOOD = /^(KHR_mesh_quantization|EXT_meshopt_compression|EXT_mesh_gpu_instancing|\w+_(materials|texture|lights)_\w+)$/;

async function parse(file: File): Promise<THREE.Object3D> {
  const bytes = await file.arrayBuffer();
  if (/\.obj$/i.test(file.name)) {
    const [first, second] = new Uint8Array(bytes);
    const text = new TextDecoder(first === 0xff ? "utf-16le" : second === 0xff ? "utf-16be" : "utf-8").decode(bytes);
    return new (await import("three/addons/loaders/OBJLoader.js")).OBJLoader().parse(text.replace(/\r\n?/g, "\n"));
  }
  if (/\.stl$/i.test(file.name)) return new THREE.Mesh(new (await import("three/addons/loaders/STLLoader.js")).STLLoader().parse(bytes));
  if (/\.ply$/i.test(file.name)) return new THREE.Mesh(new (await import("three/addons/loaders/PLYLoader.js")).PLYLoader().parse(bytes));
  const { scene, parser } = await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).parseAsync(bytes, "");
  const { extensionsRequired = [] } = parser.json as { extensionsRequired?: string[] };
  const unknown = extensionsRequired.find((name) => !UNDERSTOOD.test(name));
  if (unknown) throw new Error(`it requires ${unknown}`);
  return scene;
}

// Where each copy of it stands.
function placesOf(mesh: THREE.Mesh): THREE.Matrix4[] {
  if (!(mesh instanceof THREE.InstancedMesh)) return [mesh.matrixWorld];
  return Array.from({ length: mesh.count }, (_, i) => new THREE.Matrix4().fromArray(mesh.instanceMatrix.array, 16 * i).premultiply(mesh.matrixWorld));
}

// The loaders have rounded such a mesh to 32 bits already.
function liesFar(positions: number[]): boolean {
  const box = new THREE.Box3().setFromArray(positions);
  const longest = (vector: THREE.Vector3): number => Math.max(...vector.toArray().map(Math.abs));
  return longest(box.getCenter(new THREE.Vector3()).round()) > FAR * longest(box.getSize(new THREE.Vector3()));
}

/** Reads OBJ, STL, PLY or glTF as one mesh. The server welds it. */
export async function readMesh(file: File): Promise<Mesh> {
  const root = await parse(file);
  root.updateMatrixWorld(true);
  const positions: number[] = [], indices: number[] = [], uvs: number[] = [];
  const point = new THREE.Vector3(), upwardV = !/\.gl(b|tf)$/i.test(file.name);
  for (const mesh of root.getObjectsByProperty("isMesh", true) as THREE.Mesh[]) {
    const { attributes, index } = mesh.geometry, { position } = attributes, uv = attributes.uv as THREE.BufferAttribute | undefined;
    if (!index && /\.ply$/i.test(file.name)) throw new Error("it has points but no faces");
    const { map } = mesh.material as Partial<THREE.MeshStandardMaterial>;
    map?.updateMatrix();
    for (const place of placesOf(mesh)) {
      const first = positions.length / 3, mirrored = place.determinant() < 0;
      for (let i = 0; i < position.count; ++i) positions.push(...point.fromBufferAttribute(position, i).applyMatrix4(place));
      for (let i = 0; i < (index ?? position).count; ++i) {
        const corner = mirrored ? i + 2 - 2 * (i % 3) : i, vertex = index?.getX(corner) ?? corner;
        indices.push(first + vertex);
        if (!uv) continue;
        const texcoord = new THREE.Vector2().fromBufferAttribute(uv, vertex);
        if (map) texcoord.applyMatrix3(map.matrix);
        uvs.push(texcoord.x, upwardV ? 1 - texcoord.y : texcoord.y);
      }
    }
  }
  if (indices.length === 0) throw new Error("it has no triangles");
  if (liesFar(positions)) throw new Error("it lies too far from the origin for a browser to keep its detail");
  return { positions, indices, uvs: uvs.length === 2 * indices.length ? uvs : [] };
}
