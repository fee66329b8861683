#include "core/columns/toppling.h"

#include <absl/container/inlined_vector.h>

#include <span>

namespace lithogen::columns {
namespace {

constexpr int kStorms = 3;  // Each finds the columns that the last has laid bare.
// In diameters.
constexpr float kTouching = 1.3F;  // The axes of neighbours are nearer than this.
constexpr float kTallestFree = 1.6F;
// A column with no more neighbours than these is free to topple, and open to the waves.
constexpr size_t kFreeNeighbours = 1, kExposedNeighbours = 3;
constexpr float kLooseningShare = 0.55F;  // Of the holding limit. Fresher rock holds on.
constexpr float kUprightCosine = 0.8F;
constexpr float kWaveReach = 5;  // In tide heights, over which their force falls to 1/e.

size_t CountNeighbours(const Segment& segment, const CentreLines& lines, const Segments& segments) {
  const CentreLine& own = lines.lines[segment.line];
  const Vec3 middle = own.At(segment.Middle());
  absl::InlinedVector<uint32_t, 12> found;
  lines.grid.ForEachNear(middle, kTouching * own.diameter, [&](uint32_t id, Vec3) {
    const auto [line, guess] = lines.nodes[id];
    if (line == segment.line || std::ranges::count(found, line) > 0) return;
    const float place = lines.lines[line].Nearest(middle, guess);
    if (segments.Stands(line, place, place)) found.push_back(line);
  });
  return found.size();
}

// `downward` is a column's segments from its top. It reads the neighbours from `before`.
void Topple(std::span<Segment> downward, const CentreLines& lines, const Segments& before,
            const Landform& land, const WeatheringField& weathering, const Config& config,
            Random random) {
  const CentreLine& line = lines.lines[downward[0].line];
  const auto tide = static_cast<float>(config.parameters.tide_height());
  const auto top = std::ranges::find(downward, false, &Segment::collapsed);
  if (top == downward.end()) return;
  const auto is_loose = [&](const Segment& segment, size_t most) {
    const Vec3 middle = line.At(segment.Middle());
    return middle.y > land.ground.Sample(middle) + line.diameter / 2 &&
           std::abs(segment.cold.normal.y) > kUprightCosine &&
           weathering.At(middle) > kLooseningShare * config.parameters.holding_limit() &&
           CountNeighbours(segment, lines, before) <= most;
  };
  auto end = top;
  float free_length = 0;
  for (; end != downward.end() && !end->collapsed && is_loose(*end, kFreeNeighbours); ++end)
    free_length += end->Length();
  if (free_length < kTallestFree * line.diameter) {
    const float force = tide > 0 ? std::exp(-line.At(top->Middle()).y / (kWaveReach * tide)) : 0;
    const bool is_plucked = top->cold.open && top->warm.open && random.Chance(force) &&
                            is_loose(*top, kExposedNeighbours);
    end = is_plucked ? top + 1 : top;
  }
  if (end == top) return;
  for (auto segment = top; segment != end; ++segment) segment->collapsed = true;
  // It snaps off where no cross-joint was open.
  if (end != downward.end()) (end->Middle() > top->Middle() ? end->cold : end->warm).open = true;
}

}  // namespace

void ToppleUnsupported(const CentreLines& lines, const Landform& land, const Config& config,
                       Segments& segments, const Context& context) {
  const WeatheringField weathering(land, config);
  for (int storm = 0; storm < kStorms; ++storm) {
    const Segments before = segments;
    context.ParallelFor(lines.lines.size(), 32, [&](size_t id) {
      const CentreLine& line = lines.lines[id];
      const std::span own(segments.all.data() + segments.first_of_line[id],
                          segments.all.data() + segments.first_of_line[id + 1]);
      if (own.empty() || config.IsHackly(line.front)) return;
      const bool rises = line.At(own.back().warm.place).y > line.At(own.front().cold.place).y;
      if (rises) std::ranges::reverse(own);
      Topple(own, lines, before, land, weathering, config,
             config.Stream(Config::kWaves).Fork(line.key).Fork(storm));
      if (rises) std::ranges::reverse(own);
    });
  }
}

}  // namespace lithogen::columns
