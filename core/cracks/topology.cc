#include "core/cracks/topology.h"

#include <numeric>

#include "core/base/lists.h"

namespace lithogen::cracks {
namespace {

// Grows with the angle of `v` about the spot's normal, from -2 to 2.
float Bearing(const Spot& spot, Vec3 v) {
  const Vec3 u = Perpendicular(spot.normal);
  const float x = Dot(v, u), y = Dot(v, Cross(spot.normal, u));
  return std::copysign(1 - x / (std::abs(x) + std::abs(y) + 1e-30F), y);
}

class Tracer {
 public:
  Tracer(const Network& network, const Topology& topology)
      : network_(network), topology_(topology) {}

  void TraceLines(const std::vector<float>& widths, const Context& context) {
    std::vector<bool> done(network_.segments.size());
    for (uint32_t first = 0; first < 2 * done.size(); ++first) {
      if (done[first / 2] || topology_.IsRim(first) ||
          topology_.Leaving(topology_.From(first)).size() == 2)
        continue;
      context.StopIfCancelled();
      const int level = network_.segments[first / 2].level;
      Begin(first);
      for (uint32_t half = first;;) {
        done[half / 2] = true;
        Extend(half);
        const auto next = topology_.Leaving(topology_.To(half));
        if (next.size() != 2) break;
        half = next[next[0] == (half ^ 1) ? 1 : 0];
      }
      // One that has no length is no line to a GIS.
      if (drawing.indices.size() == begin_ + 2 && topology_.Span(first) == Vec3{}) continue;
      drawing.lines.push_back(
          {begin_, static_cast<uint32_t>(drawing.indices.size()), level, widths[level]});
    }
  }

  // Each cell lies to the left of its half-edges. A crack that ends within it is not part of its
  // outline.
  void TraceCells(const Context& context) {
    std::vector<bool> done(2 * network_.segments.size());
    std::vector<uint32_t> outline;
    for (uint32_t first = 0; first < done.size(); ++first) {
      if (done[first]) continue;
      context.StopIfCancelled();
      outline.clear();
      for (uint32_t half = first; !done[half];) {
        done[half] = true;
        if (!outline.empty() && outline.back() == (half ^ 1)) {
          outline.pop_back();
        } else {
          outline.push_back(half);
        }
        half = topology_.Next(half);
      }
      std::span<const uint32_t> loop = outline;
      while (loop.size() >= 2 && loop.front() == (loop.back() ^ 1))
        loop = loop.subspan(1, loop.size() - 2);
      if (loop.size() >= 3) AddCell(loop);
    }
  }

  Drawing drawing;  // Its points are only the shifted ones, which count on from the nodes.

 private:
  void AddCell(std::span<const uint32_t> loop) {
    Vec3 at, twice_area, normal;
    for (const uint32_t half : loop) {
      twice_area += Cross(at, topology_.Span(half));
      at += topology_.Span(half);
      normal += network_.segments[half / 2].normal;
    }
    // A loop that runs clockwise is the rim or an island, and one that does not close winds around
    // the tile.
    if (Dot(twice_area, normal) <= 0 || Length(at) > network_.step) return;
    const std::vector<uint32_t> ring = OuterRing(loop, normal);
    Begin(ring[0]);
    for (const uint32_t half : ring) Extend(half);
    drawing.cells.push_back(
        {begin_, static_cast<uint32_t>(drawing.indices.size()), 0, Length(twice_area) / 2});
  }

  // Where a crack leads to an island, the way round passes a node twice. This leaves out that part.
  std::vector<uint32_t> OuterRing(std::span<const uint32_t> loop, Vec3 normal) {
    places_.resize(network_.nodes.size());
    std::vector<uint32_t> way, best;
    float most = -kInfinity;
    for (const uint32_t half : loop) {
      places_[topology_.From(half)] = way.size();
      way.push_back(half);
      const size_t first = places_[topology_.To(half)];
      if (first >= way.size() || topology_.From(way[first]) != topology_.To(half)) continue;
      Vec3 at, twice_area;
      for (const uint32_t own : std::span(way).subspan(first)) {
        twice_area += Cross(at, topology_.Span(own));
        at += topology_.Span(own);
      }
      if (Length(at) > network_.step) continue;  // It is the same node of the next tile.
      if (Dot(twice_area, normal) > most)
        best.assign(way.begin() + static_cast<ptrdiff_t>(first), way.end());
      most = std::max(most, Dot(twice_area, normal));
      way.resize(first);
    }
    return way.empty() ? best : std::vector(loop.begin(), loop.end());
  }

  void Begin(uint32_t half) {
    begin_ = drawing.indices.size();
    drawing.indices.push_back(topology_.From(half));
    shift_ = {};
  }

  // Past the edge of a square that wraps, a path runs on over shifted copies of the points.
  void Extend(uint32_t half) {
    const float period = network_.substrate.period();
    if (period == 0) return drawing.indices.push_back(topology_.To(half));
    const Vec3 from = network_.nodes[topology_.From(half)].position,
               to = network_.nodes[topology_.To(half)].position;
    for (const int axis : {0, 2}) {
      if (std::abs(to[axis] - from[axis]) > period / 2)
        shift_[axis] += to[axis] < from[axis] ? period : -period;
    }
    drawing.indices.push_back(shift_ == Vec3{} ? topology_.To(half)
                                               : network_.nodes.size() + drawing.points.size());
    if (shift_ != Vec3{}) drawing.points.push_back(to + shift_);
  }

  const Network& network_;
  const Topology& topology_;
  std::vector<uint32_t> places_;  // Of each node on the way round.
  uint32_t begin_ = 0;
  Vec3 shift_;
};

}  // namespace

Topology::Topology(const Network& network, const Context& context)
    : network_(network), starts_(network.nodes.size() + 2), halves_(2 * network.segments.size()) {
  for (uint32_t half = 0; half < halves_.size(); ++half) ++starts_[From(half) + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (uint32_t half = 0; half < halves_.size(); ++half) halves_[starts_[From(half) + 1]++] = half;
  context.ParallelFor(network.nodes.size(), 16384, [&](uint32_t node) {
    if (Leaving(node).size() < 3) return;
    std::ranges::sort(
        halves_.begin() + starts_[node], halves_.begin() + starts_[node + 1], {},
        [&](uint32_t half) { return std::pair(Bearing(network.nodes[node], Span(half)), half); });
  });
}

void Relax(Network& network, uint32_t cycles, const Context& context) {
  constexpr float kDrift = 0.22F;  // In steps a cycle, for a T junction.
  if (cycles == 0) return;
  const Topology topology(network, context);
  for (uint32_t cycle = 0; cycle < cycles; ++cycle) {
    for (uint32_t node = 0; node < network.nodes.size(); ++node) {
      context.StopIfCancelled();
      const auto halves = topology.Leaving(node);
      if (halves.size() < 2 ||
          std::ranges::any_of(halves, [&](uint32_t half) { return topology.IsRim(half); }))
        continue;
      // Each crack pulls along itself; the pulls balance at equal angles.
      Vec3 pull;
      float shortest = network.step;
      for (const uint32_t half : halves) {
        pull += Normalize(topology.Span(half), {});
        shortest = std::min(shortest, Length(topology.Span(half)));
      }
      const Spot before = network.nodes[node];
      pull += before.normal * -Dot(pull, before.normal);
      Vec3 direction = Normalize(pull, Perpendicular(before.normal));
      const float distance = std::min(Length(pull), 1.0F) *
                             std::min(kDrift * network.step, 0.4F * shortest) *
                             (halves.size() == 2 ? 0.5F : 1);
      const auto refresh = [&] {
        for (const uint32_t half : halves) network.Refresh(half / 2);
      };
      const bool moved = network.substrate.Walk(network.nodes[node], direction, distance);
      refresh();
      const auto blocked = [&](uint32_t half) {
        return Length(topology.Span(half)) > 1.5F * network.step ||
               network.FirstHit(node, topology.Span(half), topology.To(half));
      };
      if (moved && std::ranges::none_of(halves, blocked)) continue;
      network.nodes[node] = before;
      refresh();
    }
    network.Reindex();
  }
}

Drawing Trace(const Network& network, const Topology& topology, const std::vector<float>& widths,
              const Context& context) {
  Tracer lines(network, topology), cells(network, topology);
  context.ParallelFor(2, 1, [&](size_t task) {
    task == 0 ? lines.TraceLines(widths, context) : cells.TraceCells(context);
  });
  Drawing drawing = std::move(lines.drawing);
  // The cells' shifted points and their indices follow those of the lines.
  const uint32_t nodes = network.nodes.size(), shifted = drawing.points.size(),
                 start = drawing.indices.size();
  for (const uint32_t i : cells.drawing.indices)
    drawing.indices.push_back(i < nodes ? i : i + shifted);
  for (const Drawing::Path& cell : cells.drawing.cells)
    drawing.cells.push_back({cell.begin + start, cell.end + start, 0, cell.measure});
  std::vector<Vec3> points;
  Reserve(points, size_t{nodes} + shifted + cells.drawing.points.size(), context);
  for (const Spot& node : network.nodes) points.push_back(node.position);
  for (const auto* more : {&drawing.points, &cells.drawing.points})
    points.insert(points.end(), more->begin(), more->end());
  drawing.points = std::move(points);
  drawing.side = network.substrate.is_flat() ? network.substrate.box().Size().x : 0;
  drawing.wraps = network.substrate.period() > 0;
  return drawing;
}

size_t CountCells(const Network& network, const Context& context) {
  const Topology topology(network, context);
  Tracer tracer(network, topology);
  tracer.TraceCells(context);
  return tracer.drawing.cells.size();
}

std::vector<uint32_t> CellsBeside(const Network& network, const Topology& topology,
                                  const Context& context) {
  const float least_area = Square(0.1F * network.step);  // Over the rounding in that of a tree.
  std::vector<uint32_t> cells(2 * network.segments.size(), Network::kNone);
  std::vector<bool> done(cells.size());
  for (uint32_t first = 0; first < cells.size(); ++first) {
    if (done[first]) continue;
    context.StopIfCancelled();
    Vec3 at, twice_area, normal;
    for (uint32_t half = first; !done[half]; half = topology.Next(half)) {
      done[half] = true;
      twice_area += Cross(at, topology.Span(half));
      at += topology.Span(half);
      normal += network.segments[half / 2].normal;
    }
    if (Dot(twice_area, Normalize(normal)) < least_area) continue;
    for (uint32_t half = first; cells[half] != first; half = topology.Next(half))
      cells[half] = first;
  }
  return cells;
}

std::map<std::string, Statistic> Survey(const Network& network, const Topology& topology) {
  constexpr float kWidestOfY = 150;  // In degrees. A wider angle is the bar of a T.
  double tips = 0, y_junctions = 0, t_junctions = 0;
  std::array<double, 37> bins = {};
  for (uint32_t node = 0; node < network.nodes.size(); ++node) {
    const auto halves = topology.Leaving(node);
    tips += halves.size() == 1 ? 1 : 0;
    if (halves.size() < 3 ||
        std::ranges::any_of(halves, [&](uint32_t half) { return topology.IsRim(half); }))
      continue;
    float widest = 0;
    for (size_t i = 0; i < halves.size(); ++i) {
      const Vec3 a = topology.Span(halves[i]), b = topology.Span(halves[(i + 1) % halves.size()]);
      const float angle =
          180 + std::atan2(-Dot(Cross(a, b), network.nodes[node].normal), -Dot(a, b)) * 180 / kPi;
      widest = std::max(widest, angle);
      ++bins[std::lround(angle / 10)];
    }
    ++(widest < kWidestOfY ? y_junctions : t_junctions);
  }
  Table angles;
  for (size_t bin = 0; bin < bins.size(); ++bin) {
    if (bins[bin] > 0) angles[std::to_string(10 * bin)] = bins[bin];
  }
  return {{"tips", tips},
          {"y_junctions", y_junctions},
          {"t_junctions", t_junctions},
          {"angles", angles}};
}

}  // namespace lithogen::cracks
