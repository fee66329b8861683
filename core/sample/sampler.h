#pragma once

#include <memory>
#include <stdexcept>

#include "core/base/lazy.h"
#include "core/material/asset.h"
#include "core/sample/base_surface.h"
#include "core/sample/sampling.h"

namespace lithogen {

// Thrown where a request turns out to ask for nothing. `Run` reports it as INVALID_ARGUMENT.
struct EmptyRegion : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The same region with about so many vertices, and with no refinement, in the model's frame. Its
// voxel size is a power of the root of two, so it does not follow that of `sampling`.
Sampling Overview(const Sampling& sampling, double vertices);

// Turns a part of a model into an SDF and meshes:
//
//     SDF -> dual contouring -> the model's materials -> refinement -> displacement -> repair
//
// The SDF and the base mesh are computed when they are first needed, and copies share them.
// Thread-safe.
class Sampler {
 public:
  Sampler(std::shared_ptr<const RockModel> model, const Sampling& sampling,
          Fidelity fidelity = Fidelity::kFull);

  const RockModel& model() const { return *model_; }
  const Sampling& sampling() const { return sampling_; }
  const Region& region() const { return region_; }
  // Whether the base mesh is the model's own, with UVs, and not displaced.
  bool is_parametric() const { return is_parametric_; }
  // Whether the base mesh comes from the SDF.
  bool needs_sdf() const { return terrain() == nullptr && !is_parametric_; }

  // These two are in the model's frame. All meshes are moved by `sampling().shift`.
  const Lazy<SampledSdf>& sdf() const { return sdf_; }
  const Lazy<Surface>& base() const { return base_; }
  // The same SDF, for a caller that needs no more of the sampler.
  LazySdf SdfFunction() const;

  // The closed mesh for the files, with next to no self-intersections.
  Mesh MakeMesh(Context& context) const;
  // Separate meshes of the features that are too thin for the voxels.
  const Lazy<std::vector<Mesh>>& details() const { return details_; }

  // The mesh with its details, for ray casting. It has `blends` and `rest_positions`, and the
  // normals of the surface before displacement, and is not repaired.
  Asset::Part ForRays(const SizeField& size, Context& context) const;
  // The same for what the camera in `size` sees, and then the rest, which is not refined. Either
  // may be empty.
  std::array<Asset::Part, 2> ForPicture(const SizeField& size, Context& context) const;

  // Another sampling of the same model.
  Sampler Resampled(const Sampling& sampling) const { return {model_, sampling}; }
  // A copy whose `sampling().size` has this camera.
  Sampler WithCamera(const Camera& camera) const;
  // A sampler of the same region with voxels just small enough to simplify to `budget` triangles
  // from. Nothing if this one is no finer than that.
  std::optional<Sampler> ForBudget(size_t budget, const Context& context) const;
  // The same with voxels of up to `voxel`, or a copy if that is about this sampler's own size.
  Sampler Coarser(float voxel) const;

 private:
  const TerrainModel* terrain() const { return dynamic_cast<const TerrainModel*>(model_.get()); }
  Surface MakeBase(Context& context) const;
  std::vector<Mesh> MakeDetails(Context& context) const;
  Asset::Part FinishForRays(const Surface& surface, const std::vector<uint8_t>& active,
                            Context& context) const;
  // Refines a copy of the base, and moves it into the frame of the results.
  void Refine(SizeField size, size_t max_triangles, std::vector<uint8_t>& active, Surface& surface,
              Context& context) const;

  std::shared_ptr<const RockModel> model_;
  Sampling sampling_;
  Region region_;
  bool is_parametric_;
  Lazy<SampledSdf> sdf_;
  Lazy<Surface> base_;
  Lazy<std::vector<Mesh>> details_;
};

}  // namespace lithogen
