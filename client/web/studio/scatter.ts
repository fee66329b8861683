import * as THREE from "three";

/** Keeps the instances under `root` that look largest from `eye`, up to a number of triangles. */
export function thinInstances(root: THREE.Object3D, eye: THREE.Vector3, maxTriangles: number): void {
  const meshes = root.getObjectsByProperty("isInstancedMesh", true) as THREE.InstancedMesh[];
  const instances = meshes.flatMap((mesh) => Array.from({ length: mesh.count }, (_, i) => {
    const matrix = new THREE.Matrix4();
    mesh.getMatrixAt(i, matrix);
    return { mesh, matrix, angle: matrix.getMaxScaleOnAxis() / eye.distanceTo(new THREE.Vector3().setFromMatrixPosition(matrix)) };
  }));
  for (const mesh of meshes) mesh.count = 0;
  let left = maxTriangles;
  for (const { mesh, matrix } of instances.sort((a, b) => b.angle - a.angle)) {
    left -= (mesh.geometry.index?.count ?? 0) / 3;
    if (left < 0) break;
    mesh.setMatrixAt(mesh.count++, matrix);
  }
}
