#include "core/sample/standalone.h"

#include "core/sample/sampler.h"

namespace lithogen {
namespace {

class StandaloneModel : public RockModel {
 public:
  StandaloneModel(const Standalone& solid, const MaterialSet& materials)
      : RockModel(solid.traits), solid_(solid) {
    materials_ = materials;
  }

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity /*fidelity*/, Context& context) const override {
    return solid_.fill(sdf, context);
  }
  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    return solid_.shade(point);
  }

 private:
  const Standalone& solid_;
};

}  // namespace

Mesh SampleStandalone(const Standalone& solid, const MaterialSet& materials, size_t triangles,
                      Context& context) {
  const Vec3 size = solid.traits.bounds.Size();
  const double area = size.x * size.y + size.y * size.z + size.z * size.x;  // Half the box's.
  const auto voxel =
      static_cast<float>(std::sqrt(kTrianglesPerVoxel * area / static_cast<double>(triangles)));
  return Sampler(std::make_shared<const StandaloneModel>(solid, materials),
                 {.voxel = std::clamp(voxel, solid.range.finest, solid.range.coarsest),
                  .range = solid.range,
                  .surface_area = area})
      .MakeMesh(context);
}

}  // namespace lithogen
