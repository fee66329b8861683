#include "core/ground/viewpoint.h"

namespace lithogen {
namespace {

constexpr int kAzimuths = 20, kAcross = 16, kDown = 10;
constexpr float kAspect = 1.6F;
constexpr float kMostSky = 0.2F;   // Of the picture; more adds nothing.
constexpr float kTooNear = 0.35F;  // In distances: rock this near blocks the view.
// What a pixel is worth, beside one of the best rock.
constexpr float kSky = 0.8F, kGround = 0.15F, kSea = 0.3F, kPlain = -0.5F, kCutSide = -2.5F,
                kBlocked = -1;

// What a ray sees is worth; nothing if that is sky.
std::optional<float> Glance(const Prospect& prospect, Vec3 eye, Vec3 way, float lowest,
                            float highest) {
  const Heightfield& skyline = prospect.skyline;
  float enter = 0, leave = kInfinity;
  for (const int axis : {0, 2}) {
    const float a = (prospect.box.low[axis] - eye[axis]) / way[axis],
                b = (prospect.box.high[axis] - eye[axis]) / way[axis];
    enter = Larger(enter, Smaller(a, b));
    leave = Smaller(leave, Larger(a, b));
  }
  const float around = prospect.in_sea ? kSea : kPlain;
  for (float t = enter; t < leave; t += skyline.spacing) {
    const Vec3 p = eye + way * t;
    if (p.y > highest && way.y >= 0) break;
    if (p.y > skyline.Sample(p)) continue;
    if (t == enter) return p.y < lowest && enter > 0 ? around : kCutSide;
    if (t < kTooNear * prospect.distance) return kBlocked;
    // A wall tells more than a top.
    const float steep = Saturate(Length(skyline.Slope(p, skyline.spacing)));
    return Lerp(kGround, 0.6F + 0.4F * steep,
                prospect.interest.Sample(p + way * (skyline.spacing / 2)));
  }
  return way.y < 0 ? std::optional(around) : std::nullopt;
}

float Worth(const Prospect& prospect, const Viewpoint& view, float lowest, float highest) {
  const Vec3 forward = Normalize(view.target - view.eye);
  const Vec3 right = Normalize(Cross(forward, kUp)), up = Cross(right, forward);
  const float half = std::tan(prospect.field_of_view * kPi / 360);
  float sum = 0, sky = 0;
  for (int i = 0; i < kAcross * kDown; ++i) {
    const Vec3 at =
        (ToVec3({i % kAcross, i / kAcross, 0}) + Splat(0.5F)) / Vec3{kAcross, kDown, 1} * 2 -
        Splat(1);
    const auto worth =
        Glance(prospect, view.eye,
               Normalize(forward + (right * (kAspect * at.x) + up * at.y) * half), lowest, highest);
    (worth ? sum : sky) += worth.value_or(1);
  }
  return sum + kSky * std::min(sky, kMostSky * kAcross * kDown);
}

}  // namespace

void FrameInterest(Prospect& prospect, float sizes) {
  const Heightfield& skyline = prospect.skyline;
  Heightfield near = prospect.interest;
  near.Blur(1);  // So that the ground at its foot is in the picture.
  Box subject;
  for (int row = 0; row < skyline.rows; ++row) {
    for (int column = 0; column < skyline.columns; ++column) {
      if (near.At(column, row) > 0)
        subject.Add(skyline.Position(column, row) + kUp * skyline.At(column, row));
    }
  }
  if (subject.low.x > subject.high.x) subject = prospect.box;
  const Vec3 size = subject.Size();
  prospect.roams = false;
  prospect.middle = subject.Center();
  prospect.levels = {subject.low.y, subject.high.y};
  prospect.distance = sizes * std::max({size.x, size.z, kAspect * size.y});
}

Viewpoint FindViewpoint(const Prospect& prospect, const Context& context) {
  const auto [lowest, highest] = std::ranges::minmax(prospect.skyline.values);
  Heightfield smooth = prospect.skyline;
  smooth.Blur(20);
  std::vector<Viewpoint> views;
  for (int spot = 0; spot < (prospect.roams ? 9 : 1); ++spot) {
    Vec3 target = prospect.middle + ToVec3({(spot + 1) % 3 - 1, 0, (spot / 3 + 1) % 3 - 1}) *
                                        prospect.box.Size() * 0.2F;
    const auto [foot, top] = prospect.levels.value_or(
        std::pair(lowest, prospect.roams ? smooth.Sample(target) : highest));
    target.y = Lerp(foot, top, prospect.aim);
    for (int i = 0; i < kAzimuths; ++i) {
      const float azimuth = 360 * (static_cast<float>(i) + 0.37F) / kAzimuths;
      views.push_back(
          {target + (Compass(azimuth) + kUp * prospect.rise) * prospect.distance, target, azimuth});
    }
  }
  std::vector<float> worths(views.size());
  context.ParallelFor(views.size(), 4, [&, low = lowest, high = highest](size_t i) {
    worths[i] = Worth(prospect, views[i], low, high);
  });
  return views[std::ranges::max_element(worths) - worths.begin()];
}

}  // namespace lithogen
