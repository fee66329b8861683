#include "core/columns/surface.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/columns/voronoi.h"
#include "core/geometry/exposure.h"
#include "core/geometry/mesher.h"
#include "core/geometry/soundness.h"

namespace lithogen::columns {
namespace {

constexpr float kCreaseDegrees = 28;
constexpr float kStriaWidth = 0.22F;   // In diameters.
constexpr float kStriaDepth = 0.016F;  // In diameters, at full strength.
constexpr float kPitDepth = 0.07F;     // In voxels.
constexpr float kRubbleHeight = 1.1F;  // In voxels.
constexpr float kCreviceShade = 0.16F;

// A point of a stone in its column's own terms.
struct Spot {
  float place = 0;
  Vec3 radial;      // From the axis.
  float stria = 0;  // From -1 in a trough to 1 on a ridge.
};

class Finisher {
 public:
  Finisher(const RockField& rock, const CentreLines& lines, const Landform& land,
           const Setting& setting)
      : rock_(rock),
        lines_(lines),
        land_(land),
        setting_(setting),
        weathering_(land, setting),
        seed_(setting.Stream(Setting::kSurface).Seed()),
        striae_(setting.parameters.striae()),
        fresh_(LinearColor(setting.parameters.rock_color())),
        weathered_(LinearColor(setting.parameters.weathered_color())),
        lichen_(LinearColor(setting.parameters.lichen_color())),
        ground_(LinearColor(setting.parameters.ground_color())) {}

  void Finish(uint32_t owner, Vec3 normal, Vec3& position, Vec3& color) const {
    const Vec3 p = position;
    const float d = setting_.diameter;
    const float open = Exposure(rock_.field, p, normal, std::max(0.3F * d, 2.5F * setting_.voxel));
    const Stone* stone = rock_.stone_of_owner[owner];
    if (stone == nullptr) {
      float bare = 1;
      color = GroundColor(p, bare);
      if (p.y > 2 * setting_.voxel && p.y < land_.ground.Sample(p) + 2 * setting_.voxel &&
          rock_.field.bounds().Grown(-setting_.voxel).Contains(p)) {
        // Scree is stones too small for the field, with dark gaps between them.
        const float rubble =
            bare * (std::abs(Noise(p / (2.6F * setting_.voxel), seed_ + 11)) - 0.25F);
        position += normal * (kRubbleHeight * setting_.voxel * rubble);
        color = color * (1 + 1.2F * rubble);
      }
    } else {
      const Spot spot = stone->state == Stone::State::kExposed ? Locate(*stone, p) : Spot{};
      if (stone->state == Stone::State::kExposed && p.y > setting_.voxel)
        position += Relief(*stone, spot);
      color = open > 0.3F ? StoneColor(*stone, spot, p, normal) : fresh_;
    }
    const auto tide = static_cast<float>(setting_.parameters.tide_height());
    if (tide > 0 && p.y < 2 * tide) {
      const float level = tide * (1 + 0.35F * Noise(p / (3 * d), seed_ + 9));
      color = color * Lerp(1.0F, 0.3F, SmoothStep(1.3F * level, 0.7F * level, p.y));
    }
    const float pits = Noise(p / (1.2F * setting_.voxel), seed_ + 8);
    if (stone != nullptr && p.y > setting_.voxel)
      position += normal * (kPitDepth * setting_.voxel * pits);
    const float grain = 1 + 0.24F * pits;
    color = color * (grain * Lerp(kCreviceShade, 1.0F, SmoothStep(0.3F, 0.9F, open)));
  }

 private:
  Spot Locate(const Stone& stone, Vec3 p) const {
    const CentreLine& line = lines_.lines[stone.segment.line];
    const float place = line.Nearest(p, stone.segment.Middle());
    // The bands differ a little from face to face, as each crack advanced by itself.
    const float width = std::max(kStriaWidth * line.diameter, 2 * setting_.voxel);
    const float drift = 0.8F * Noise(p / (1.2F * line.diameter), seed_ + 7);
    return {place, p - line.At(place),
            striae_ * Noise(place / width + drift, seed_ + stone.segment.line)};
  }

  // The two sides of a cross-joint move as one, so the ball stays in its cup.
  Vec3 Relief(const Stone& stone, const Spot& spot) const {
    const float d = lines_.lines[stone.segment.line].diameter;
    const float radius = Length(spot.radial) / d;
    Vec3 shift = spot.radial * (spot.stria * kStriaDepth * 2);
    for (const Cut* cut : {&stone.segment.cold, &stone.segment.warm}) {
      const float fade = SmoothStep(0.4F * d, 0.1F * d, std::abs(spot.place - cut->place));
      shift += cut->normal * (cut->cup * fade * (0.7F - Saturate(Square(radius / 0.46F))));
    }
    return shift;
  }

  // From 0 on a wall to 1 on a top. On an edge the mesh's normal wavers from vertex to vertex, so
  // a standing stone goes by its own faces.
  float Upwardness(const Stone& stone, Vec3 p, Vec3 normal) const {
    if (stone.state == Stone::State::kBuried) return Saturate(normal.y);
    float up = 0;
    for (const Polyhedron::Face& face : stone.shape.faces()) {
      if (face.plane.normal.y < 0.3F || (face.tag == kColdEnd && stone.joined_cold) ||
          (face.tag == kWarmEnd && stone.joined_warm)) {
        continue;
      }
      up = std::max(up, SmoothStep(0.3F, 0.85F, face.plane.normal.y) *
                            SmoothStep(-1.6F * setting_.voxel, 0, face.plane.Distance(p)));
    }
    return up;
  }

  Vec3 StoneColor(const Stone& stone, const Spot& spot, Vec3 p, Vec3 normal) const {
    const float d = lines_.lines[stone.segment.line].diameter;
    Random random = setting_.Stream(Setting::kSurface).Fork(stone.segment.line);
    const float bleach = random.Signed();
    // Rain streaks the walls, so their patches are drawn out downward.
    const float streaks = FractalNoise(p * Vec3{1, 0.22F, 1} / (0.7F * d), 2, seed_);
    const float up = Upwardness(stone, p, normal);
    const float worn =
        Saturate(0.8F * weathering_.At(p) + 0.45F * up + 0.34F * streaks + 0.2F * bleach);
    Vec3 color = Lerp(ColumnColor(stone.segment.line, setting_), weathered_, worn);

    const float colonies = Noise(p * Vec3{1, 0.5F, 1} / (6 * d), seed_ + 3) +
                           0.55F * FractalNoise(p / (0.45F * d), 2, seed_ + 4);
    color = Lerp(color, lichen_, 0.7F * SmoothStep(0.3F, 0.9F, colonies));
    for (const Cut* cut : {&stone.segment.cold, &stone.segment.warm}) {
      if (!cut->open || stone.state != Stone::State::kExposed) continue;
      const float from_cut = std::abs(spot.place - cut->place);
      const bool joined = cut == &stone.segment.cold ? stone.joined_cold : stone.joined_warm;
      // Water stands in a cup and stains it; dirt lines a cross-joint.
      const bool cup = !joined && cut->cup * cut->normal.y < 0 && from_cut < 0.2F * d;
      if (cup)
        color = color * (1 - 0.45F * up * SmoothStep(0.36F * d, 0.2F * d, Length(spot.radial)));
      if (joined) color = color * (1 - 0.3F * SmoothStep(setting_.voxel, 0, from_cut));
    }
    return color * (1 + 0.16F * spot.stria * (1 - up));
  }

  // `bare` falls to 0 under grass.
  Vec3 GroundColor(Vec3 p, float& bare) const {
    const float d = setting_.diameter;
    const float mottle = FractalNoise(p / (1.1F * d), 3, seed_ + 5);
    const Vec3 stony = Lerp(fresh_, weathered_, Saturate(0.55F + 0.35F * mottle));
    if (p.y > land_.ground.Sample(p) + 2 * setting_.voxel) return stony;
    const float slope = p.y > 4 * setting_.voxel ? Length(land_.ground.Slope(p, 2 * d)) : 0;
    bare = SmoothStep(0.45F, 0.7F, slope + 0.25F * FractalNoise(p / (5 * d), 3, seed_ + 6));
    return Lerp(ground_ * (1 + 0.3F * mottle), stony * (0.55F + 0.1F * mottle), bare);
  }

  const RockField& rock_;
  const CentreLines& lines_;
  const Landform& land_;
  const Setting& setting_;
  const WeatheringField weathering_;
  const uint32_t seed_;
  const float striae_;
  const Vec3 fresh_, weathered_, lichen_, ground_;
};

}  // namespace

Vec3 ColumnColor(uint32_t line, const Setting& setting) {
  Random random = setting.Stream(Setting::kSurface).Fork(line).Fork(0);
  const float rust = 0.12F * random.Signed();
  const v1::Color& c = setting.parameters.rock_color();
  const Vec3 srgb = {static_cast<float>(c.r()), static_cast<float>(c.g()),
                     static_cast<float>(c.b())};
  // Close enough to the sRGB curve for a tint, and much quicker.
  const Vec3 linear = srgb * (srgb * (srgb * 0.3053F + Splat(0.6822F)) + Splat(0.0125F));
  return linear * Vec3{1 + rust, 1, 1 - rust} * random.Uniform(0.75F, 1.25F);
}

Mesh MakeSurface(const RockField& rock, const CentreLines& lines, const Landform& land,
                 const Setting& setting, Context& context) {
  FieldSurface surface = MeshField(rock.field, context, [&](Int3 inside, Int3 outside) {
    return rock.solids.FacetBetween(rock.field, inside, outside);
  });
  Mesh& mesh = surface.mesh;
  mesh.crease_degrees = kCreaseDegrees;
  mesh.colors.resize(mesh.positions.size());
  const std::vector<Vec3> normals = VertexNormals(mesh, context);
  const Finisher finisher(rock, lines, land, setting);
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    finisher.Finish(surface.owners[v], normals[v], mesh.positions[v], mesh.colors[v]);
  });
  MendMesh(mesh, context);
  return std::move(mesh);
}

}  // namespace lithogen::columns
