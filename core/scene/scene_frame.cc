#include "core/scene/scene_frame.h"

#include "core/ground/distance.h"

namespace lithogen {
namespace {

constexpr float kSoil = 0.03F;    // Under the lowest point of a site, in widths of the scene.
constexpr float kMargin = 0.12F;  // Around a mesh, in its own sizes.
constexpr float kSoilUnderMesh = 0.03F;  // In its own sizes.
constexpr const char* kNoRoom = "lithogen/no_room";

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

SceneFrame::SceneFrame(Inputs inputs, Vec3 size, std::optional<float> carve_depth)
    : inputs_(std::move(inputs)),
      placed_(inputs_),
      box_(Box::Standing(size.x, size.y, size.z)),
      plan_(box_) {
  if (inputs_.window) {
    box_ = plan_ = inputs_.window->box;
    carves_ = true;
  }
  if (inputs_.surface) {
    const Box body = Bounds(*inputs_.surface);
    const float margin = kMargin * MaxComponent(body.Size());
    const Vec3 shift = shift_ = {
        body.Center().x, body.low.y - kSoilUnderMesh * MaxComponent(body.Size()), body.Center().z};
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
  level_ =
      std::floor(100 * (low - kSoil * std::min(size.x, size.z) - carve_depth.value_or(0))) / 100;
  if (!carve_depth) {
    box_.high.y += static_cast<float>(high - level_);
    return;
  }
  carves_ = true;
  placed_.site = {0, 0};
  shift_ = -Vec3{static_cast<float>((*inputs_.site)[0]), static_cast<float>(level_),
                 static_cast<float>((*inputs_.site)[1])};
  box_ = box_.Moved(-shift_);
  box_.high.y = static_cast<float>(high) + kSoil * std::min(size.x, size.z);
}

absl::Status SceneFrame::Check(const Inputs& inputs, Vec3 size, bool carve) {
  if (carve && !inputs.site)
    return Invalid("parameters.carve: it cuts rock out of your terrain; give --terrain and --site");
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

double SceneFrame::TerrainAt(Vec3 p) const {
  const v1::TerrainInput& terrain = *inputs_.terrain;
  const auto place = [&](double metres, uint32_t nodes) {
    const double at =
        std::clamp(metres / terrain.cell_size() + (nodes - 1) / 2.0, 0.0, nodes - 1.0);
    const int first = std::min(static_cast<int>(at), static_cast<int>(nodes) - 2);
    return std::pair(first, at - first);
  };
  const auto [column, across] = place((*placed_.site)[0] + p.x, terrain.columns());
  const auto [row, down] = place((*placed_.site)[1] + p.z, terrain.rows());
  const float* north =
      terrain.heights().data() + static_cast<size_t>(row) * terrain.columns() + column;
  const float* south = north + terrain.columns();
  return (north[0] * (1 - across) + north[1] * across) * (1 - down) +
         (south[0] * (1 - across) + south[1] * across) * down;
}

float SceneFrame::Footing(Vec3 p) const {
  if (inputs_.window) return inputs_.window->top.Sample(p);
  return is_on_site() ? static_cast<float>(TerrainAt(p) - (carves_ ? 0 : level_)) : foot_;
}

Vec3 SceneFrame::FootingSlope(Vec3 p, float reach) const {
  const Vec3 east = {reach, 0, 0}, south = {0, 0, reach};
  return Vec3{Footing(p + east) - Footing(p - east), 0, Footing(p + south) - Footing(p - south)} /
         (2 * reach);
}

Heightfield SceneFrame::RegionWithin(const Mask& rock, float spacing, float rim,
                                     const Context& context) const {
  Heightfield room(box_.Grown(2 * spacing), spacing);
  room.Fill(context, [&](Vec3 p) {
    const bool on_rim =
        is_on_site() && std::min(box_.high.x - std::abs(p.x), box_.high.z - std::abs(p.z)) < rim;
    return on_rim ? -1 : rock.At(p) - 0.5F;
  });
  return DistanceWithin(std::move(room), context);
}

absl::StatusOr<DenseGrid<float>> SceneFrame::BodySdf(float spacing, const Context& context) const {
  constexpr float kMaxNodes = 140;  // Along the box.
  Mesh mesh = Weld(*inputs_.surface);
  for (Vec3& p : mesh.positions) p += -shift_;
  spacing = std::max(spacing, MaxComponent(box_.Size()) / kMaxNodes);
  DenseGrid<float> body = DistanceWithin(mesh, box_.Grown(spacing), spacing, context);
  if (std::ranges::max(body.values) < spacing)
    return Invalid(
        "surface: the mesh encloses no body of rock; give a solid, or give a sheet as a terrain");
  return body;
}

void SceneFrame::ApplyTo(Scene& scene, float cell, const Context& context) const {
  scene.shift = shift_;
  if (is_on_site())
    scene.statistics["origin"] =
        Table{{"x", (*inputs_.site)[0]}, {"y", level_}, {"z", (*inputs_.site)[1]}};
  if (inputs_.terrain && !inputs_.terrain->gaps().empty()) {
    constexpr float kMaxCells = 4096;
    cell = std::max(cell, MaxComponent(box_.Size()) / kMaxCells);
    const Int3 cells = Floor(box_.Size() / cell + Splat(0.5F));
    scene.maps.gaps = GapsOn(Heightfield::Centered(cells.x + 1, cells.z + 1, cell),
                             *inputs_.terrain, inputs_.Extent(box_), context);
  }
  if (const v1::TerrainInput* terrain = stretched()) {
    scene.statistics["terrain_stretch"] =
        Table{{"x", box_.Size().x / (terrain->cell_size() * (terrain->columns() - 1))},
              {"z", box_.Size().z / (terrain->cell_size() * (terrain->rows() - 1))}};
  }
}

}  // namespace lithogen
