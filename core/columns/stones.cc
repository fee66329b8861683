#include "core/columns/stones.h"

namespace lithogen::columns {
namespace {

// Two sweeps of a chamfer distance transform.
void SpreadDistance(DenseGrid<float>& grid) {
  const size_t count = grid.values.size();
  for (size_t step = 0; step < 2 * count; ++step) {
    const size_t i = step < count ? step : 2 * count - 1 - step;
    if (grid.values[i] == 0) continue;
    for (int n = 0; n < 13; ++n) {
      const int k = step < count ? n : 26 - n;
      const Int3 side = {k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
      grid.values[i] = std::min(grid.values[i],
                                grid.At(grid.Node(i) + side) + Length(ToVec3(side)) * grid.spacing);
    }
  }
}

// Knocks corners off the ends, where the weather gets in from three sides.
void Chip(Stone& stone, const CentreLine& line, float share, Random random) {
  // A chip's normal is the unit vector toward its corner, plus these lengths of the end's normal
  // and of a random vector.
  constexpr float kMinLean = 0.5F, kMaxLean = 1.8F, kNormalJitter = 0.3F;
  constexpr float kMinChipDepth = 0.025F, kChipDepthRange = 0.075F;  // In diameters.
  std::vector<Plane> chips;
  for (const Polyhedron::Face& face : stone.shape.faces()) {
    if (!(face.tag == kColdEnd && stone.segment.cold.open) &&
        !(face.tag == kWarmEnd && stone.segment.warm.open)) {
      continue;
    }
    const Vec3 center =
        line.At((face.tag == kColdEnd ? stone.segment.cold : stone.segment.warm).place);
    for (const uint8_t c : face.corners) {
      if (!random.Chance(share)) continue;
      const Vec3 corner = stone.shape.corners()[c];
      const Vec3 lean = face.plane.normal * random.Uniform(kMinLean, kMaxLean);
      const Vec3 normal =
          Normalize(Normalize(corner - center) + lean + random.InBall() * kNormalJitter);
      const float bite =
          line.diameter * (kMinChipDepth + kChipDepthRange * Square(random.Uniform()));
      chips.push_back(Plane::Through(corner - normal * bite, normal));
    }
  }
  for (const Plane& chip : chips) stone.shape.Cut(chip, kChip);
}

// A small block cannot jut far, and snaps off about level with the face.
void BreakFlush(Stone& stone, const CentreLine& line, const Landform& land, Random random) {
  constexpr float kMinProtrusion = 0.3F, kMaxProtrusion = 0.6F;  // In diameters.
  constexpr float kMaxBreakTilt = 0.3F;                          // In radians, roughly.
  const Vec3 center = line.At(stone.segment.Middle()),
             outward = land.Outward(center, line.diameter);
  const float height = std::max(land.Depth(center), 0.0F) +
                       line.diameter * random.Uniform(kMinProtrusion, kMaxProtrusion);
  stone.shape.Cut(Plane::Through(center + outward * height,
                                 Normalize(outward + random.InBall() * kMaxBreakTilt)),
                  kChip);
}

}  // namespace

Massif::Massif(const Landform& land, const LavaBody& lava, const Config& config) {
  const v1::ColumnsParameters& p = config.parameters;
  const Box box = config.GrowthBox();
  const float spacing = std::max(config.diameter, MaxComponent(box.Size()) / 64);
  cover_ =
      spacing + config.diameter * static_cast<float>(p.weathering_depth() + p.step_height() + 1);
  burial_ = DenseGrid<float>(box.low, spacing, Floor(box.Size() / spacing) + Int3{2, 2, 2});
  for (size_t i = 0; i < burial_.values.size(); ++i) {
    Vec3 at = burial_.Position(burial_.Node(i));
    at.y = std::max(at.y, config.box.low.y);
    const bool rock =
        land.Depth(at) > 0 && (lava.to_cooling.Sample(at) > 0 || at.y < land.ground.Sample(at));
    burial_.values[i] = rock ? Length(box.Size()) : 0;
  }
  SpreadDistance(burial_);
}

Stone ShapeStone(const Segment& segment, const Segments& segments, const CentreLines& lines,
                 const Landform& land, const Config& config) {
  const CentreLine& line = lines.lines[segment.line];
  const Random random = config.Stream(Config::kShapes)
                            .Fork(line.key)
                            .Fork(std::bit_cast<uint32_t>(segment.cold.place));
  const std::vector<Joint> joints = FindJoints(segment, lines);
  // Joints open by different amounts from column to column.
  constexpr float kMinGap = 0.6F, kMaxGap = 1.4F;  // In joint widths.
  const float opening = config.Stream(Config::kShapes).Fork(line.key).Uniform(kMinGap, kMaxGap);
  const float gap = opening * line.diameter * static_cast<float>(config.parameters.joint_width());
  Stone stone = {segment, MakeCell(segment, line, joints, gap), gap};

  // A stone is buried if rock stands against every face, and a little beyond.
  constexpr float kBurialMargin = 0.25F;  // In diameters.
  const float margin = kBurialMargin * line.diameter;
  const auto stands = [&](uint32_t id, float from, float to) {
    const float length = lines.lines[id].length();
    return segments.Stands(id, std::clamp(from, 0.0F, length), std::clamp(to, 0.0F, length));
  };
  stone.joined_cold =
      segments.Stands(segment.line, segment.cold.place - margin, segment.cold.place);
  stone.joined_warm =
      segments.Stands(segment.line, segment.warm.place, segment.warm.place + margin);
  const bool buried = std::ranges::all_of(stone.shape.faces(), [&](const Polyhedron::Face& face) {
    if (face.tag == kColdEnd) return stone.joined_cold || segment.cold.place < 0;
    if (face.tag == kWarmEnd) return stone.joined_warm || segment.warm.place > line.length();
    if (face.tag < 0) return true;
    const Joint& joint = joints[face.tag];
    const float half = segment.Length() / 2 + margin;
    return stands(joint.line, joint.place - half, joint.place + half);
  });
  stone.state = segment.collapsed ? Stone::State::kFallen
                : buried          ? Stone::State::kBuried
                                  : Stone::State::kExposed;
  stone.hackly = config.IsHackly(line.front);
  if (stone.hackly && stone.state == Stone::State::kExposed)
    BreakFlush(stone, line, land, random.Fork(0));
  if (stone.state != Stone::State::kBuried) Chip(stone, line, config.parameters.chipping(), random);
  return stone;
}

std::vector<Stone> ShapeStones(const Segments& segments, const CentreLines& lines,
                               const Landform& land, const Massif& massif, const Config& config,
                               const Context& context) {
  std::vector<const Segment*> wanted;
  for (const Segment& segment : segments.all) {
    const CentreLine& line = lines.lines[segment.line];
    const Vec3 center = line.At(segment.Middle());
    const float radius = segment.Length() / 2 + line.diameter / 2;
    if (center.y + radius < land.ground.Sample(center) - line.diameter) continue;
    if (!massif.Holds(center, radius + config.diameter)) wanted.push_back(&segment);
  }
  std::vector<Stone> stones(wanted.size());
  context.ParallelFor(wanted.size(), 64, [&](size_t i) {
    stones[i] = ShapeStone(*wanted[i], segments, lines, land, config);
  });
  std::erase_if(stones, [](const Stone& stone) { return stone.shape.empty(); });
  return stones;
}

}  // namespace lithogen::columns
