#include "core/cracks/opening.h"

#include "core/base/noise.h"

namespace lithogen::cracks {
namespace {

// Each of the last `kDistinctLevels` levels is narrower than the one before by this factor.
constexpr float kNarrowing = 0.74F;
constexpr int kDistinctLevels = 3;
// Every level is also narrower than the one before by this factor.
constexpr float kAgeing = 0.97F;
// The plates beside a crack shrink unevenly, so its width varies by this fraction, over this many
// cells.
constexpr float kWidthVariation = 0.45F, kVariationLength = 0.9F;
// A crack of the oldest level is fully open this many cells behind its tip. Nearer the tip, the
// unbroken mud ahead holds it shut.
constexpr float kTaperLength = 1.5F;

int LastLevel(const Network& network) {
  int last = 0;
  for (const Network::Segment& segment : network.segments) last = std::max(last, segment.level);
  return last;
}

// Returns the width of a level's cracks relative to the oldest, where cracking stopped at level
// `last`.
float RelativeWidth(int level, float last) {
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
    widths.push_back(widest * RelativeWidth(level, static_cast<float>(last)));
  return widths;
}

std::vector<float> Openings(const Network& network, const HalfEdgeGraph& graph,
                            const Deposit& deposit, const Parameters& parameters, uint64_t seed,
                            const Context& context) {
  const std::vector<float> widths = LevelWidths(network, parameters);
  const float cell = CellWidth(parameters, network.substrate.area());
  const auto last = static_cast<float>(widths.size() - 1),
             per_level = static_cast<float>(std::log(RegionMultiplier(parameters)));
  const uint32_t noise = Random(seed).Fork(4).Seed();
  std::vector<float> openings(2 * network.segments.size());
  context.ParallelFor(openings.size(), 16384, [&](uint32_t half_edge) {
    if (graph.IsRim(half_edge)) return;
    const Vec3 p = network.nodes[graph.From(half_edge)].position;
    float variation = 0;
    network.substrate.ForEachPeriodicSample(p, [&](Vec3 at, float weight) {
      variation += weight * Noise(at / (kVariationLength * cell), noise);
    });
    // Where the layer is thick, cracking stopped sooner, and wider plates have shrunk further.
    openings[half_edge] = widths[0] * deposit.Thickness(p) * (1 + kWidthVariation * variation) *
                          RelativeWidth(network.segments[half_edge / 2].level,
                                        last + std::log(deposit.CellDensity(p)) / per_level);
  });
  for (uint32_t node = 0; node < network.nodes.size(); ++node) {
    if (graph.Leaving(node).size() != 1 || graph.IsRim(graph.Leaving(node)[0])) continue;
    context.StopIfCancelled();
    uint32_t half_edge = graph.Leaving(node)[0];
    const Network::Segment& tip = network.segments[half_edge / 2];
    const float taper = kTaperLength * cell * std::sqrt(widths[tip.level] / widths[0]);
    for (float behind = 0; behind < taper;) {
      openings[half_edge] *= behind / taper;
      behind += Length(graph.Span(half_edge));
      openings[half_edge ^ 1] *= std::min(behind / taper, 1.0F);
      const auto around = graph.Leaving(graph.To(half_edge));
      const auto next = std::ranges::find_if(around, [&](uint32_t other) {
        return other != (half_edge ^ 1) && network.segments[other / 2].crack == tip.crack;
      });
      if (next == around.end()) break;
      half_edge = *next;
    }
  }
  return openings;
}

}  // namespace lithogen::cracks
