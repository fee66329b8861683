#include "core/scene/plot.h"

#include "core/geometry/soundness.h"
#include "core/ground/distance.h"

namespace lithogen {
namespace {

constexpr float kSoil = 0.03F;    // Under the lowest point of a site, in widths of the scene.
constexpr float kMargin = 0.12F;  // Around a mesh, in its own sizes.
constexpr float kLeastVoxelsOfSoil = 4;
constexpr const char* kNoRoom = "lithogen/no_room";

void Move(Mesh& mesh, Vec3 shift) {
  for (Vec3& p : mesh.positions) p += shift;
}

Lazy<Mesh> Moved(const Lazy<Mesh>& mesh, Vec3 shift) {
  return Lazy<Mesh>::From([=](Context& job) {
    Mesh moved = mesh.Get(job);
    Move(moved, shift);
    MendMesh(moved, job);  // Far from the origin, floats are coarser.
    return moved;
  });
}

template <typename T>
void ReadFrom(const Lazy<SparseField>& field, std::vector<Attribute<T>>& attributes,
              const Context& context) {
  for (Attribute<T>& attribute : attributes) {
    attribute.value = [own = field.Share(context), value = attribute.value](
                          const SparseField&, Int3 voxel) { return value(*own, voxel); };
  }
}

void Move(Scene& scene, Int3 blocks, Vec3 shift, const Context& context) {
  scene.mesh = Moved(scene.mesh, shift).Get(context);
  if (scene.hull) scene.hull = Moved(*scene.hull, shift);
  scene.pieces = Lazy<std::vector<Piece>>::From([pieces = scene.pieces, shift](Context& job) {
    std::vector<Piece> moved = pieces.Get(job);
    for (Piece& piece : moved) piece.pivot += shift;
    return moved;
  });
  ReadFrom(scene.voxels.field, scene.voxels.labels, context);
  ReadFrom(scene.voxels.field, scene.voxels.quantities, context);
  scene.voxels.field = scene.voxels.field.Get(context).Moved(blocks);
  for (Coat& coat : scene.surface.coats) {
    coat.origin += shift;
    coat.water_level += shift.y;
  }
  scene.view.eye += shift;
  scene.view.target += shift;
  for (std::optional<float>* level : {&scene.view.sea_level, &scene.view.plain_level}) {
    if (*level) **level += shift.y;
  }
}

}  // namespace

absl::Status NoRoom(const std::string& why) {
  absl::Status status = Invalid("masks: ", why);
  status.SetPayload(kNoRoom, {});
  return status;
}

bool IsNoRoom(const absl::Status& status) { return status.GetPayload(kNoRoom).has_value(); }

Box Bounds(const v1::MeshInput& mesh) {
  Box box;
  for (const uint32_t v : mesh.indices()) {
    const float* p = mesh.positions().data() + size_t{3} * v;
    box.Add({p[0], p[1], p[2]});
  }
  return box;
}

Plot::Plot(Inputs inputs, Vec3 size, float voxel)
    : inputs_(std::move(inputs)),
      voxel_(voxel),
      box_(Box::Standing(size.x, size.y, size.z)),
      plan_(box_) {
  if (inputs_.surface) {
    const Box body = Bounds(*inputs_.surface);
    const float block = SparseField::kSide * voxel, margin = kMargin * MaxComponent(body.Size());
    blocks_ = Floor(Vec3{body.Center().x + block / 2, body.low.y - kLeastVoxelsOfSoil * voxel,
                         body.Center().z + block / 2} /
                    block);
    const Vec3 shift = ToVec3(blocks_) * block;
    const Vec3 reach = Max(body.high - shift, shift - body.low) + Splat(margin);
    box_ = Box::Standing(2 * reach.x, body.high.y - shift.y + margin, 2 * reach.z);
    plan_ = {body.low - shift, body.high - shift};
    foot_ = body.low.y - shift.y;
  }
  if (!is_on_site()) return;
  // A bilinear terrain has its extremes on its nodes, or on the scene's edge between them.
  const auto cell = static_cast<float>(inputs_.terrain->cell_size());
  const auto first = [&](int axis, uint32_t nodes) {
    const double west = -inputs_.terrain->cell_size() * (nodes - 1) / 2 - (*inputs_.site)[axis / 2];
    return static_cast<float>(west + cell * std::floor((box_.low[axis] - west) / cell));
  };
  const Vec3 corner = {first(0, inputs_.terrain->columns()), 0, first(2, inputs_.terrain->rows())};
  const Int3 last = Floor((box_.high - corner) / cell) + Int3{1, 0, 1};
  double low = kInfinity, high = -kInfinity;
  for (int row = 0; row <= last.z; ++row) {
    for (int column = 0; column <= last.x; ++column) {
      const double height =
          TerrainAt(Min(Max(corner + ToVec3({column, 0, row}) * cell, box_.low), box_.high));
      low = std::min(low, height);
      high = std::max(high, height);
    }
  }
  // Whole centimetres survive the seven digits of a report.
  level_ = std::floor(100 * (low - std::max(kSoil * std::min(size.x, size.z),
                                            kLeastVoxelsOfSoil * voxel))) /
           100;
  box_.high.y += static_cast<float>(high - level_);
}

absl::Status Plot::Check(const Inputs& inputs, Vec3 size) {
  if (inputs.site) {
    const v1::TerrainInput& terrain = *inputs.terrain;
    const double width = terrain.cell_size() * (terrain.columns() - 1),
                 depth = terrain.cell_size() * (terrain.rows() - 1);
    const double east = (width - size.x) / 2, south = (depth - size.z) / 2, slack = 1e-6 * width;
    if (std::min(east, south) < -slack) {
      return Invalid("site: a scene of ", size.x, " by ", size.z,
                     " m runs off the terrain, which is ", width, " by ", depth,
                     " m; use a smaller width and depth");
    }
    const auto [x, z] = *inputs.site;
    if (std::abs(x) > east + slack || std::abs(z) > south + slack) {
      return Invalid(
          "site: ", x, ",", z,
          " puts the scene off the terrain; it is in metres from the middle, so keep x within ",
          std::max(east, 0.0), " and z within ", std::max(south, 0.0), " either way");
    }
  }
  const Box box = Box::Standing(size.x, size.y, size.z);
  if (inputs.MaskOver("rock", box).Range(box).second <= 0.5F)
    return NoRoom("the mask of rock has no white at this site; move the site, or paint there");
  return absl::OkStatus();
}

double Plot::TerrainAt(Vec3 p) const {
  const v1::TerrainInput& terrain = *inputs_.terrain;
  const auto place = [&](double metres, uint32_t nodes) {
    const double at =
        std::clamp(metres / terrain.cell_size() + (nodes - 1) / 2.0, 0.0, nodes - 1.0);
    const int first = std::min(static_cast<int>(at), static_cast<int>(nodes) - 2);
    return std::pair(first, at - first);
  };
  const auto [column, across] = place((*inputs_.site)[0] + p.x, terrain.columns());
  const auto [row, down] = place((*inputs_.site)[1] + p.z, terrain.rows());
  const float* north =
      terrain.heights().data() + static_cast<size_t>(row) * terrain.columns() + column;
  const float* south = north + terrain.columns();
  return (north[0] * (1 - across) + north[1] * across) * (1 - down) +
         (south[0] * (1 - across) + south[1] * across) * down;
}

float Plot::Footing(Vec3 p) const {
  return is_on_site() ? static_cast<float>(TerrainAt(p) - level_) : foot_;
}

Heightfield Plot::Room(float spacing, float rim, const Context& context) const {
  const Mask rock = MaskOf("rock");
  Heightfield room(box_.Grown(2 * spacing), spacing);
  room.Fill(context, [&](Vec3 p) {
    const bool on_rim =
        is_on_site() && std::min(box_.high.x - std::abs(p.x), box_.high.z - std::abs(p.z)) < rim;
    return on_rim ? -1 : rock.At(p) - 0.5F;
  });
  return DistanceWithin(std::move(room), context);
}

absl::StatusOr<DenseGrid<float>> Plot::Body(float spacing, const Context& context) const {
  constexpr float kMostNodes = 140;  // Along the box.
  Mesh mesh = Weld(*inputs_.surface);
  Move(mesh, ToVec3(blocks_) * (-SparseField::kSide * voxel_));
  spacing = std::max(spacing, MaxComponent(box_.Size()) / kMostNodes);
  DenseGrid<float> body = DistanceWithin(mesh, box_.Grown(spacing), spacing, context);
  if (std::ranges::max(body.values) < spacing)
    return Invalid(
        "surface: the mesh encloses no body of rock; give a solid, or give a sheet as a terrain");
  return body;
}

void Plot::Deliver(Scene& scene, const Context& context) const {
  if (inputs_.surface)
    Move(scene, blocks_, ToVec3(blocks_) * (SparseField::kSide * voxel_), context);
  if (is_on_site())
    scene.statistics["origin"] =
        Table{{"x", (*inputs_.site)[0]}, {"y", level_}, {"z", (*inputs_.site)[1]}};
  if (inputs_.terrain && !inputs_.terrain->gaps().empty()) {
    const Int3 cells = Floor(box_.Size() / voxel_ + Splat(0.5F));
    scene.maps.gaps = GapsOn(Heightfield::Centered(cells.x + 1, cells.z + 1, voxel_),
                             *inputs_.terrain, inputs_.Extent(box_), context);
  }
  if (const v1::TerrainInput* terrain = stretched()) {
    scene.statistics["terrain_stretch"] =
        Table{{"x", box_.Size().x / (terrain->cell_size() * (terrain->columns() - 1))},
              {"z", box_.Size().z / (terrain->cell_size() * (terrain->rows() - 1))}};
  }
}

}  // namespace lithogen
