#include "core/speleothems/lookout.h"

#include "core/base/random.h"
#include "core/speleothems/cavity.h"
#include "core/speleothems/fusion.h"

namespace lithogen::speleothems {
namespace {

constexpr float kEyeHeight = 1.7F;           // In metres.
constexpr int kAzimuths = 48, kWindow = 11;  // The picture spans this many.
constexpr std::array<float, 5> kRises = {-0.34F, -0.16F, 0, 0.2F, 0.42F};

struct Stand {
  Vec3 eye;
  float headroom = 0;
  Vec3 ahead = {};
  float depth = 0;  // Of the further things in the picture.
  float worth = -kInfinity;
};

std::vector<Stand> FindStands(const SparseField& field, const Context& context) {
  constexpr size_t kWanted = 200, kMostTrials = 20000;
  std::vector<Stand> stands;
  Random random(0);
  for (size_t trial = 0; trial < kMostTrials && stands.size() < kWanted; ++trial) {
    context.StopIfCancelled();
    for (const Span& span : SpansAt(field, random.InBox(field.bounds()))) {
      const float height = std::min(span.Height(), span.ceiling.y - field.bounds().low.y);
      if (height > 6 * field.voxel_size())
        stands.push_back(
            {span.ceiling - kUp * std::max(0.55F * height, height - kEyeHeight), height});
    }
  }
  return stands;
}

// What a ray sees is worth, and how far that is. `scale` is the height of the highest rooms.
std::pair<float, float> Glance(const SparseField& field, Vec3 eye, Vec3 way, float scale) {
  const float distance = Clearance(field, eye, way);
  const Vec3 hit = eye + way * distance;
  if (!field.IsRock(hit)) return {-1, std::min(distance, 2 * scale)};
  const uint32_t owner = field.Owner(field.VoxelAt(hit));
  const float interest = owner == kRimstone ? 3 : owner >= kFirstFormation ? 1 : 0.4F;
  const float near = SmoothStep(0.7F * scale, 0.2F * scale, distance);
  return {interest * (1 - near) * (0.4F + 0.9F * SmoothStep(0.6F * scale, 2.2F * scale, distance)) -
              2 * near * near,
          distance};
}

void Turn(const SparseField& field, float scale, Stand& stand) {
  std::array<float, kAzimuths> worths = {}, depths = {};
  const auto azimuth = [](int i) { return Compass(360 * static_cast<float>(i) / kAzimuths); };
  float crowding = 0;  // A visitor, or a lamp held beside the camera, needs room on every side.
  for (int i = 0; i < kAzimuths; ++i) {
    for (const float rise : kRises) {
      const auto [worth, distance] =
          Glance(field, stand.eye, Normalize(azimuth(i) + kUp * rise), scale);
      worths[i] += worth;
      depths[i] = std::max(depths[i], distance);
      crowding += 0.5F * SmoothStep(0.4F * scale, 0.1F * scale, distance);
    }
  }
  for (int first = 0; first < kAzimuths; ++first) {
    float worth = -crowding, depth = 0;
    for (int i = 0; i < kWindow; ++i) {
      // The middle of a picture counts for more.
      worth += worths[(first + i) % kAzimuths] *
               (1 - 0.1F * static_cast<float>(std::abs(i - kWindow / 2)));
      depth += Square(depths[(first + i) % kAzimuths]) / kWindow;
    }
    if (worth <= stand.worth) continue;
    stand = {stand.eye, stand.headroom, azimuth(first + kWindow / 2), 1.35F * std::sqrt(depth),
             worth};
  }
}

// Lamps as a show cave has them: one by the visitor, and others along the way.
View Light(const SparseField& field, const Stand& stand) {
  const Vec3 ahead = stand.ahead, right = Cross(ahead, kUp);
  const float depth = stand.depth;
  View view = {stand.eye, stand.eye + ahead + kUp * 0.07F, 56};
  view.inside = true;
  view.shade_reach = 0.09F * depth;
  // Each lamp stands where the eye can see it, short of any rock.
  const auto lamp = [&](Vec3 offset, Vec3 light) {
    Vec3 best;
    for (const float swing : {0.0F, 0.08F, -0.08F, 0.16F, -0.16F, 0.3F, -0.3F}) {
      const Vec3 way = Normalize(Normalize(offset) + right * swing);
      const Vec3 reached =
          way * std::min(Length(offset) * depth, 0.72F * Clearance(field, stand.eye, way));
      if (Length(reached) > 1.1F * Length(best)) best = reached;
    }
    return Lamp{stand.eye + best, light * Square(depth)};
  };
  view.lamps = {lamp(right * -0.16F + ahead * 0.08F + kUp * 0.02F, Vec3{1, 0.97F, 0.92F} * 0.05F),
                lamp(ahead * 0.42F - right * 0.22F + kUp * 0.02F, Vec3{1, 0.94F, 0.85F} * 0.065F),
                lamp(ahead * 0.45F + right * 0.2F + kUp * 0.04F, Vec3{1, 0.95F, 0.88F} * 0.05F),
                lamp(ahead * 0.95F + kUp * 0.05F, Vec3{0.7F, 0.85F, 1} * 0.05F)};
  return view;
}

}  // namespace

std::optional<View> LookAround(const SparseField& field, const Context& context) {
  std::vector<Stand> stands = FindStands(field, context);
  if (stands.empty()) return std::nullopt;
  std::ranges::stable_sort(stands, std::greater(), &Stand::headroom);
  const float scale = stands[stands.size() / 10].headroom;
  stands.resize((2 * stands.size() + 2) / 3);
  context.ParallelFor(stands.size(), 4, [&](size_t i) { Turn(field, scale, stands[i]); });
  return Light(field, std::ranges::max(stands, {}, &Stand::worth));
}

}  // namespace lithogen::speleothems
