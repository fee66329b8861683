#include "core/columns/face_bindings.h"

#include "core/base/color.h"
#include "core/material/soil.h"

namespace lithogen::columns {
namespace {

constexpr float kMinLevel = 0.995F;  // The cosine of a top that can hold a puddle.
constexpr float kPuddleChance = 0.6F;

Basalt::Params ParamsOf(const Config& config) {
  const v1::ColumnsParameters& p = config.parameters;
  return {LinearColor(p.rock_color()),         LinearColor(p.weathered_color()),
          LinearColor(p.lichen_color()),       config.diameter,
          static_cast<float>(p.striae()),      config.CrackStep() * config.diameter,
          static_cast<float>(p.tide_height()), config.Stream(Config::kSurface).Seed()};
}

// A box whose `up` is the axis, and whose front is as near to `facing` as that allows.
MaterialBinding ProjectionBox(Vec3 axis, Vec3 facing, Vec3 origin) {
  const Vec3 aside = Cross(axis, facing);
  const Vec3 across = LengthSquared(aside) > 1e-3F ? Normalize(aside) : Perpendicular(axis);
  return {.across = across, .up = axis, .front = Cross(across, axis), .origin = origin};
}

}  // namespace

const Cut* CupOf(const Stone& stone, const Polyhedron::Face& face) {
  const bool cold = face.tag == kColdEnd;
  if (stone.state != Stone::State::kExposed || (!cold && face.tag != kWarmEnd)) return nullptr;
  const Cut& cut = cold ? stone.segment.cold : stone.segment.warm;
  const bool open = cut.open && !(cold ? stone.joined_cold : stone.joined_warm);
  return open && face.plane.normal.y > 0 && cut.cup * cut.normal.y < 0 ? &cut : nullptr;
}

FaceBindings::FaceBindings(const std::vector<Stone>& stones, const Segments& segments,
                           const CentreLines& lines, const Config& config, MaterialSet& surface)
    : surface_(surface), basalt_(ParamsOf(config), surface_), stones_(stones.data()) {
  constexpr float kRoughness = 0.8F;
  // The largest fragment in the scree's material, in diameters, and its limits in metres.
  constexpr float kFragmentSize = 0.6F, kMinFragment = 0.1F, kMaxFragment = 2.0F;
  const Random random = config.Stream(Config::kSurface);
  surface_.roughness = kRoughness;
  const uint32_t rock = basalt_.End(Basalt::kBare), tidal = basalt_.End(Basalt::kTidal);
  const uint32_t scree = surface_.Add(
                     Scree(std::clamp(kFragmentSize * config.diameter, kMinFragment, kMaxFragment),
                           random.Fork(0).Seed())),
                 turf = surface_.Add(Turf(random.Fork(1).Seed()));
  surface_.bindings = {
      {basalt_.Wall(Basalt::kBare), rock}, {tidal, tidal}, {scree, scree}, {turf, turf}};
  first_of_segments_ = surface_.bindings.size();
  for (const Segment& segment : segments.all) {
    const CentreLine& line = lines.lines[segment.line];
    MaterialBinding binding = ProjectionBox(line.Tangent(segment.Middle()), {1, 0, 0}, line.At(0));
    binding.wall = basalt_.Wall(Basalt::kBare);
    binding.cap = rock;
    surface_.Add(binding);
  }
  for (const Stone& stone : stones) {
    first_face_.push_back(faces_.size());
    if (stone.state == Stone::State::kBuried) continue;
    Vec3 axis = lines.lines[stone.segment.line].Tangent(stone.segment.Middle());
    for (const Polyhedron::Face& face : stone.shape.faces()) {
      if (stone.state == Stone::State::kFallen && face.tag == kWarmEnd) axis = face.plane.normal;
    }
    AddStone(stone, axis.y < 0 ? -axis : axis,
             random.Fork(lines.lines[stone.segment.line].key)
                 .Fork(std::bit_cast<uint32_t>(stone.segment.cold.place)));
  }
}

void FaceBindings::AddStone(const Stone& stone, Vec3 axis, Random random) {
  constexpr float kMinEndCosine = 0.7F;       // Between the normal of an end and the axis.
  constexpr float kMinLichenNormalY = -0.3F;  // No lichen grows under a steeper overhang.
  // The water's level under the plane of the cut, in depths of the cup.
  constexpr float kMinWaterDrop = 0.2F, kMaxWaterDrop = 0.45F;
  const Box box = stone.shape.Bounds();
  const Vec3 middle = box.Center();
  const bool by_sea = basalt_.Tidal({middle.x, box.low.y - box.Size().y, middle.z}) > 0;
  for (const Polyhedron::Face& face : stone.shape.faces()) {
    const Vec3 normal = face.plane.normal;
    const bool is_end = std::abs(Dot(normal, axis)) > kMinEndCosine;
    const Vec3 turn = random.InBall();
    MaterialBinding binding =
        ProjectionBox(axis, is_end ? turn : normal, middle + random.InBall() * 7);
    const auto add = [&](Basalt::Growth growth) {
      binding.wall = basalt_.Wall(growth);
      binding.cap = basalt_.End(growth);
      return surface_.Add(binding);
    };
    std::array<uint32_t, 4>& own = faces_.emplace_back();
    own.fill(add(Basalt::kBare));
    if (normal.y > kMinLichenNormalY) own[kLichen] = add(Basalt::kLichen);
    if (by_sea) own[kTidal] = add(Basalt::kTidal);
    const Cut* cup = CupOf(stone, face);
    if (cup != nullptr && normal.y > kMinLevel && random.Chance(kPuddleChance)) {
      // The cup's floor is 0.7 of its depth under the plane of the cut.
      binding.water_level = middle.y - face.plane.Distance(middle) / normal.y -
                            std::abs(cup->cup) * random.Uniform(kMinWaterDrop, kMaxWaterDrop);
      own[kPuddle] = add(basalt_.Tidal(middle) > 0.5F ? Basalt::kTidal : Basalt::kBare);
    }
  }
}

uint32_t FaceBindings::OfFace(const Stone& stone, size_t face, Cover cover) const {
  if (stone.state == Stone::State::kBuried) return cover == kTidal ? kTidalRock : kBedrock;
  return faces_[first_face_[&stone - stones_] + face][cover];
}

}  // namespace lithogen::columns
