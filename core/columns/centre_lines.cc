#include "core/columns/centre_lines.h"

#include <optional>

#include "core/base/noise.h"

namespace lithogen::columns {
namespace {

// Distances between lines, in diameters.
constexpr float kCrowded = 0.52F;     // A line ends this near another.
constexpr float kVacant = 1.0F;       // A new line starts this far from all others ...
constexpr float kBranchPoint = 0.7F;  // ... and reaches back until it is this near one.
constexpr float kVacancyStep = 0.8F;  // Between the places where a new line may start.
constexpr float kSearchCell = 1.2F, kIndexCell = 1.5F;  // Of the two grids of nodes.
constexpr float kCurlLength = 11;   // Width of the curls of an entablature, in diameters.
constexpr float kMinCosine = 0.8F;  // A sharper turn in one step means that two fronts have met.
constexpr size_t kMinNodes = 4;     // Of a line that starts within the lava.

class Tracer {
 public:
  Tracer(const LavaBody& lava, const HeatField& heat, const Config& config)
      : lava_(lava),
        heat_(heat),
        config_(config),
        box_(config.GrowthBox()),
        max_nodes_(3 * Length(box_.Size()) / (CentreLine::kStep * config.LeastDiameter())),
        seed_(config.Stream(Config::kLines).Seed()),
        taken_(box_, kSearchCell * config.LeastDiameter()) {}

  // All lines advance together, so that two fronts meet half-way.
  void GrowFrom(const std::vector<StartPoint>& starts, const Context& context) {
    std::vector<uint32_t> growing;
    for (const StartPoint& start : starts) {
      growing.push_back(lines_.size());
      taken_.Insert(start.position, lines_.size());
      lines_.push_back(
          {config_.DiameterAt(start.front, start.position), start.front, {start.position}});
    }
    while (!growing.empty()) {
      std::vector<std::optional<Vec3>> next(growing.size());
      context.ParallelFor(growing.size(), 256,
                          [&](size_t i) { next[i] = NextNode(lines_[growing[i]], 1); });
      size_t kept = 0;
      for (size_t i = 0; i < growing.size(); ++i) {
        const uint32_t id = growing[i];
        if (!next[i] || IsNearOther(*next[i], kCrowded * lines_[id].diameter, id)) continue;
        lines_[id].nodes.push_back(*next[i]);
        taken_.Insert(*next[i], id);
        growing[kept++] = id;
      }
      growing.resize(kept);
    }
  }

  void FillVacancies(const Context& context) {
    const float step = kVacancyStep * config_.LeastDiameter();
    const Box box = config_.box.Grown(config_.diameter / 2);
    const Int3 size = Floor(box.Size() / step) + Int3{1, 1, 1};
    const auto is_vacant = [&](Vec3 p) {
      return !IsNearOther(p, kVacant * config_.DiameterAt(lava_.FrontAt(p), p), UINT32_MAX) &&
             lava_.IsLava(p);
    };
    std::vector<std::vector<Vec3>> vacancies(size.z);
    context.ParallelFor(size.z, 1, [&](int z) {
      Random random = config_.Stream(Config::kLines).Fork(z);
      for (int i = 0; i < size.x * size.y; ++i) {
        const Vec3 low = box.low + ToVec3({i % size.x, i / size.x, z}) * step;
        const Vec3 p = random.InBox({low, low + Splat(step)});
        if (is_vacant(p)) vacancies[z].push_back(p);
      }
    });
    for (const auto& slice : vacancies) {
      for (const Vec3 p : slice) {
        context.StopIfCancelled();
        if (is_vacant(p)) Branch(p);
      }
    }
  }

  CentreLines Finish() && {
    std::erase_if(lines_, [](const CentreLine& line) { return line.nodes.size() < 2; });
    for (uint32_t id = 0; id < lines_.size(); ++id) lines_[id].key = id;
    return IndexLines(std::move(lines_), box_, config_.LeastDiameter());
  }

 private:
  Vec3 Direction(const CentreLine& line, Vec3 p) const {
    const Vec3 warmer = Normalize(heat_.warmer.Sample(p), {});
    const auto waviness = static_cast<float>(config_.parameters.regions(line.front).waviness());
    if (waviness == 0 || warmer == Vec3{}) return warmer;
    const Vec3 q = p / (kCurlLength * line.diameter);
    // In curls. They keep the three noises from being zero at the same points.
    constexpr float kSecondShift = 0.4F, kThirdShift = 0.7F;
    constexpr float kMaxLean = 1.5F;  // A tangent, at full waviness.
    const Vec3 curl = {Noise(q, seed_), Noise(q + Splat(kSecondShift), seed_ + 1),
                       Noise(q + Splat(kThirdShift), seed_ + 2)};
    return Normalize(warmer + Cross(warmer, curl) * (kMaxLean * waviness));
  }

  // A midpoint step from the last node; `sense` is 1 toward the warm and -1 toward the cold.
  std::optional<Vec3> NextNode(const CentreLine& line, float sense) const {
    const Vec3 p = line.nodes.back();
    const Vec3 first = Direction(line, p) * sense;
    const Vec3 way = Direction(line, p + first * (line.step() / 2)) * sense;
    const Vec3 before = line.nodes.size() > 1 ? (p - line.nodes.end()[-2]) / line.step() : first;
    const Vec3 next = p + way * line.step();
    if (Dot(way, before) < kMinCosine || line.nodes.size() > max_nodes_) return std::nullopt;
    return box_.Contains(next) && lava_.IsLava(next) ? std::optional(next) : std::nullopt;
  }

  bool IsNearOther(Vec3 p, float radius, uint32_t own) const {
    return taken_.AnyNear(p, radius, [&](uint32_t id, Vec3) { return id != own; });
  }

  void Branch(Vec3 p) {
    const int front = lava_.FrontAt(p);
    CentreLine line = {config_.DiameterAt(front, p), front, {p}};
    const auto extend = [&](float sense, float clearance) {
      while (const std::optional<Vec3> next = NextNode(line, sense)) {
        if (IsNearOther(*next, clearance * line.diameter, UINT32_MAX)) break;
        line.nodes.push_back(*next);
      }
    };
    extend(-1, kBranchPoint);
    std::ranges::reverse(line.nodes);
    extend(1, kCrowded);
    if (line.nodes.size() < kMinNodes) {
      // Where the heat has no steady direction, a stub fills the place: blocky jointing.
      const Vec3 half = Normalize(Direction(line, p)) * (line.step() / 2);
      line.nodes = {p - half, p + half};
    }
    line.depth = lava_.to_cooling.Sample(line.nodes[0]);
    for (const Vec3 node : line.nodes) taken_.Insert(node, lines_.size());
    lines_.push_back(std::move(line));
  }

  const LavaBody& lava_;
  const HeatField& heat_;
  const Config& config_;
  const Box box_;
  const size_t max_nodes_;
  const uint32_t seed_;
  PointGrid taken_;  // Of indices into `lines_`.
  std::vector<CentreLine> lines_;
};

}  // namespace

CentreLines IndexLines(std::vector<CentreLine> lines, const Box& box, float diameter) {
  CentreLines result = {std::move(lines), {}, PointGrid(box, kIndexCell * diameter)};
  for (uint32_t id = 0; id < result.lines.size(); ++id) {
    const CentreLine& line = result.lines[id];
    for (size_t i = 0; i < line.nodes.size(); ++i) {
      result.grid.Insert(line.nodes[i], result.nodes.size());
      result.nodes.push_back({id, line.step() * static_cast<float>(i)});
    }
  }
  return result;
}

CentreLines TraceCentreLines(const LavaBody& lava, const HeatField& heat,
                             const std::vector<StartPoint>& starts, const Config& config,
                             const Context& context) {
  Tracer tracer(lava, heat, config);
  tracer.GrowFrom(starts, context);
  tracer.FillVacancies(context);
  return std::move(tracer).Finish();
}

}  // namespace lithogen::columns
