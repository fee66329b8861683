#include "core/cracks/opening.h"

#include "core/base/noise.h"

namespace lithogen::cracks {
namespace {

constexpr float kNarrowing = 0.74F;  // From one level to the next, over the last few.
constexpr int kDistinctLevels = 3;
constexpr float kAgeing = 0.97F;  // The same over all levels.
// The plates on a crack's two sides shrink by more or less: this share, over this many cells.
constexpr float kSwell = 0.45F, kSwellLength = 0.9F;
// A crack of the oldest level is fully open this many cells behind its tip. The mud ahead holds it
// shut.
constexpr float kTaper = 1.5F;

int LastLevel(const Network& network) {
  int last = 0;
  for (const Network::Segment& segment : network.segments) last = std::max(last, segment.level);
  return last;
}

// The width of a level's cracks over that of the oldest, where cracking stopped at level `last`.
float Narrowed(int level, float last) {
  const float younger = static_cast<float>(level) - std::max(last - kDistinctLevels, 0.0F);
  return std::pow(kNarrowing, std::max(younger, 0.0F)) *
         std::pow(kAgeing, static_cast<float>(level));
}

}  // namespace

std::vector<float> LevelWidths(const Network& network, const Parameters& parameters) {
  const int last = LastLevel(network);
  const float widest = static_cast<float>(parameters.crack_width()) *
                       CellWidth(parameters, network.substrate.area());
  std::vector<float> widths;
  for (int level = 0; level <= last; ++level)
    widths.push_back(widest * Narrowed(level, static_cast<float>(last)));
  return widths;
}

std::vector<float> Openings(const Network& network, const Topology& topology,
                            const Deposit& deposit, const Parameters& parameters, uint64_t seed,
                            const Context& context) {
  const std::vector<float> widths = LevelWidths(network, parameters);
  const float cell = CellWidth(parameters, network.substrate.area());
  const auto last = static_cast<float>(widths.size() - 1),
             per_level = static_cast<float>(std::log(Multiplier(parameters)));
  const uint32_t noise = Random(seed).Fork(4).Seed();
  std::vector<float> openings(2 * network.segments.size());
  context.ParallelFor(openings.size(), 16384, [&](uint32_t half) {
    if (topology.IsRim(half)) return;
    const Vec3 p = network.nodes[topology.From(half)].position;
    float swell = 0;
    network.substrate.Unwrap(p, [&](Vec3 at, float weight) {
      swell += weight * Noise(at / (kSwellLength * cell), noise);
    });
    // Where the layer is thick, cracking stopped sooner, and wider plates have shrunk further.
    openings[half] = widths[0] * deposit.Thickness(p) * (1 + kSwell * swell) *
                     Narrowed(network.segments[half / 2].level,
                              last + std::log(deposit.Crowding(p)) / per_level);
  });
  for (uint32_t node = 0; node < network.nodes.size(); ++node) {
    if (topology.Leaving(node).size() != 1 || topology.IsRim(topology.Leaving(node)[0])) continue;
    context.StopIfCancelled();
    uint32_t half = topology.Leaving(node)[0];
    const Network::Segment& tip = network.segments[half / 2];
    const float taper = kTaper * cell * std::sqrt(widths[tip.level] / widths[0]);
    for (float behind = 0; behind < taper;) {
      openings[half] *= behind / taper;
      behind += Length(topology.Span(half));
      openings[half ^ 1] *= std::min(behind / taper, 1.0F);
      const auto around = topology.Leaving(topology.To(half));
      const auto next = std::ranges::find_if(around, [&](uint32_t other) {
        return other != (half ^ 1) && network.segments[other / 2].crack == tip.crack;
      });
      if (next == around.end()) break;
      half = *next;
    }
  }
  return openings;
}

}  // namespace lithogen::cracks
