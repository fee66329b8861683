#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/base/context.h"
#include "core/base/material_blend.h"
#include "core/geometry/dual_contouring.h"
#include "core/geometry/sparse_sdf.h"
#include "core/material/material_set.h"

namespace lithogen {

enum class Fidelity : uint8_t {
  kFull,
  kSimplified,  // The mesh is for a triangle budget. Cracks that would use it up may be closed.
};

// A vertex that the sampler asks a model about.
struct SurfacePoint {
  Vec3 position, normal;
  uint32_t label = 0;    // The SDF's, there.
  float spacing = 0;     // Of the vertices, in metres.
  float visibility = 1;  // See AmbientVisibility.
  float concavity = 0;   // See Concavity.
  bool on_cut = false;   // It lies within a flat wall, where the box cuts through the rock.
  Fidelity fidelity = Fidelity::kFull;

  // From 1 for a feature `width` metres wide that the mesh resolves, to 0 for one that would alias.
  float Resolves(float width) const { return SmoothStep(0.9F * width, 0.55F * width, spacing); }
};

struct SurfaceSample {
  MaterialBlend blend;
  Vec3 offset = {};  // Shape that is finer than the SDF holds, such as a worn edge.
  float relief = 1;  // Scales the displacement by the materials' height.
  float rise = 1;    // Scales its outward part again, from 0 in a narrow crack.
};

// What the mesher may use beside the values of one SDF. Both are optional and thread-safe.
struct MeshingHints {
  FacetFinder facets = nullptr;
  // Moves a vertex of the isosurface onto the true surface, and may change its label.
  std::function<void(Vec3& position, uint32_t& label)> snap = nullptr;
};

// What a phenomenon has grown, in metres and with no voxel size. It is immutable and thread-safe,
// and the same at every level of detail. A Sampler turns any part of it into an SDF or a mesh.
class RockModel {
 public:
  // Which connected components of the rock a whole scene keeps.
  enum class Keep { kOnFloor, kLargest, kAllButCrumbs };

  struct Traits {
    Box bounds;
    // A smooth surface is refined by projection onto its SDF. A faceted one keeps its flat faces.
    bool faceted = false;
    float crease_degrees = 180;
    BoxWalls walls = BoxWalls::kDense;
    Keep keep = Keep::kOnFloor;
    bool parametric = false;  // See ParametricMesh.
    // The reach of SurfacePoint's `visibility` and `concavity`, in metres. 0 skips them.
    float visibility_radius = 0, concavity_radius = 0;
  };

  explicit RockModel(const Traits& traits) : traits_(traits) {}
  RockModel(const RockModel&) = delete;
  virtual ~RockModel() = default;

  const Traits& traits() const { return traits_; }
  const MaterialSet& materials() const { return materials_; }

  // Fills an empty SDF, of any box and voxel size, at a cost that follows its box. A label must
  // mean the same in every SDF. The hints may refer to `sdf`.
  virtual MeshingHints FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const = 0;

  // It is called before SampleSurface, for a model that computes what that needs on demand.
  virtual void PrepareSurface(const Context&) const {}
  virtual SurfaceSample SampleSurface(const SurfacePoint& point) const = 0;

  // Which of its neighbours' labels a new vertex of a faceted surface gets.
  virtual uint32_t ChooseLabel(Vec3 /*position*/, uint32_t first, uint32_t /*second*/) const {
    return first;
  }

  // Closed, coloured meshes of what lies in `box` and is too thin for `voxel`, the largest first.
  // Parts under `shortest` metres long may be left out.
  virtual std::vector<Mesh> ThinParts(const Box& /*box*/, float /*voxel*/, float /*shortest*/,
                                      const Context&) const {
    return {};
  }

  // For a `parametric` model: the whole surface as a mesh with UVs. It replaces
  // the isosurface unless a window or a detail is asked for.
  virtual Mesh ParametricMesh(const Context&) const { return {}; }

 protected:
  MaterialSet materials_;  // The constructor of a model fills it.

 private:
  const Traits traits_;
};

// A model with no overhangs, which the sampler can mesh as a grid.
class TerrainModel : public RockModel {
 public:
  using RockModel::RockModel;

  // The height under `p`, without the features under twice `spacing`.
  virtual float Height(Vec3 p, float spacing) const = 0;

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const final;
};

}  // namespace lithogen
