import * as THREE from "three";
import { MeshoptDecoder } from "three/addons/libs/meshopt_decoder.module.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import type { Mesh } from "../src/index.js";

async function parse(file: File): Promise<THREE.Object3D> {
  const bytes = await file.arrayBuffer();
  if (/\.obj$/i.test(file.name)) {
    const [first, second] = new Uint8Array(bytes);
    const text = new TextDecoder(first === 0xff ? "utf-16le" : second === 0xff ? "utf-16be" : "utf-8").decode(bytes);
    return new (await import("three/addons/loaders/OBJLoader.js")).OBJLoader().parse(text.replace(/\r\n?/g, "\n"));
  }
  if (/\.stl$/i.test(file.name)) return new THREE.Mesh(new (await import("three/addons/loaders/STLLoader.js")).STLLoader().parse(bytes));
  if (/\.ply$/i.test(file.name)) return new THREE.Mesh(new (await import("three/addons/loaders/PLYLoader.js")).PLYLoader().parse(bytes));
  return (await new GLTFLoader().setMeshoptDecoder(MeshoptDecoder).parseAsync(bytes, "")).scene;
}

/** Reads OBJ, STL, PLY or glTF as one mesh. The server welds it. */
export async function readMesh(file: File): Promise<Mesh> {
  const root = await parse(file);
  root.updateMatrixWorld(true);
  const positions: number[] = [], indices: number[] = [], uvs: number[] = [];
  const point = new THREE.Vector3(), upwardV = !/\.gl(b|tf)$/i.test(file.name);
  for (const { geometry, matrixWorld } of root.getObjectsByProperty("isMesh", true) as THREE.Mesh[]) {
    const { position } = geometry.attributes, uv = geometry.attributes.uv as THREE.BufferAttribute | undefined;
    const first = positions.length / 3, mirrored = matrixWorld.determinant() < 0;
    for (let i = 0; i < position.count; ++i) positions.push(...point.fromBufferAttribute(position, i).applyMatrix4(matrixWorld));
    for (let i = 0; i < (geometry.index ?? position).count; ++i) {
      const corner = mirrored ? i + 2 - 2 * (i % 3) : i, vertex = geometry.index?.getX(corner) ?? corner;
      indices.push(first + vertex);
      if (uv) uvs.push(uv.getX(vertex), upwardV ? 1 - uv.getY(vertex) : uv.getY(vertex));
    }
  }
  if (indices.length === 0) throw new Error("it has no triangles");
  return { positions, indices, uvs: uvs.length === 2 * indices.length ? uvs : [] };
}
