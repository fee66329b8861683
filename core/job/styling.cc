#include "core/job/styling.h"

#include "core/base/color.h"

namespace lithogen {
namespace {

// The shape of another model, with a look. `Base` is RockModel or TerrainModel, as that one is.
template <typename Base>
class StyledModel : public Base {
 public:
  StyledModel(std::shared_ptr<const Base> plain, std::shared_ptr<const SurfaceStyle> style)
      : Base(plain->traits()), plain_(std::move(plain)), style_(std::move(style)) {
    this->materials_ = style_->materials();
  }

  void PrepareSurface(const Context& context) const override { plain_->PrepareSurface(context); }
  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    SurfaceSample sample = plain_->SampleSurface(point);
    if (point.on_cut) {
      for (Vec3& color : sample.blend.colors) color = style_->Recolor(color);
    } else {
      sample.blend = style_->Apply(sample.blend, point.position, point.normal);
    }
    return sample;
  }
  uint32_t ChooseLabel(Vec3 position, uint32_t first, uint32_t second) const override {
    return plain_->ChooseLabel(position, first, second);
  }
  std::vector<Mesh> ThinParts(const Box& box, float voxel, float shortest,
                              const Context& context) const override {
    std::vector<Mesh> parts = plain_->ThinParts(box, voxel, shortest, context);
    context.ParallelFor(parts.size(), 16, [&](size_t i) { style_->Apply(parts[i]); });
    return parts;
  }
  Mesh ParametricMesh(const Context& context) const override {
    return plain_->ParametricMesh(context);
  }

 protected:
  const Base& plain() const { return *plain_; }

 private:
  const std::shared_ptr<const Base> plain_;
  const std::shared_ptr<const SurfaceStyle> style_;
};

class StyledRock : public StyledModel<RockModel> {
 public:
  using StyledModel::StyledModel;
  MeshingHints FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const override {
    return plain().FillSdf(sdf, fidelity, context);
  }
};

class StyledTerrain : public StyledModel<TerrainModel> {
 public:
  using StyledModel::StyledModel;
  float Height(Vec3 p, float spacing) const override { return plain().Height(p, spacing); }
};

class StyledGround : public GroundModel {
 public:
  StyledGround(std::shared_ptr<const Landscape> landscape,
               std::shared_ptr<const SurfaceStyle> style)
      : GroundModel(landscape->traits()),
        landscape_(std::move(landscape)),
        plain_(landscape_->model()),
        style_(std::move(style)) {
    for (Vec3& color : traits_.clasts.colors) color = style_->Recolor(color);
  }

  const MaterialSet& materials() const override { return style_->materials(); }
  void Prepare(const Context& context) const override { plain_.Prepare(context); }
  float Height(Vec3 p, float spacing) const override { return plain_.Height(p, spacing); }
  Habitat HabitatAt(const GroundPoint& point) const override {
    Habitat habitat = plain_.HabitatAt(point);
    habitat.rock_color = style_->Recolor(habitat.rock_color);
    return habitat;
  }
  MaterialBlend Shade(const GroundPoint& point) const override {
    return style_->Apply(plain_.Shade(point), point.position, point.Normal());
  }

 private:
  const std::shared_ptr<const Landscape> landscape_;
  const GroundModel& plain_;
  const std::shared_ptr<const SurfaceStyle> style_;
};

Mesh OverviewMesh(const Scene& scene, const Sampling& whole, Context& context) {
  constexpr double kVertices = 150'000;
  const Sampler sampler(scene.model, Overview(whole, kVertices), Fidelity::kSimplified);
  const Surface& surface = sampler.base().Get(context);
  Mesh mesh = surface.mesh;
  for (const VertexState& state : surface.states) {
    mesh.colors.push_back(state.blend.MeanColor());
    mesh.bindings.push_back(state.blend.MainBinding());
  }
  return mesh;
}

}  // namespace

StyleOptions StyleOptionsOf(const v1::OutputOptions& options) {
  StyleOptions style;
  style.cover = {static_cast<float>(options.wetness()), static_cast<float>(options.moss()),
                 static_cast<float>(options.dust())};
  for (const v1::Color& color : options.palette()) style.palette.push_back(LinearColor(color));
  if (options.has_material_seed()) style.material_seed = options.material_seed();
  return style;
}

void ApplyStyle(const StyleOptions& options, const Sampling& whole, Scene& scene,
                Context& context) {
  if (!options.changes_anything()) return;
  if (!scene.model) {
    scene.warnings.emplace_back(
        "wetness, moss, dust, palette and material_seed have no effect: these cracks are maps on "
        "a mesh; set color and crack_color");
    return;
  }
  const std::shared_ptr<const RockModel> plain = scene.model;
  const auto style = scene.style = std::make_shared<const SurfaceStyle>(
      options, scene.landscape ? scene.landscape->model().materials() : plain->materials(),
      OverviewMesh(scene, whole, context), context);
  if (const auto terrain = std::dynamic_pointer_cast<const TerrainModel>(plain)) {
    scene.model = std::make_shared<const StyledTerrain>(terrain, style);
  } else {
    scene.model = std::make_shared<const StyledRock>(plain, style);
  }
  if (scene.landscape) {
    scene.landscape = std::make_shared<const Landscape>(
        std::make_shared<const StyledGround>(scene.landscape, style));
  }
  if (!scene.make_pieces) return;
  scene.make_pieces = [=, make = scene.make_pieces](const Sampler& sampler, Context& job) {
    std::vector<Piece> pieces = make(Sampler(plain, sampler.sampling()), job);
    job.ParallelFor(pieces.size(), 16,
                    [&](size_t i) { style->Apply(pieces[i].mesh, pieces[i].pivot); });
    return pieces;
  };
}

}  // namespace lithogen
