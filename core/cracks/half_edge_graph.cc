#include "core/cracks/half_edge_graph.h"

#include <numeric>

#include "core/base/containers.h"

namespace lithogen::cracks {
namespace {

// Returns a value from -2 to 2 that increases with the angle of `v` about the point's normal.
float PseudoAngle(const SubstratePoint& point, Vec3 v) {
  const Vec3 u = Perpendicular(point.normal);
  const float x = Dot(v, u), y = Dot(v, Cross(point.normal, u));
  return std::copysign(1 - x / (std::abs(x) + std::abs(y) + 1e-30F), y);
}

class OutlineTracer {
 public:
  OutlineTracer(const Network& network, const HalfEdgeGraph& graph)
      : network_(network), graph_(graph) {}

  void TraceLines(const std::vector<float>& widths, const Context& context) {
    std::vector<bool> done(network_.segments.size());
    for (uint32_t first = 0; first < 2 * done.size(); ++first) {
      if (done[first / 2] || graph_.IsRim(first) || graph_.Leaving(graph_.From(first)).size() == 2)
        continue;
      context.StopIfCancelled();
      const int level = network_.segments[first / 2].level;
      Begin(first);
      for (uint32_t half_edge = first;;) {
        done[half_edge / 2] = true;
        Extend(half_edge);
        const auto next = graph_.Leaving(graph_.To(half_edge));
        if (next.size() != 2) break;
        half_edge = next[next[0] == (half_edge ^ 1) ? 1 : 0];
      }
      // A line of zero length is invalid in a GIS.
      if (drawing.indices.size() == begin_ + 2 && graph_.Span(first) == Vec3{}) continue;
      drawing.lines.push_back(
          {begin_, static_cast<uint32_t>(drawing.indices.size()), level, widths[level]});
    }
  }

  // Each cell lies on the left of its half-edges. A crack that ends inside a cell is not part of
  // its outline.
  void TraceCells(const Context& context) {
    std::vector<bool> done(2 * network_.segments.size());
    std::vector<uint32_t> outline;
    for (uint32_t first = 0; first < done.size(); ++first) {
      if (done[first]) continue;
      context.StopIfCancelled();
      outline.clear();
      for (uint32_t half_edge = first; !done[half_edge];) {
        done[half_edge] = true;
        if (!outline.empty() && outline.back() == (half_edge ^ 1)) {
          outline.pop_back();
        } else {
          outline.push_back(half_edge);
        }
        half_edge = graph_.Next(half_edge);
      }
      std::span<const uint32_t> loop = outline;
      while (loop.size() >= 2 && loop.front() == (loop.back() ^ 1))
        loop = loop.subspan(1, loop.size() - 2);
      if (loop.size() >= 3) AddCell(loop);
    }
  }

  // Its `points` holds only the shifted copies, whose indices follow those of the nodes.
  Drawing drawing;

 private:
  void AddCell(std::span<const uint32_t> loop) {
    Vec3 at, twice_area, normal;
    for (const uint32_t half_edge : loop) {
      twice_area += Cross(at, graph_.Span(half_edge));
      at += graph_.Span(half_edge);
      normal += network_.segments[half_edge / 2].normal;
    }
    // A loop that runs clockwise is the rim or an island, and one that does not close winds around
    // the tile.
    if (Dot(twice_area, normal) <= 0 || Length(at) > network_.step) return;
    const std::vector<uint32_t> ring = OuterRing(loop, normal);
    Begin(ring[0]);
    for (const uint32_t half_edge : ring) Extend(half_edge);
    drawing.cells.push_back(
        {begin_, static_cast<uint32_t>(drawing.indices.size()), 0, Length(twice_area) / 2});
  }

  // Where a crack leads to an island, the loop passes a node twice. Returns the loop without that
  // detour.
  std::vector<uint32_t> OuterRing(std::span<const uint32_t> loop, Vec3 normal) {
    loop_positions_.resize(network_.nodes.size());
    std::vector<uint32_t> path, best;
    float most = -kInfinity;
    for (const uint32_t half_edge : loop) {
      loop_positions_[graph_.From(half_edge)] = path.size();
      path.push_back(half_edge);
      const size_t first = loop_positions_[graph_.To(half_edge)];
      if (first >= path.size() || graph_.From(path[first]) != graph_.To(half_edge)) continue;
      Vec3 at, twice_area;
      for (const uint32_t edge : std::span(path).subspan(first)) {
        twice_area += Cross(at, graph_.Span(edge));
        at += graph_.Span(edge);
      }
      // The loop has reached this node's copy in the next tile.
      if (Length(at) > network_.step) continue;
      if (Dot(twice_area, normal) > most)
        best.assign(path.begin() + static_cast<ptrdiff_t>(first), path.end());
      most = std::max(most, Dot(twice_area, normal));
      path.resize(first);
    }
    return path.empty() ? best : std::vector(loop.begin(), loop.end());
  }

  void Begin(uint32_t half_edge) {
    begin_ = drawing.indices.size();
    drawing.indices.push_back(graph_.From(half_edge));
    shift_ = {};
  }

  // Past the edge of a square that wraps, a path continues over shifted copies of the points.
  void Extend(uint32_t half_edge) {
    const float period = network_.substrate.period();
    if (period == 0) return drawing.indices.push_back(graph_.To(half_edge));
    const Vec3 from = network_.nodes[graph_.From(half_edge)].position,
               to = network_.nodes[graph_.To(half_edge)].position;
    for (const int axis : {0, 2}) {
      if (std::abs(to[axis] - from[axis]) > period / 2)
        shift_[axis] += to[axis] < from[axis] ? period : -period;
    }
    drawing.indices.push_back(shift_ == Vec3{} ? graph_.To(half_edge)
                                               : network_.nodes.size() + drawing.points.size());
    if (shift_ != Vec3{}) drawing.points.push_back(to + shift_);
  }

  const Network& network_;
  const HalfEdgeGraph& graph_;
  std::vector<uint32_t> loop_positions_;  // The position of each node in the current loop.
  uint32_t begin_ = 0;
  Vec3 shift_;
};

}  // namespace

HalfEdgeGraph::HalfEdgeGraph(const Network& network, const Context& context)
    : network_(network),
      starts_(network.nodes.size() + 2),
      half_edges_(2 * network.segments.size()) {
  for (uint32_t half_edge = 0; half_edge < half_edges_.size(); ++half_edge)
    ++starts_[From(half_edge) + 2];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (uint32_t half_edge = 0; half_edge < half_edges_.size(); ++half_edge)
    half_edges_[starts_[From(half_edge) + 1]++] = half_edge;
  context.ParallelFor(network.nodes.size(), 16384, [&](uint32_t node) {
    if (Leaving(node).size() < 3) return;
    std::ranges::sort(half_edges_.begin() + starts_[node], half_edges_.begin() + starts_[node + 1],
                      {}, [&](uint32_t half_edge) {
                        return std::pair(PseudoAngle(network.nodes[node], Span(half_edge)),
                                         half_edge);
                      });
  });
}

void RelaxJunctions(Network& network, uint32_t cycles, const Context& context) {
  // A node moves at most this fraction of its shortest segment in a cycle.
  constexpr float kMaxMove = 0.4F;
  // A move is undone if it stretches a segment beyond this many steps.
  constexpr float kMaxLength = 1.5F;
  constexpr float kDrift = 0.22F;  // A T junction moves this many steps in a cycle.
  if (cycles == 0) return;
  const HalfEdgeGraph graph(network, context);
  for (uint32_t cycle = 0; cycle < cycles; ++cycle) {
    for (uint32_t node = 0; node < network.nodes.size(); ++node) {
      context.StopIfCancelled();
      const auto half_edges = graph.Leaving(node);
      if (half_edges.size() < 2 || std::ranges::any_of(half_edges, [&](uint32_t half_edge) {
            return graph.IsRim(half_edge);
          }))
        continue;
      // Each crack pulls along itself; the pulls balance at equal angles.
      Vec3 pull;
      float shortest = network.step;
      for (const uint32_t half_edge : half_edges) {
        pull += Normalize(graph.Span(half_edge), {});
        shortest = std::min(shortest, Length(graph.Span(half_edge)));
      }
      const SubstratePoint before = network.nodes[node];
      pull += before.normal * -Dot(pull, before.normal);
      Vec3 direction = Normalize(pull, Perpendicular(before.normal));
      const float distance = std::min(Length(pull), 1.0F) *
                             std::min(kDrift * network.step, kMaxMove * shortest) *
                             (half_edges.size() == 2 ? 0.5F : 1);
      const auto refresh = [&] {
        for (const uint32_t half_edge : half_edges) network.Refresh(half_edge / 2);
      };
      const bool moved = network.substrate.Walk(network.nodes[node], direction, distance);
      refresh();
      const auto blocked = [&](uint32_t half_edge) {
        return Length(graph.Span(half_edge)) > kMaxLength * network.step ||
               network.FirstHit(node, graph.Span(half_edge), graph.To(half_edge));
      };
      if (moved && std::ranges::none_of(half_edges, blocked)) continue;
      network.nodes[node] = before;
      refresh();
    }
    network.Reindex();
  }
}

Drawing Trace(const Network& network, const HalfEdgeGraph& graph, const std::vector<float>& widths,
              const Context& context) {
  OutlineTracer lines(network, graph), cells(network, graph);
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
  for (const SubstratePoint& node : network.nodes) points.push_back(node.position);
  for (const auto* more : {&drawing.points, &cells.drawing.points})
    points.insert(points.end(), more->begin(), more->end());
  drawing.points = std::move(points);
  constexpr float kPrecision = 2e-4F;  // In steps: a twentieth of the shortest segment.
  drawing.precision = kPrecision * network.step;
  drawing.side = network.substrate.is_flat() ? network.substrate.box().Size().x : 0;
  drawing.wraps = network.substrate.period() > 0;
  return drawing;
}

size_t CountCells(const Network& network, const Context& context) {
  const HalfEdgeGraph graph(network, context);
  OutlineTracer tracer(network, graph);
  tracer.TraceCells(context);
  return tracer.drawing.cells.size();
}

std::vector<uint32_t> CellsBeside(const Network& network, const HalfEdgeGraph& graph,
                                  const Context& context) {
  // This exceeds the rounding error in the zero area of a loop around a tree of cracks.
  constexpr float kMinCellWidth = 0.1F;  // In steps.
  const float min_area = Square(kMinCellWidth * network.step);
  std::vector<uint32_t> cells(2 * network.segments.size(), Network::kNone);
  std::vector<bool> done(cells.size());
  for (uint32_t first = 0; first < cells.size(); ++first) {
    if (done[first]) continue;
    context.StopIfCancelled();
    Vec3 at, twice_area, normal;
    for (uint32_t half_edge = first; !done[half_edge]; half_edge = graph.Next(half_edge)) {
      done[half_edge] = true;
      twice_area += Cross(at, graph.Span(half_edge));
      at += graph.Span(half_edge);
      normal += network.segments[half_edge / 2].normal;
    }
    if (Dot(twice_area, Normalize(normal)) < min_area) continue;
    for (uint32_t half_edge = first; cells[half_edge] != first; half_edge = graph.Next(half_edge))
      cells[half_edge] = first;
  }
  return cells;
}

std::map<std::string, Statistic> JunctionStatistics(const Network& network,
                                                    const HalfEdgeGraph& graph) {
  constexpr float kWidestOfY = 150;  // In degrees. A wider angle is the bar of a T.
  double tips = 0, y_junctions = 0, t_junctions = 0;
  std::array<double, 37> bins = {};
  for (uint32_t node = 0; node < network.nodes.size(); ++node) {
    const auto half_edges = graph.Leaving(node);
    tips += half_edges.size() == 1 ? 1 : 0;
    if (half_edges.size() < 3 ||
        std::ranges::any_of(half_edges, [&](uint32_t half_edge) { return graph.IsRim(half_edge); }))
      continue;
    float widest = 0;
    for (size_t i = 0; i < half_edges.size(); ++i) {
      const Vec3 a = graph.Span(half_edges[i]),
                 b = graph.Span(half_edges[(i + 1) % half_edges.size()]);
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
