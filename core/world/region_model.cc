#include "core/world/region_model.h"

#include "core/geometry/terrain_block.h"

namespace lithogen::world {
namespace {

SurfaceSample ShadeGround(const Ground& ground, const GroundCover& cover, Meshed meshed,
                          const SurfacePoint& point) {
  constexpr float kMinRise = 0.1F;  // Of the normal, so that a wall has a finite slope.
  const Ground::Point below = ground.At(point.position, point.spacing, meshed);
  const Vec3 p = point.on_cut
                     ? point.position
                     : point.position * Vec3{1, 0, 1} + kUp * (below.height - below.sea_depth);
  const Vec3 slope = point.normal * Vec3{-1, 0, -1} / Larger(point.normal.y, kMinRise);
  return {cover.Shade({p, slope, below.crest, point.spacing})};
}

class BareGround : public TerrainModel {
 public:
  BareGround(const Ground& ground, const Box& box, std::shared_ptr<const GroundCover> cover)
      : TerrainModel({.bounds = box}), ground_(ground), cover_(std::move(cover)) {
    materials_ = cover_->materials();
  }

  float Height(Vec3 p, float spacing) const override { return cover_->Height(p, spacing); }
  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    return ShadeGround(ground_, *cover_, {}, point);
  }

 private:
  const Ground& ground_;
  const std::shared_ptr<const GroundCover> cover_;
};

// A label holds one more than the number of its part, over that part's own label. The ground's is
// 0.
constexpr int kPartShift = 22;

class GroundAndRock : public RockModel {
 public:
  struct Part {
    std::shared_ptr<const RockModel> model;
    Box plan;
    std::optional<Cave> cave = std::nullopt;
    uint32_t first_binding = 0;

    const CaveModel& cave_model() const { return dynamic_cast<const CaveModel&>(*model); }
  };

  GroundAndRock(const Traits& traits, const Ground& ground, Meshed meshed,
                std::shared_ptr<const GroundCover> cover, std::vector<Part> parts)
      : RockModel(traits),
        ground_(ground),
        meshed_(meshed),
        cover_(std::move(cover)),
        parts_(std::move(parts)) {
    materials_ = cover_->materials();
  }

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const override {
    const float voxel = sdf.voxel_size();
    Heightfield heights({sdf.Position({}), sdf.Position(sdf.size())}, voxel);
    const std::vector<uint8_t> wanted = WantedStacks(sdf);
    heights.Fill(context, [&](Vec3 p) {
      const Int3 at = Clamp(sdf.VoxelAt(p), {}, sdf.size() - Int3{1, 1, 1});
      return wanted[StackOf(sdf, at)] != 0 ? ground_.SolidHeight(p, voxel, meshed_)
                                           : traits().bounds.low.y;
    });
    FillWithTerrain(heights, 0, sdf, context);
    const auto pieces = std::make_shared<std::vector<Piece>>(parts_.size());
    for (uint32_t i = 0; i < parts_.size(); ++i) {
      if (!parts_[i].plan.Touches(sdf.Extent().Plan())) continue;
      parts_[i].cave ? CutCave(i, sdf, context)
                     : AddOutcrop(i, fidelity, sdf, (*pieces)[i], context);
    }
    return {.facets = [pieces, &sdf](Int3 rock, Int3 air) -> std::optional<Plane> {
      const uint32_t part = sdf.Label(rock) >> kPartShift;
      if (part == 0 || !(*pieces)[part - 1].hints.facets) return std::nullopt;
      const Piece& piece = (*pieces)[part - 1];
      const Int3 shift = sdf.offset() - piece.sdf.offset();
      return piece.hints.facets(rock + shift, air + shift);
    }};
  }

  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    constexpr float kRootDepth =
        0.4F;  // In spacings: nearer to the ground, a point is of the ground.
    if (point.label >> kPartShift == 0) return ShadeGround(ground_, *cover_, meshed_, point);
    const Part& part = parts_[(point.label >> kPartShift) - 1];
    SurfacePoint own = point;
    own.label &= (1U << kPartShift) - 1;
    if (part.cave) {
      own.position = part.cave->ToOwn(point.position);
      own.normal = part.cave->TurnedBack(point.normal);
      own.label = part.cave_model().LabelAt(own.position);
    } else if (own.label == 0 &&
               point.position.y < ground_.SolidHeight(point.position, point.spacing, meshed_) +
                                      kRootDepth * point.spacing) {
      return ShadeGround(ground_, *cover_, meshed_, point);
    }
    SurfaceSample sample = part.model->SampleSurface(own);
    if (part.cave) sample.offset = part.cave->Turned(sample.offset);
    for (uint32_t& binding : sample.blend.bindings) binding += part.first_binding;
    return sample;
  }

 private:
  // The SDF of one part. Its hints refer to it.
  struct Piece {
    SparseSdf sdf;
    MeshingHints hints;
  };

  static size_t StackOf(const SparseSdf& sdf, Int3 voxel) {
    return static_cast<size_t>(voxel.z / SparseSdf::kSide) * (sdf.size().x / SparseSdf::kSide) +
           voxel.x / SparseSdf::kSide;
  }

  // Which vertical stacks of blocks hold a wanted block, or lie beside one.
  static std::vector<uint8_t> WantedStacks(const SparseSdf& sdf) {
    const Int3 last = sdf.size() - Int3{1, 1, 1};
    std::vector<uint8_t> stacks(StackOf(sdf, last) + 1);
    for (size_t block = 0; block < sdf.block_count(); ++block) {
      for (int i = 0; i < 9 && sdf.IsWanted(block); ++i) {
        const Int3 side = {(i % 3 - 1) * SparseSdf::kSide, 0, (i / 3 - 1) * SparseSdf::kSide};
        stacks[StackOf(sdf, Clamp(sdf.BlockCorner(block) + side, {}, last))] = 1;
      }
    }
    return stacks;
  }

  void AddOutcrop(uint32_t index, Fidelity fidelity, SparseSdf& sdf, Piece& piece,
                  Context& context) const {
    const Part& part = parts_[index];
    const Box box = part.model->traits()
                        .bounds.Grown((SparseSdf::kBand + 1) * sdf.voxel_size())
                        .Within(sdf.Extent());
    if (MinComponent(box.Size()) < sdf.voxel_size()) return;
    SparseSdf& own = piece.sdf = SparseSdf(box, sdf.voxel_size());
    const Int3 shift = sdf.offset() - own.offset();
    std::vector<uint8_t> wanted(own.block_count());
    for (size_t block = 0; block < wanted.size(); ++block) {
      const Int3 corner = own.BlockCorner(block) - shift;
      wanted[block] = sdf.inside().Contains(corner) && sdf.IsWanted(sdf.BlockIndex(corner)) ? 1 : 0;
    }
    own.RestrictTo(std::move(wanted));
    piece.hints = part.model->FillSdf(own, fidelity, context);
    sdf.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
      const Int3 same = corner + shift;
      if (!own.inside().Contains(same) ||
          (own.BlockValues(own.BlockIndex(same)) == nullptr && !own.inside().Get(same)) ||
          (sdf.BlockValues(sdf.BlockIndex(corner)) == nullptr && sdf.inside().Get(corner)))
        return SparseSdf::Content::kUnchanged;
      sdf.ReadBlock(corner, values, labels);
      for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
        const Int3 at = same + SparseSdf::VoxelInBlock(i);
        if (own.Value(at) >= values[i] || PlanDistance(part.plan, own.Position(at)) > 0) continue;
        values[i] = own.Value(at);
        labels[i] = (index + 1) << kPartShift | own.Label(at);
      }
      return SparseSdf::Content::kMixed;
    });
    if (!piece.hints.facets) own = SparseSdf();
  }

  void CutCave(uint32_t index, SparseSdf& sdf, Context& context) const {
    const Cave cave = parts_[index].cave.value();
    const CaveModel& model = parts_[index].cave_model();
    const float voxel = sdf.voxel_size();
    sdf.Fill(context, [&](Int3 corner, SparseSdf::Values& values, SparseSdf::Labels& labels) {
      if (!Cave::Bounds()
               .Grown(SparseSdf::kSide * voxel)
               .Contains(cave.ToOwn(sdf.Position(corner + Int3{4, 4, 4}))))
        return SparseSdf::Content::kUnchanged;
      sdf.ReadBlock(corner, values, labels);
      for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
        const Vec3 p = cave.ToOwn(sdf.Position(corner + SparseSdf::VoxelInBlock(i)));
        if (!Cave::Bounds().Contains(p)) continue;
        const float crag = model.crag().Distance(p) / voxel,
                    passage = p.x > Cave::Block().low.x || crag < values[i]
                                  ? model.Passage(p) / voxel
                                  : -kInfinity;
        if (crag < values[i] || passage > values[i]) labels[i] = (index + 1) << kPartShift;
        values[i] = std::max(std::min(values[i], crag), passage);
      }
      return SparseSdf::Content::kMixed;
    });
  }

  const Ground& ground_;
  const Meshed meshed_;
  const std::shared_ptr<const GroundCover> cover_;
  const std::vector<Part> parts_;
};

// Appends a part's bindings to `all`, and those of its materials that are not there yet.
void AddMaterials(const std::string& suffix, GroundAndRock::Part& part, MaterialSet& all) {
  const MaterialSet& own = part.model->materials();
  std::vector<uint32_t> indices;
  for (Material material : own.materials) {
    material.name += suffix;
    const auto found = std::ranges::find(all.materials, material.name, &Material::name);
    indices.push_back(found != all.materials.end() ? found - all.materials.begin()
                                                   : all.Add(std::move(material)));
  }
  part.first_binding = all.bindings.size();
  for (MaterialBinding binding : own.bindings) {
    binding.wall = indices[binding.wall];
    binding.cap = indices[binding.cap];
    if (part.cave) binding.water_level += part.cave->origin().y;
    all.Add(binding);
  }
}

// The squares of this side that overlap the plan of `box`.
std::vector<Box> SquaresOver(const Box& box, float side) {
  const Int3 first = Floor(box.low / side), last = Int3{} - Floor(-box.high / side);
  std::vector<Box> squares;
  for (int z = first.z; z < last.z; ++z) {
    for (int x = first.x; x < last.x; ++x)
      squares.push_back({ToVec3({x, 0, z}) * side, ToVec3({x + 1, 0, z + 1}) * side});
  }
  return squares;
}

}  // namespace

std::shared_ptr<const RockModel> MakeRegionModel(const Models& models, const Box& box,
                                                 Meshed meshed, float voxel,
                                                 const std::shared_ptr<GroundCover>& cover,
                                                 const Context& context) {
  constexpr float kVisibilityRadius = 0.5F;  // In metres.
  constexpr float kCoarsestNear = 0.7F;      // A voxel size in metres.
  const World& world = models.world();
  if (!meshed.hoodoos) return std::make_shared<const BareGround>(world.ground, box, cover);
  std::vector<GroundAndRock::Part> parts;
  const auto add = [&](const char* suffix, GroundAndRock::Part part) {
    AddMaterials(suffix, part, cover->mutable_materials());
    parts.push_back(std::move(part));
  };
  const bool is_distant = voxel > kCoarsestNear || !meshed.columns;
  for (const Box& square : SquaresOver(box, is_distant ? kDistantSquare : kNearSquare)) {
    if (!SpanOfHoodoos(world.ground, square.Within(box.Plan()))) continue;
    const auto outcrop = models.Hoodoos(square.Center(), is_distant, context);
    add("", {{outcrop, outcrop->model.get()}, square});
  }
  const size_t hoodoos = parts.size();
  for (const Box& square : meshed.columns ? SquaresOver(box, kNearSquare) : std::vector<Box>()) {
    if (!SpanOfColumns(world.ground, square.Within(box.Plan()))) continue;
    const auto outcrop = models.Columns(square.Center(), context);
    add("_basalt", {{outcrop, outcrop->model.get()}, square});
  }
  const bool is_faceted = hoodoos == 0 && !parts.empty();
  for (int i = 0; i < std::ssize(world.caves) && meshed.columns; ++i) {
    const Box plan = world.caves[i].ToWorld(Cave::Bounds()).Plan();
    if (plan.Touches(box.Plan()))
      add("_cave", {models.CaveOf(i, /*has_inside=*/true, context), plan, world.caves[i]});
  }
  return std::make_shared<const GroundAndRock>(
      RockModel::Traits{.bounds = box,
                        .faceted = is_faceted,
                        .crease_degrees = 50,
                        .walls = BoxWalls::kShortRuns,
                        .visibility_radius = kVisibilityRadius},
      world.ground, meshed, cover, std::move(parts));
}

}  // namespace lithogen::world
