#include "core/world/landmarks.h"

#include <nlohmann/json.hpp>

namespace lithogen::world {
namespace {

constexpr float kEyeHeight = 1.7F, kMinSeparation = 300;  // In metres.
constexpr size_t kOfEachKind = 3, kMaxCandidates = 120;
// The direction to the afternoon sun. Rock shows best with the sun behind the viewer.
constexpr Vec3 kToSun = {-0.9F, 0, 0.44F};

struct Candidate {
  float score;
  Landmark landmark;
};

Vec3 OnGround(const Ground& ground, Vec3 p, float over = 0) {
  return {p.x, ground.Height(p) + over, p.z};
}

void TakeBest(const World& world, std::vector<Candidate> candidates,
              std::vector<Landmark>& landmarks) {
  constexpr float kEdgePenalty = 3;  // The edge of the world makes a poor backdrop.
  std::erase_if(candidates, [&](const Candidate& own) {
    return std::isinf(own.score) || PlanDistance(world.ground.box(), own.landmark.eye) > 0;
  });
  for (Candidate& own : candidates)
    own.score -=
        kEdgePenalty * Length(own.landmark.position * Vec3{1, 0, 1}) / PlanSize(world.ground.box());
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::score);
  const size_t first = landmarks.size();
  for (size_t i = 0; i < candidates.size() && landmarks.size() < first + kOfEachKind; ++i) {
    const Landmark& own = candidates[i].landmark;
    if (std::ranges::none_of(std::span(landmarks).subspan(first), [&](const Landmark& other) {
          return Length(other.position - own.position) < kMinSeparation;
        }))
      landmarks.push_back(own);
  }
}

// Scores an even sample of the nodes for which `holds`.
template <typename Holds, typename Score>
std::vector<Candidate> ScoreNodes(const Land& land, const Holds& holds, const Score& score,
                                  const Context& context) {
  std::vector<size_t> nodes;
  for (size_t node = 0; node < land.units.size(); ++node) {
    if (holds(node)) nodes.push_back(node);
  }
  std::vector<Candidate> candidates(std::min(nodes.size(), kMaxCandidates));
  context.ParallelFor(candidates.size(), 4, [&](size_t i) {
    candidates[i] = score(land.PositionOf(nodes[i * nodes.size() / candidates.size()]));
  });
  return candidates;
}

bool IsInSight(const Ground& ground, Vec3 eye, Vec3 target) {
  constexpr float kFirstStep = 3, kGrowth = 1.5F;     // In metres, and a factor.
  constexpr float kShort = 0.8F, kFootprint = 0.03F;  // Of the distance.
  const float length = Length(target - eye);
  for (float distance = kFirstStep; distance < kShort * length; distance *= kGrowth) {
    const Vec3 p = Lerp(eye, target, distance / length);
    if (ground.Height(p, kFootprint * distance, {}) > p.y) return false;
  }
  return true;
}

bool IsAmongHoodoos(const Ground& ground, Vec3 p, float radius) {
  for (int i = 0; i < 8; ++i) {
    if (ground.Rim(p + Compass(45 * static_cast<float>(i)) * radius) > 0) return true;
  }
  return false;
}

// The angle, in radians, that the visible rock spans from `eye`, as a mean over probes that start
// at `edge` and go on into the rock.
float VisibleHoodoos(const Ground& ground, Vec3 eye, Vec3 edge, Vec3 inward) {
  constexpr float kProbeSpacing = 24;  // In metres.
  constexpr int kProbes = 9;
  constexpr std::array<float, 3> kShares = {0.2F, 0.5F, 0.8F};  // Of the rock's height.
  float sum = 0;
  for (int i = 0; i < kProbes; ++i) {
    const Vec3 place = ToVec3({i % 3 - 1, 0, i / 3 + 1}) * kProbeSpacing;
    const Vec3 p = edge + Cross(inward, kUp) * place.x + inward * place.z;
    const Ground::Dissection rock = ground.DissectionAt(p, kProbeSpacing / 2);
    for (const float share : kShares) {
      const Vec3 point = {p.x, Lerp(rock.floor, rock.top, share), p.z};
      if (rock.top > rock.floor && IsInSight(ground, eye, point))
        sum += (rock.top - rock.floor) / Length(point - eye);
    }
  }
  return sum / (kProbes * kShares.size());
}

Vec3 DeepestRimNear(const Ground& ground, Vec3 place) {
  constexpr float kProbeSpacing = 20;  // In metres.
  Vec3 best = place;
  for (int i = 0; i < 5 * 5; ++i) {
    const Vec3 p = place + ToVec3({i % 5 - 2, 0, i / 5 - 2}) * kProbeSpacing;
    if (ground.Rim(p) > ground.Rim(best)) best = p;
  }
  return best;
}

// The eye stands outside the rock, where the most of it shows.
Candidate ViewOfHoodoos(const Ground& ground, Vec3 middle) {
  constexpr float kStep = 12, kFurthest = 200, kClearance = 20, kAimDistance = 45;  // In metres.
  constexpr float kAimShare = 0.3F;  // Of the rock's height.
  constexpr float kAngleWeight = 50, kSunWeight = 1, kTiltWeight = 3;
  constexpr int kDirections = 12;
  Candidate best = {-kInfinity, {}};
  for (int i = 0; i < kDirections; ++i) {
    const Vec3 way = Compass(360.0F * static_cast<float>(i) / kDirections);
    float distance = kStep;
    while (distance < kFurthest && ground.Rim(middle + way * distance) > 0) distance += kStep;
    const Vec3 edge = middle + way * (distance - kStep / 2), aim = edge - way * kAimDistance;
    const Ground::Dissection rock = ground.DissectionAt(aim, kStep);
    const Vec3 target = {aim.x, Lerp(rock.floor, rock.top, kAimShare), aim.z};
    for (const float back : {kClearance, 2 * kClearance}) {
      const Vec3 eye = OnGround(ground, edge + way * back, kEyeHeight);
      if (rock.top == rock.floor || IsAmongHoodoos(ground, eye, kClearance / 2)) continue;
      const float score = kAngleWeight * VisibleHoodoos(ground, eye, edge, -way) +
                          kSunWeight * Dot(way, kToSun) -
                          kTiltWeight * std::abs(Normalize(target - eye).y);
      if (score > best.score) best = {score, {"hoodoos", aim, eye, target}};
    }
  }
  best.landmark.position = OnGround(ground, DeepestRimNear(ground, best.landmark.position));
  return best;
}

Candidate ViewOfColumns(const Ground& ground, Vec3 p, bool is_causeway) {
  constexpr float kCliffDistance = 26, kCausewayDistance = 9, kTolerance = 1.5F;  // In metres.
  constexpr float kHeightWeight = 0.15F, kSunWeight = 3, kSlant = 0.45F, kMixed = 0.1F;
  const Heightfield& lava = ground.land().lava;
  const Vec3 outward = Normalize(-lava.Slope(p, lava.spacing), {1, 0, 0});
  for (int step = 0; step < 8; ++step) p += outward * (ground.FlowAt(p).inland - 1) / 2;
  const Ground::Flow flow = ground.FlowAt(p);
  const Vec3 way = Normalize(outward + Cross(outward, kUp) * kSlant);
  const float distance = is_causeway ? kCausewayDistance : kCliffDistance;
  const Vec3 foot = OnGround(ground, p), eye = OnGround(ground, p + way * distance, kEyeHeight);
  const Vec3 target = foot + kUp * (flow.rise / 3) - outward * (flow.causeway * flow.band / 2);
  if (std::abs(flow.inland - 1) > kTolerance ||
      std::abs(flow.causeway - (is_causeway ? 1.0F : 0.0F)) > kMixed ||
      ground.FlowAt(eye).inland > -distance / 2)
    return {-kInfinity, {}};
  // A coast's cliffs stand in the sea.
  return {
      kHeightWeight * (flow.rise - std::abs(eye.y - foot.y) - (ground.has_sea() ? 2 * foot.y : 0)) +
          kSunWeight * Dot(outward, kToSun),
      {"columns", foot, eye, target}};
}

Candidate ViewOfCave(const Ground& ground, const Cave& cave) {
  constexpr float kMouthDepth = 5, kLookDepth = 13;  // In metres from the west end of its block.
  constexpr float kLowWeight = 0.002F;
  const Vec3 west = {-Cave::kLength / 2, 0, 0};
  const Vec3 mouth = cave.ToWorld(west + Vec3{kMouthDepth, 1, 0});
  return {Dot(cave.Turned({-1, 0, 0}), kToSun) - kLowWeight * mouth.y,
          {"speleothems", mouth,
           OnGround(ground, cave.ToWorld(west - Vec3{0.5F, 0, 0}), kEyeHeight + 1),
           cave.ToWorld(west + Vec3{kLookDepth, 3, 0})}};
}

Candidate ViewOfFan(const Ground& ground, Vec3 apex) {
  constexpr float kStep = 20, kSlopeReach = 200, kLavaClearance = 150;  // In metres.
  constexpr int kFewestSteps = 50, kMostSteps = 150;
  Vec3 eye = apex;
  // The eye moves down the fan, and on across any lava.
  for (int step = 0;
       step < kFewestSteps || (step < kMostSteps && ground.DistanceIntoLava(eye) > -kLavaClearance);
       ++step) {
    const Vec3 next = eye + Normalize(-ground.land().heights.Slope(eye, kSlopeReach), {}) * kStep;
    if (PlanDistance(ground.box().Grown(-kSlopeReach), next) == 0) eye = next;
  }
  return {
      eye == apex ? -kInfinity : -Length(eye - apex),
      {"fan", OnGround(ground, apex), OnGround(ground, eye, kEyeHeight), OnGround(ground, apex)}};
}

Candidate ViewOfMud(const World& world, Vec3 p) {
  constexpr float kDistance = 5, kRadius = 40;  // In metres.
  const Vec3 eye = OnGround(world.ground, p + Vec3{0, 0, kDistance}, kEyeHeight);
  const GroundCover& cover = world.CoverOf(kAllMeshed);
  float around = 0;
  for (int i = 0; i < 8; ++i)
    around += cover.MudAt(p + Compass(45 * static_cast<float>(i)) * kRadius);
  const bool is_bare = cover.MudAt(p) == 1 && world.ground.FlowAt(p).inland < -kRadius;
  return {is_bare ? around : -kInfinity,
          {"cracks", OnGround(world.ground, p), eye, OnGround(world.ground, p)}};
}

}  // namespace

std::vector<Landmark> FindLandmarks(const World& world, std::span<const Vec3> apexes,
                                    const Context& context) {
  constexpr float kDeepRim = 0.8F;  // Of the deepest.
  const Ground& ground = world.ground;
  const Land& land = ground.land();
  std::vector<Landmark> landmarks;
  const float deepest = std::ranges::max(land.rims.values);
  TakeBest(world,
           ScoreNodes(
               land,
               [&](size_t node) {
                 return land.rims.values[node] > kDeepRim * deepest &&
                        ground.Rim(land.PositionOf(node)) > 0;
               },
               [&](Vec3 p) { return ViewOfHoodoos(ground, p); }, context),
           landmarks);
  for (const bool is_causeway : {false, true}) {
    TakeBest(
        world,
        ScoreNodes(
            land, [&](size_t node) { return std::abs(land.lava.values[node]) < land.lava.spacing; },
            [&](Vec3 p) { return ViewOfColumns(ground, p, is_causeway); }, context),
        landmarks);
  }
  std::vector<Candidate> caves, fans;
  for (const Cave& cave : world.caves) caves.push_back(ViewOfCave(ground, cave));
  TakeBest(world, std::move(caves), landmarks);
  for (const Vec3 apex : apexes) fans.push_back(ViewOfFan(ground, apex));
  TakeBest(world, std::move(fans), landmarks);
  TakeBest(world,
           ScoreNodes(
               land, [&](size_t node) { return land.units[node] == kCrackedMud; },
               [&](Vec3 p) { return ViewOfMud(world, p); }, context),
           landmarks);
  return landmarks;
}

std::string EncodeLandmarks(const std::vector<Landmark>& landmarks) {
  using Json = nlohmann::ordered_json;
  constexpr double kSteps = 100;  // In a metre.
  const auto list = [](Vec3 p) {
    return Json{std::round(kSteps * p.x) / kSteps, std::round(kSteps * p.y) / kSteps,
                std::round(kSteps * p.z) / kSteps};
  };
  Json all = Json::array();
  for (const Landmark& landmark : landmarks) {
    all.push_back({{"kind", landmark.kind},
                   {"position", list(landmark.position)},
                   {"view", {{"eye", list(landmark.eye)}, {"target", list(landmark.target)}}}});
  }
  return all.dump(1) + "\n";
}

}  // namespace lithogen::world
