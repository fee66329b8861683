// Counts the coloured stalactite meshes of 2,000 triangles that one thread makes in a second.

#include <chrono>
#include <iostream>

#include "core/job/plan.h"
#include "core/speleothems/shading.h"
#include "core/speleothems/specimen.h"

int main() {
  namespace speleothems = lithogen::speleothems;
  constexpr int kTarget = 2000;
  lithogen::v1::GenerateSpeleothemsRequest request;
  request.set_preset("stalactite");
  request.mutable_parameters()->set_sides(8);
  request.mutable_parameters()->set_rings(125);
  const lithogen::Plan plan = lithogen::MakePlan(request, 1e9, {}).value();
  const auto& parameters = dynamic_cast<const speleothems::Parameters&>(*plan.parameters);
  const lithogen::Calcite calcite = speleothems::CalciteOf(parameters, 0.01F, 1);

  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  size_t meshes = 0, triangles = 0;
  for (; std::chrono::steady_clock::now() < end; ++meshes) {
    const speleothems::Formation formation = speleothems::GrowSpecimen(parameters, 1, meshes)[0];
    lithogen::Mesh mesh = ToMesh(formation);
    Paint(formation, calcite, mesh);
    triangles += mesh.triangles.size();
  }
  std::cout << "\nStalactites of " << triangles / meshes << " triangles on one thread: " << meshes
            << " a second (target " << kTarget << ")\n";
  return meshes >= kTarget ? 0 : 1;
}
