#pragma once

#include <memory>

#include "core/geometry/ray_caster.h"
#include "core/geometry/simplifier.h"
#include "core/material/model.h"
#include "core/scene/scene.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

inline constexpr int kUsualAtlasSide = 2048;

// The scene's meshes at one level of detail, and the models of them that files ask for. Each is
// made once, when first needed. Thread-safe.
class Level {
 public:
  // At full detail. The scene and the options must outlive it, and it every level that follows.
  Level(const Scene& scene, const v1::OutputOptions& options);
  // With at most `budget` triangles, and atlases of `1 / shrink` of the side, a power of two.
  Level(const Level& finer, size_t budget, int shrink, const Context& context);
  Level(const Level&) = delete;

  size_t CountTriangles(const Context& context) const;
  // As in the name of a file: empty, or such as "_lod1".
  const std::string& suffix() const { return suffix_; }
  // Whether `Dressed` has maps.
  bool has_maps() const;

  const Mesh& Rock(const Context& context) const { return rock_.Get(context); }
  // The rock and its details as one mesh.
  const Model::Part& Whole(const Context& context) const { return whole_.Get(context); }
  const RayCaster& Caster(const Context& context) const { return caster_.Get(context); }
  // The level whose surface this one shows: the full one, if this is baked from it.
  const Level& Shown() const { return baked_ ? full_ : *this; }

  // The rock and the details apart, in vertex colours.
  Model Plain(const Context& context) const;
  // The same with baked maps if those are asked for, and else with the materials' own.
  const Model& Dressed(const Context& context) const { return dressed_.Get(context); }
  Model Pieces(const Context& context) const;
  // No triangles of these two cross.
  Model Collision(const Context& context) const;
  Mesh Printable(const Context& context) const;

 private:
  void Defer();
  std::vector<Model::Part> Parts(const Context& context) const;
  Mesh Lightened(const Mesh& mesh, size_t budget, Care care, const Context& context) const;

  const Scene& scene_;
  const v1::OutputOptions& options_;
  const Level& full_;
  const std::shared_ptr<const Skin> skin_;
  const int atlas_side_;
  const std::string suffix_;
  bool baked_;
  bool is_whole_ = true;  // Nothing has been simplified.
  Lazy<Mesh> rock_;
  std::shared_ptr<const std::vector<Mesh>> details_;
  Lazy<Mesh> joined_details_;
  Lazy<Model::Part> whole_;
  Lazy<RayCaster> caster_ = Lazy<RayCaster>::From(nullptr);
  Lazy<Model> dressed_;
};

}  // namespace lithogen
