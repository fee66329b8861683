#pragma once

#include <memory>

#include "core/geometry/ray_caster.h"
#include "core/geometry/simplifier.h"
#include "core/material/asset.h"
#include "core/material/material_sampler.h"
#include "core/scene/scene.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

inline constexpr int kDefaultAtlasSide = 2048;

// One level of detail (LOD) of a scene's meshes, and the assets that files are written from. Each
// is built once, when first needed. Thread-safe.
class Lod {
 public:
  // At full detail. The scene and the options must outlive it, and it every level that follows.
  Lod(const Scene& scene, const v1::OutputOptions& options);
  // With at most `budget` triangles, and atlases of `1 / shrink` of the side, a power of two.
  Lod(const Lod& finer, size_t budget, int shrink, const Context& context);
  Lod(const Lod&) = delete;

  // Visits the coarser levels that the options ask for. Each is simplified from the one before.
  void ForEachCoarser(const Context& context, const std::function<void(const Lod&)>& visit) const;

  size_t CountTriangles(const Context& context) const;
  // As in the name of a file: empty, or such as "_lod1".
  const std::string& suffix() const { return suffix_; }
  // Whether `Textured` has maps.
  bool has_maps() const;

  const Mesh& Rock(const Context& context) const { return rock_.Get(context); }
  // The rock and its details as one mesh.
  const Asset::Part& Whole(const Context& context) const { return whole_.Get(context); }
  const Lod& full() const { return full_; }

  // The rock and the details apart, in vertex colours.
  Asset VertexColored(const Context& context) const;
  // The same with baked maps if those are asked for, and else with the materials' own.
  const Asset& Textured(const Context& context) const { return textured_.Get(context); }
  Asset Pieces(const Context& context) const;
  // These two have no self-intersections.
  Asset Collision(const Context& context) const;
  Mesh Printable(const Context& context) const;

 private:
  // The high-poly mesh that maps are baked from.
  struct Source {
    Source(Asset::Part shape, const Context& context)
        : part(std::move(shape)), caster(*part.mesh, context) {}
    Asset::Part part;
    RayCaster caster;
  };

  // A mesh with no details, for a use other than being seen.
  Lod(const Lod& finer, size_t budget, const Context& context);
  void InitLazyParts();
  std::vector<Asset::Part> Parts(const Context& context) const;
  // Where it has not been simplified yet, starts from a sampling that suits the budget.
  void Resample(size_t budget, const Context& context);
  void Reduce(size_t budget, const Context& context);
  Mesh Simplified(size_t budget, SimplifyOptions care, const Context& context) const;
  // The filter width at which the materials' height is in the mesh.
  float DisplacedFootprint(const Context& context) const;

  const Scene& scene_;
  const v1::OutputOptions& options_;
  const Lod& full_;
  const std::shared_ptr<const MaterialSampler> materials_;
  const int atlas_side_;
  const std::string suffix_;
  bool baked_;
  bool is_whole_ = true;  // Nothing has been simplified.
  Lazy<Mesh> rock_;
  Lazy<std::vector<Mesh>> details_;
  LazySdf sdf_;  // That of the sampling that `rock_` comes from.
  Lazy<Source> source_ = Lazy<Source>::From(nullptr);
  Lazy<Mesh> joined_details_;
  Lazy<Asset::Part> whole_;
  Lazy<Asset> textured_;
};

}  // namespace lithogen
