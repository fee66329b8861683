#include "core/world/landmarks.h"

#include <nlohmann/json.hpp>

namespace lithogen::world {
namespace {

constexpr float kEyeHeight = 1.7F, kMinSeparation = 300;
constexpr size_t kOfEachKind = 3;
// The direction to the afternoon sun. Dark rock shows best with the sun behind the viewer.
constexpr Vec3 kToSun = {-0.9F, 0, 0.44F};

struct Candidate {
  float score;
  Landmark landmark;
};

Vec3 OnGround(const Ground& ground, Vec3 p, float over = 0) {
  return {p.x, ground.Height(p) + over, p.z};
}

void TakeBest(std::vector<Candidate> candidates, std::vector<Landmark>& landmarks) {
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

// Scores a parcel as a landmark, and chooses its view. A parcel with many neighbours scores higher.
// The eye is at the open position whose height is nearest to the parcel's.
Candidate ScoreParcel(const World& world, const Parcel& parcel) {
  const Ground& ground = world.ground;
  const ParcelTraits& traits = TraitsOf(parcel);
  const Vec3 middle = MiddleOf(parcel);
  if (parcel.kind() == Parcel::KIND_CAVE) {
    const Vec3 mouth = OnGround(ground, InWorld(parcel, {-traits.width / 2 + 5, 0, 0}));
    return {-mouth.y - 0.03F * Length(middle),
            {traits.phenomenon, mouth,
             OnGround(ground, InWorld(parcel, {-traits.width / 2 - 0.5F, 0, 0}), kEyeHeight + 1),
             mouth + Turned(parcel, {8, 2, 0})}};
  }
  std::vector<Vec3> near;
  for (const Parcel& other : world.parcels) {
    if (other.kind() == parcel.kind() && Length(MiddleOf(other) - middle) < 2 * traits.width)
      near.push_back(MiddleOf(other));
  }
  const bool hoodoos = parcel.kind() == Parcel::KIND_HOODOOS;
  const Vec3 foot = middle + kUp * ground.BaseHeight(middle);
  // A cliff scores higher if it is tall, and a causeway if it is low.
  const float thickness_weight = hoodoos ? 0 : parcel.kind() == Parcel::KIND_CLIFF ? 0.1F : -1;
  Candidate best = {-kInfinity, {}};
  for (int i = 0; i < 16; ++i) {
    const Vec3 eye =
        OnGround(ground, middle + Compass(22.5F * static_cast<float>(i)) * (0.85F * traits.width),
                 kEyeHeight);
    float clearance = hoodoos ? kInfinity : -ground.DistanceIntoLava(eye);
    for (const Vec3 other : near)
      clearance = std::min(clearance, Length((other - eye) * Vec3{1, 0, 1}));
    const float score = 12 * std::min(clearance / traits.width, hoodoos ? 0.55F : 0.7F) +
                        (hoodoos ? 0.3F : 0.05F) * static_cast<float>(near.size()) -
                        0.2F * std::abs(eye.y - foot.y) +
                        thickness_weight * ground.LavaThickness(middle) +
                        (hoodoos ? 0.5F : 3) * Dot(eye - middle, kToSun) / traits.width;
    const float tall = hoodoos ? traits.height : ground.LavaThickness(middle);
    if (score > best.score)
      best = {score, {traits.phenomenon, foot, eye, foot + kUp * (0.45F * tall)}};
  }
  best.score -= 3 * Length(middle) / world.side;  // The edge of the world makes a poor backdrop.
  return best;
}

std::vector<Candidate> Mudflats(const Ground& ground) {
  const Land& land = ground.land();
  Heightfield within = land.heights;
  for (size_t node = 0; node < land.units.size(); ++node)
    within.values[node] = land.units[node] == kCrackedMud ? 1 : 0;
  within.Blur(8);
  std::vector<Candidate> flats;
  for (int row = 0; row < within.rows; row += 4) {
    for (int column = 0; column < within.columns; column += 4) {
      const Vec3 p = within.Position(column, row);
      if (land.units[land.NodeAt(p)] != kCrackedMud) continue;
      flats.push_back({within.At(column, row) - 1e-6F * Length(p),
                       {"cracks", OnGround(ground, p),
                        OnGround(ground, p + Vec3{0, 0, 5}, kEyeHeight), OnGround(ground, p)}});
    }
  }
  return flats;
}

}  // namespace

std::vector<Landmark> FindLandmarks(const World& world, std::span<const Vec3> apexes) {
  constexpr size_t kMaxCandidates = 1500;
  const Ground& ground = world.ground;
  std::vector<Landmark> landmarks;
  std::map<Parcel::Kind, std::vector<Candidate>> rock;
  for (size_t i = 0; i < world.parcels.size(); ++i) {
    std::vector<Candidate>& own = rock[world.parcels[i].kind()];
    if (own.size() < kMaxCandidates) own.push_back(ScoreParcel(world, world.parcels[i]));
  }
  for (auto& [kind, candidates] : rock) TakeBest(std::move(candidates), landmarks);
  std::vector<Candidate> fans;
  for (const Vec3 apex : apexes) {
    Vec3 eye = apex;
    // The eye moves down the fan, and on across any lava.
    for (int step = 0; step < 25 || (step < 150 && ground.DistanceIntoLava(eye) > -150); ++step)
      eye += Normalize(-ground.land().heights.Slope(eye, 200), {}) * 20;
    if (eye != apex)
      fans.push_back({-Length(eye - apex),
                      {"fan", OnGround(ground, apex), OnGround(ground, eye, kEyeHeight),
                       OnGround(ground, apex)}});
  }
  TakeBest(std::move(fans), landmarks);
  TakeBest(Mudflats(ground), landmarks);
  return landmarks;
}

std::string EncodeLandmarks(const std::vector<Landmark>& landmarks) {
  using Json = nlohmann::ordered_json;
  const auto list = [](Vec3 p) {
    return Json{std::round(100.0 * p.x) / 100, std::round(100.0 * p.y) / 100,
                std::round(100.0 * p.z) / 100};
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
