#include "core/cracks/network.h"

#include <atomic>
#include <map>
#include <numeric>

#include "core/base/containers.h"

namespace lithogen::cracks {
namespace {

constexpr uint32_t kSlotsAtOnce = 64;

uint32_t TakeSlot(uint32_t& next, uint32_t& left, uint32_t& taken) {
  if (left == 0) next = std::atomic_ref(taken).fetch_add(left = kSlotsAtOnce);
  --left;
  return next++;
}

}  // namespace

Network::Network(std::shared_ptr<const Substrate> surface, float step)
    : substrate(*surface),
      step(step),
      substrate_owner_(std::move(surface)),
      grid_(substrate.box(), kCellSteps * step, substrate.period()) {
  std::map<std::array<float, 3>, uint32_t> corners;
  const auto corner = [&](const SubstratePoint& point) {
    const auto [entry, added] =
        corners.try_emplace({point.position.x, point.position.y, point.position.z}, nodes.size());
    return added ? AddNode(point) : entry->second;
  };
  for (const auto& [from, to] : substrate.rim()) {
    const int parts = Floor(Length(to.position - from.position) / step) + 1;
    uint32_t node = corner(from);
    for (int i = 1; i <= parts; ++i) {
      const Vec3 p =
          Lerp(from.position, to.position, static_cast<float>(i) / static_cast<float>(parts));
      const uint32_t next = i == parts ? corner(to) : AddNode({p, from.normal, from.triangle});
      AddSegment(node, next, kNone, kRimLevel);
      node = next;
    }
  }
}

void Network::OpenSlots(size_t node_count, size_t segment_count, size_t writers,
                        const Context& context) {
  nodes_taken_ = nodes.size();
  segments_taken_ = segments.size();
  grid_.Reserve(segment_count);
  Resize(nodes, nodes.size() + node_count + writers * kSlotsAtOnce, context);
  Resize(segments, segments.size() + segment_count + writers * kSlotsAtOnce, context);
}

void Network::CloseSlots() {
  nodes.resize(nodes_taken_);
  segments.resize(segments_taken_);
}

uint32_t Network::AddNode(const SubstratePoint& point, Slots* slots) {
  if (slots == nullptr) nodes.emplace_back();
  const uint32_t node =
      slots != nullptr ? TakeSlot(slots->node, slots->nodes_left, nodes_taken_) : nodes.size() - 1;
  nodes[node] = point;
  return node;
}

void Network::AddSegment(uint32_t from, uint32_t to, uint32_t crack, int level, Slots* slots) {
  if (slots == nullptr) {
    segments.emplace_back();
    grid_.Reserve(1);
  }
  const uint32_t segment = slots != nullptr
                               ? TakeSlot(slots->segment, slots->segments_left, segments_taken_)
                               : segments.size() - 1;
  segments[segment] = {{}, {}, {}, {from, to}, crack, level};
  Refresh(segment);
  Insert(segment);
}

uint32_t Network::Split(const Contact& contact, Slots* slots) {
  // A contact within this many steps of an end snaps to that end.
  constexpr float kSnapDistance = 0.004F;
  const Segment whole = segments[contact.segment];
  const float length = Length(whole.span);
  if (std::min(contact.fraction, 1 - contact.fraction) * length < kSnapDistance * step)
    return whole.nodes[contact.fraction < 0.5F ? 0 : 1];
  SubstratePoint point = nodes[whole.nodes[0]];
  if (substrate.is_flat()) {
    point.position = substrate.Wrapped(whole.start + whole.span * contact.fraction);
  } else {
    Vec3 direction = Normalize(whole.span - point.normal * Dot(whole.span, point.normal));
    substrate.Walk(point, direction, length * contact.fraction);
  }
  const uint32_t node = AddNode(point, slots);
  segments[contact.segment].nodes[1] = node;
  Refresh(contact.segment);
  AddSegment(node, whole.nodes[1], whole.crack, whole.level, slots);
  return node;
}

void Network::Refresh(uint32_t segment) {
  Segment& s = segments[segment];
  s.start = nodes[s.nodes[0]].position;
  s.span = substrate.ShortestOffset(s.start, nodes[s.nodes[1]].position);
  s.normal = Normalize(nodes[s.nodes[0]].normal + nodes[s.nodes[1]].normal);
}

void Network::Insert(uint32_t segment) {
  const Segment& s = segments[segment];
  grid_.Insert(substrate.Wrapped(s.start + s.span / 2), segment);
}

void Network::Reindex() {
  grid_.Clear();
  grid_.Reserve(segments.size());
  for (uint32_t i = 0; i < segments.size(); ++i) Insert(i);
}

void Network::SortSegments(const Context& context) {
  constexpr size_t kGrain = 4096;  // The number of cells in a task.
  std::vector<uint32_t> starts(grid_.cell_count() / kGrain + 2);
  context.ParallelRanges(grid_.cell_count(), kGrain, [&](size_t begin, size_t end) {
    uint32_t count = 0;
    grid_.ForEachIn(begin, end, [&](uint32_t) { ++count; });
    starts[begin / kGrain + 1] = count;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Segment> sorted;
  sorted.reserve(segments.capacity());
  Resize(sorted, starts.back(), context);
  context.ParallelRanges(grid_.cell_count(), kGrain, [&](size_t begin, size_t end) {
    uint32_t place = starts[begin / kGrain];
    grid_.ForEachIn(begin, end, [&](uint32_t& segment) {
      sorted[place] = segments[segment];
      segment = place++;
    });
  });
  segments = std::move(sorted);
}

void Network::SortNodes(const Context& context) {
  std::vector<uint32_t> renamed(nodes.size(), kNone);
  std::vector<SubstratePoint> sorted;
  Reserve(sorted, nodes.size(), context);
  for (Segment& segment : segments) {
    for (uint32_t& node : segment.nodes) {
      if (renamed[node] == kNone) {
        renamed[node] = sorted.size();
        sorted.push_back(nodes[node]);
      }
      node = renamed[node];
    }
  }
  nodes = std::move(sorted);
}

std::optional<Network::Contact> Network::Nearest(const SubstratePoint& point, float radius) const {
  // The search starts with this radius, in steps, and doubles it until it finds a segment.
  constexpr float kFirstRadius = 2.5F;
  for (float reach = std::min(kFirstRadius * step, radius);; reach = std::min(2 * reach, radius)) {
    std::optional<Contact> nearest;
    float least = reach * reach;
    ForEachNear(point, reach, [&](uint32_t index, const Segment& segment, Vec3 offset) {
      if (LengthSquared(offset + segment.span / 2) > Square(reach + step)) return;
      const Contact contact = Closest(index, segment, offset);
      if (LengthSquared(contact.offset) >= least) return;
      least = LengthSquared(contact.offset);
      nearest = contact;
    });
    if (nearest || reach >= radius) return nearest;
  }
}

std::optional<Network::Contact> Network::FirstHit(uint32_t node, Vec3 offset,
                                                  uint32_t other) const {
  const SubstratePoint& from = nodes[node];
  const Vec3 side = Cross(from.normal, offset);
  const float squared = LengthSquared(offset);
  std::optional<Contact> first;
  float least = 1;
  ForEachNear(
      {substrate.Wrapped(from.position + offset / 2), from.normal}, std::sqrt(squared) / 2,
      [&](uint32_t index, const Segment& s, Vec3 /*offset*/) {
        const Vec3 start = substrate.ShortestOffset(from.position, s.start);
        if (LengthSquared(start) > Square(std::sqrt(squared) + kMaxSegmentLength * step)) return;
        const float a = Dot(start, side),
                    b = Dot(substrate.ShortestOffset(from.position, nodes[s.nodes[1]].position),
                            side);
        if ((a < 0) == (b < 0) || s.nodes[0] == node || s.nodes[1] == node || s.nodes[0] == other ||
            s.nodes[1] == other)
          return;
        const Contact contact = {index, a / (a - b), start + s.span * (a / (a - b))};
        const float along = Dot(contact.offset, offset) / squared;
        // On a mesh, the segment must also be near the tangent plane.
        if (along <= 0 || along > least || std::abs(Dot(contact.offset, from.normal)) > step)
          return;
        least = along;
        first = contact;
      });
  return first;
}

}  // namespace lithogen::cracks
