#include "core/cracks/pattern.h"

#include "core/base/color.h"
#include "core/base/noise.h"

namespace lithogen::cracks {
namespace {

constexpr float kNarrowing = 0.76F;  // From one level to the next, over the last few.
constexpr int kDistinctLevels = 3;
constexpr float kCurlReach = 0.55F;  // In cells.

}  // namespace

Pattern::Pattern(Network grown, const Parameters& parameters, uint64_t seed)
    : parameters(parameters),
      network(std::move(grown)),
      seed(seed),
      cell(CellWidth(parameters, network.substrate.area())),
      mud({LinearColor(parameters.color()), LinearColor(parameters.crack_color()),
           static_cast<float>(parameters.stickiness()), static_cast<uint32_t>(seed)}) {
  int last = 0;
  std::vector<uint8_t> degrees(network.nodes.size());
  for (const Network::Segment& segment : network.segments) {
    last = std::max(last, segment.level);
    for (const uint32_t node : segment.nodes) ++degrees[node];
  }
  for (const uint8_t degree : degrees) is_tip_.push_back(degree == 1);
  for (int level = 0; level <= last; ++level) {
    const auto younger =
        static_cast<float>(std::max(level - std::max(last - kDistinctLevels, 0), 0));
    widths.push_back(static_cast<float>(parameters.crack_width()) * cell *
                     std::pow(kNarrowing, younger) * std::pow(0.97F, static_cast<float>(level)));
  }
}

Pattern::Look Pattern::At(const Spot& spot, float least_width) const {
  const bool is_mud = parameters.material() == Parameters::MATERIAL_MUD;
  const float reach = is_mud ? kCurlReach * cell : widths[0] + 0.1F * cell + least_width;
  Look look = {reach, 0, 0, kUp * reach};
  float lift = 0;
  network.ForEachNear(
      spot, reach + widths[0] / 2, [&](uint32_t index, const Network::Segment& segment, Vec3 way) {
        if (segment.level == Network::kRimLevel) return;
        const Network::Contact contact = Network::Closest(index, segment, way);
        // A crack runs out to a point at its tip.
        const float taper = is_tip_[segment.nodes[1]] ? 1 - 0.9F * contact.share : 1;
        const float edge =
            Length(contact.way) - std::max(widths[segment.level] * taper, least_width) / 2;
        if (edge >= reach) return;
        const float near = Square(1 - std::max(edge, 0.0F) / reach);
        lift += near * near * Length(segment.span) / network.step;
        if (edge >= look.edge) return;
        look.edge = edge;
        look.way = contact.way;
        look.age = widths[segment.level] / widths[0];
      });
  // The lift adds up over the edges nearby, so corners curl most.
  if (is_mud)
    look.height = cell * (static_cast<float>(parameters.curl()) * 1.15F * lift / (1 + 0.6F * lift) +
                          0.006F * Grain(spot.position, 0.22F));
  return look;
}

float Pattern::Grain(Vec3 p, float width) const {
  float sum = 0;
  Unwrap(p, [&](Vec3 at, float weight) {
    sum += weight * FractalNoise(at / (width * cell), 3, static_cast<uint32_t>(seed));
  });
  return sum;
}

}  // namespace lithogen::cracks
