#include "core/columns/surface.h"

#include "core/base/color.h"
#include "core/base/noise.h"
#include "core/geometry/exposure.h"
#include "core/geometry/mesher.h"
#include "core/geometry/untangle.h"
#include "core/material/soil.h"

namespace lithogen::columns {
namespace {

constexpr float kCreaseDegrees = 52;
// In diameters.
constexpr float kStriaWidth = 0.22F, kStriaDepth = 0.016F;
constexpr float kWornRadius = 0.045F, kSpallRadius = 0.13F, kSpallWidth = 0.3F;
constexpr float kCupRadius = 0.46F, kPuddleRadius = 0.4F, kLeastDam = 0.13F;
constexpr float kRubbleHeight = 1.1F;  // In voxels.

// A point of a stone in its column's own terms.
struct Spot {
  float place = 0;
  Vec3 radial;      // From the axis.
  float stria = 0;  // From -1 in a trough to 1 on a ridge.
};

// How a point lies among the faces of its stone.
struct Corner {
  size_t face = 0;  // The nearest.
  // From 0 on a wall to 1 on a top. The mesh's own normal wavers along an edge.
  float upward = 0;
  Vec3 wear;                // What rounding the edges moves it by.
  float inset = kInfinity;  // From the nearest wall.
};

struct Vertex {
  Vec3 position, color;
  uint32_t coat;
};

class Finisher {
 public:
  Finisher(const RockField& rock, const SparseField& field, const Coats& coats,
           const CentreLines& lines, const Landform& land, const Setting& setting)
      : rock_(rock),
        field_(field),
        coats_(coats),
        basalt_(coats.basalt()),
        lines_(lines),
        land_(land),
        setting_(setting),
        weathering_(land, setting),
        seed_(setting.Stream(Setting::kSurface).Seed()),
        striae_(setting.parameters.striae()),
        turf_(LinearColor(setting.parameters.ground_color())) {}

  Vertex Finish(uint32_t owner, Vec3 p, Vec3 normal) const {
    const float open =
        Exposure(field_, p, normal, std::max(0.3F * setting_.diameter, 2.5F * setting_.voxel));
    const Stone* stone = rock_.stone_of_owner[owner];
    return stone != nullptr ? OnStone(*stone, p, open) : OnGround(p, normal, open);
  }

 private:
  Vertex OnStone(const Stone& stone, Vec3 p, float open) const {
    const float d = lines_.lines[stone.segment.line].diameter;
    const bool standing = stone.state == Stone::State::kExposed;
    const Spot spot = standing ? Locate(stone, p) : Spot{};
    const float weathering = open > 0.3F ? weathering_.At(p) : 0;
    const Corner corner = stone.state != Stone::State::kBuried ? Survey(stone, p, d) : Corner{};
    const bool cupped = standing && CupOf(stone, stone.shape.faces()[corner.face]) != nullptr;
    const float radius = Length(spot.radial) / d;
    const bool dammed = cupped && radius < kPuddleRadius && corner.inset > kLeastDam * d;
    const uint32_t coat = coats_.OfFace(stone, corner.face,
                                        dammed                    ? Coats::kPuddle
                                        : basalt_.Tidal(p) > 0.5F ? Coats::kTidal
                                        : open < 0.7F             ? Coats::kSheltered
                                                                  : Coats::kDry);
    const Vec3 color =
        basalt_.Color({.position = p,
                       .weathering = weathering,
                       .upward = corner.upward,
                       .exposure = open,
                       .tone = setting_.Stream(Setting::kSurface).Fork(stone.segment.line).Signed(),
                       .stria = spot.stria,
                       .puddled = cupped ? SmoothStep(kPuddleRadius, kPuddleRadius / 2, radius) : 0,
                       .growth = coats_.HasLichen(coat) ? Basalt::kLichen : Basalt::kBare});
    if (!field_.bounds().Grown(-setting_.voxel).Contains(p)) return {p, color, coat};
    return {p + corner.wear + (standing ? Relief(stone, spot, p) : Vec3{}), color, coat};
  }

  Spot Locate(const Stone& stone, Vec3 p) const {
    const CentreLine& line = lines_.lines[stone.segment.line];
    const float place = line.Nearest(p, stone.segment.Middle());
    // The bands differ a little from face to face, as each crack advanced by itself.
    const float width = std::max(kStriaWidth * line.diameter, 2 * setting_.voxel);
    const float drift = 0.8F * Noise(p / (1.2F * line.diameter), seed_ + 7);
    return {place, p - line.At(place),
            striae_ * Noise(place / width + drift, seed_ + stone.segment.line)};
  }

  // The weather gets at an edge from two sides, and at a corner from three. It leaves the stone as
  // a ball would that rolled around within it, and here and there frost spalls off more.
  Corner Survey(const Stone& stone, Vec3 p, float d) const {
    const float frost = Noise(p / (kSpallWidth * d), seed_ + stone.segment.line);
    const float radius =
        d * (kWornRadius * (1 + 0.5F * frost) + kSpallRadius * SmoothStep(0.25F, 0.8F, frost));
    Corner corner;
    float nearest = -kInfinity, squares = 0;
    Vec3 outward;
    for (size_t i = 0; i < stone.shape.faces().size(); ++i) {
      const Polyhedron::Face& face = stone.shape.faces()[i];
      const float distance = face.plane.Distance(p);
      const bool cold = face.tag == kColdEnd;
      if (!cold && face.tag != kWarmEnd) corner.inset = Smaller(corner.inset, -distance);
      const bool joined = stone.state == Stone::State::kExposed &&
                          (cold ? stone.joined_cold : face.tag == kWarmEnd && stone.joined_warm);
      if (joined && !(cold ? stone.segment.cold : stone.segment.warm).open) continue;
      const float depth = Larger(radius + Smaller(distance, 0), 0);
      // A chip's edges are blunt already.
      squares += Square(depth) * (face.tag == kChip ? 0.25F : 1);
      outward += face.plane.normal * depth;
      if (joined) continue;
      // Along an edge, a top wins.
      const float nearness = distance + 0.1F * setting_.voxel * face.plane.normal.y;
      if (nearness > nearest) corner.face = i;
      nearest = Larger(nearest, nearness);
      corner.upward = Larger(corner.upward, SmoothStep(0.3F, 0.85F, face.plane.normal.y) *
                                                SmoothStep(-1.6F * setting_.voxel, 0, distance));
    }
    corner.wear = Normalize(outward, {}) * -Larger(std::sqrt(squares) - radius, 0);
    return corner;
  }

  // The two sides of a cross-joint move as one, so the ball stays in its cup. Striae only cut in,
  // so no face reaches across a joint.
  Vec3 Relief(const Stone& stone, const Spot& spot, Vec3 p) const {
    const float d = lines_.lines[stone.segment.line].diameter;
    const float radius = Length(spot.radial) / d;
    Vec3 shift = spot.radial * ((spot.stria - 0.5F * striae_) * kStriaDepth * 2);
    for (const Cut* cut : {&stone.segment.cold, &stone.segment.warm}) {
      const float fade = SmoothStep(0.4F * d, 0.1F * d, std::abs(spot.place - cut->place));
      if (fade == 0) continue;
      // The crack ran in from the rim, and not evenly.
      const float uneven = Saturate(0.8F + 0.9F * Noise(p / (0.36F * d), seed_ + 8));
      shift += cut->normal *
               (cut->cup * fade * (uneven * Saturate(1 - Square(radius / kCupRadius)) - 0.3F));
    }
    return shift;
  }

  Vertex OnGround(Vec3 p, Vec3 normal, float open) const {
    const float d = setting_.diameter, voxel = setting_.voxel;
    const bool tidal = basalt_.Tidal(p) > 0.5F;
    const bool inner = field_.bounds().Grown(-voxel).Contains(p);
    const float above = p.y - land_.ground.Sample(p);
    if (above > 2 * voxel || (above < -d / 2 && !inner) ||
        (normal.y < 0.3F && land_.Depth(p) > 0)) {
      return {
          p,
          basalt_.Color({p, weathering_.At(p), Saturate(normal.y), open, 0, 0, 0, Basalt::kBare}),
          tidal ? Coats::kTidalRock : Coats::kBedrock};
    }
    // Grass holds only the gentler slopes, out of the reach of the sea and the shade of the rock.
    const float slope = p.y > 4 * voxel ? Length(land_.ground.Slope(p, 2 * d)) : 0;
    const float stony = 0.45F * SmoothStep(0, 0.4F * d, land_.scree.Sample(p)) *
                        SmoothStep(0, -d, land_.Behind(p) - 2 * d);
    const float bare =
        std::max(basalt_.Tidal(p), SmoothStep(0.7F, 0.8F,
                                              slope + stony + 0.6F * (1 - open) +
                                                  0.3F * FractalNoise(p / (5 * d), 3, seed_ + 6) +
                                                  0.2F * Noise(p / (0.7F * d), seed_ + 13)));
    Vec3 color = Lerp(TurfColor(turf_, p, 3 * d, seed_ + 5) *
                          (1 + 0.35F * Noise(p / (2.3F * voxel), seed_ + 12)),
                      basalt_.RubbleColor(p), bare) *
                 Lerp(0.3F, 1.0F, SmoothStep(0.3F, 0.9F, open));
    if (p.y > 2 * voxel && inner && land_.room.Sample(p) > 0) {
      // Scree is stones too small for the field, with dark gaps between them.
      const float rubble = bare * (std::abs(Noise(p / (2.6F * voxel), seed_ + 11)) - 0.25F);
      p += normal * (kRubbleHeight * voxel * rubble);
      color = color * (1 + 0.6F * rubble);
    }
    return {p, color, bare > 0.5F ? Coats::kScree : Coats::kTurf};
  }

  const RockField& rock_;
  const SparseField& field_;
  const Coats& coats_;
  const Basalt& basalt_;
  const CentreLines& lines_;
  const Landform& land_;
  const Setting& setting_;
  const WeatheringField weathering_;
  const uint32_t seed_;
  const float striae_;
  const Vec3 turf_;
};

}  // namespace

Mesh MakeSurface(const RockField& rock, const Coats& coats, const CentreLines& lines,
                 const Landform& land, const Setting& setting, Context& context) {
  const SparseField& field = rock.field.Get(context);
  FieldSurface surface = MeshField(field, context, [&](Int3 inside, Int3 outside) {
    return rock.solids.FacetBetween(field, inside, outside);
  });
  Mesh& mesh = surface.mesh;
  mesh.crease_degrees = kCreaseDegrees;
  mesh.colors = VertexNormals(mesh, context);
  mesh.coats = std::move(surface.owners);
  const Finisher finisher(rock, field, coats, lines, land, setting);
  context.ParallelFor(mesh.positions.size(), 4096, [&](size_t v) {
    const Vertex vertex = finisher.Finish(mesh.coats[v], mesh.positions[v], mesh.colors[v]);
    if (rock.joints == Joints::kOpen) mesh.positions[v] = vertex.position;
    mesh.colors[v] = vertex.color;
    mesh.coats[v] = vertex.coat;
  });
  Untangle(mesh, surface.anchors, context);
  return std::move(mesh);
}

}  // namespace lithogen::columns
