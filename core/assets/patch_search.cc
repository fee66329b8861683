#include "core/assets/patch_search.h"

#include <absl/strings/str_cat.h>

#include "core/geometry/ray_caster.h"
#include "core/material/material_sampler.h"

namespace lithogen {
namespace {

constexpr int kProbes = 12;  // Along each side.

struct Trial {
  OrthoView frame;
  float missed = 1;  // The share of the probes.
  float score = -kInfinity;
  float depth = 0,
        turn = 0;  // The mean height of the hits over the plane, and its slope to the right.
};

class PatchSearch {
 public:
  PatchSearch(const Surface& surface, const Scene& scene, float side, const Context& context)
      : surface_(surface),
        choice_(scene.tileable),
        context_(context),
        caster_(surface.mesh, context),
        materials_(scene.model->materials(), [side](const Material& material) {
          return TextureSizeFor(material, side / (4 * kProbes));
        }) {}

  bool IsWanted(uint32_t v, Vec3 front) const {
    constexpr float kMinFacing = 0.3F;
    const VertexState& state = surface_.states[v];
    return !state.point.on_cut && Dot(state.point.normal, front) > kMinFacing &&
           (!choice_.is_wanted || choice_.is_wanted(state.point, state.blend));
  }

  Trial Try(const OrthoView& frame) const {
    // A step that is drawn in the material, such as a bank in gravel, would repeat plainly.
    constexpr float kMissPenalty = 4, kReliefPenalty = 4, kDrawnReliefPenalty = 40;
    constexpr float kCount = kProbes * kProbes, kVariance = 1.0F / 12;  // The second is of `u`.
    Trial trial = {frame};
    float wanted = 0, squares = 0, drawn = 0, drawn_squares = 0;
    for (int i = 0; i < kProbes * kProbes; ++i) {
      const Vec3 place = ToVec3({i % kProbes, i / kProbes, 0}) / (kProbes - 1);
      const Vec3 start = frame.RayStart(place.x, place.y);
      const auto hit = caster_.Cast(start, -frame.front, 2 * frame.reach);
      if (!hit) continue;
      const Triangle& t = surface_.mesh.triangles[hit->triangle];
      if (surface_.IsWall(t) || Dot(surface_.mesh.AreaNormal(t), frame.front) < 0) continue;
      const float height = (frame.reach - hit->distance) / frame.side;
      trial.missed -= 1 / kCount;
      trial.depth += height / kCount;
      trial.turn += height * (place.x - 0.5F) / (kCount * kVariance);
      squares += Square(height) / kCount;
      wanted += IsWanted(t[0], frame.front) ? 1 / kCount : 0;
      const float rise =
          materials_.Height(surface_.states[t[0]].blend, start - frame.front * hit->distance,
                            frame.front, frame.side / kProbes, context_) /
          frame.side;
      drawn += rise / kCount;
      drawn_squares += Square(rise) / kCount;
    }
    trial.score = wanted - kMissPenalty * trial.missed -
                  kReliefPenalty * std::sqrt(Larger(squares - Square(trial.depth), 0)) -
                  kDrawnReliefPenalty * std::sqrt(Larger(drawn_squares - Square(drawn), 0));
    return trial;
  }

  // Fits the plane to the hits. A wall turns about the vertical.
  Trial Fit(OrthoView frame) const {
    constexpr int kRounds = 3;
    Trial best;
    for (int round = 0; round < kRounds; ++round) {
      const Trial trial = Try(frame);
      if (trial.score > best.score) best = trial;
      frame.center += frame.front * (trial.depth * frame.side);
      if (frame.front != kUp) frame.front = Normalize(frame.front - frame.Right() * trial.turn);
    }
    return best;
  }

 private:
  const Surface& surface_;
  const TileableSource& choice_;
  const Context& context_;
  const RayCaster caster_;
  const MaterialSampler materials_;
};

}  // namespace

OrthoView FindFlatPatch(const Scene& scene, bool is_wall, float side, const Context& context) {
  constexpr double kVertices = 150'000;
  constexpr size_t kCandidates = 1500;
  constexpr float kReach = 0.4F, kMaxMissed = 0.15F;  // Of the side, and of the probes.
  const Sampler overview(scene.model, Overview(scene.sampler->sampling(), kVertices),
                         Fidelity::kSimplified);
  const Surface& surface = overview.base().Get(context);
  const PatchSearch search(surface, scene, side, context);
  const auto frame_at = [&](uint32_t v) {
    const SurfacePoint& point = surface.states[v].point;
    return OrthoView{point.position,
                     is_wall ? Normalize(point.normal * Vec3{1, 0, 1}, {0, 0, 1}) : kUp, side,
                     kReach * side};
  };
  std::vector<uint32_t> wanted;
  for (uint32_t v = 0; v < surface.states.size(); ++v) {
    if (search.IsWanted(v, frame_at(v).front)) wanted.push_back(v);
  }
  std::vector<Trial> trials(std::min(wanted.size(), kCandidates));
  context.ParallelFor(trials.size(), 16, [&](size_t i) {
    trials[i] = search.Fit(frame_at(wanted[i * wanted.size() / trials.size()]));
  });
  const auto best = std::ranges::max_element(trials, {}, &Trial::score);
  if (best != trials.end() && best->missed <= kMaxMissed) return best->frame;
  throw EmptyRegion(absl::StrCat("output_options.material_size: the scene has no ",
                                 is_wall ? "wall" : "top", " that is ", side,
                                 " m across, which the square and its overlap need; use a smaller "
                                 "size, a larger scene or the other material_face"));
}

}  // namespace lithogen
