#pragma once

#include <memory>
#include <optional>
#include <span>

#include "core/cracks/segment_grid.h"
#include "core/cracks/substrate.h"

namespace lithogen::cracks {

// The cracks, as a graph of short straight segments on a substrate. A uniform grid is its spatial
// index.
class Network {
 public:
  static constexpr uint32_t kNone = UINT32_MAX;
  static constexpr int kRimLevel = -1;

  struct Segment {
    Vec3 start, span, normal;
    std::array<uint32_t, 2> nodes;
    uint32_t crack;  // The id of the tip that made the segment.
    int level;
  };

  // A point on a segment: its fraction of the way along, and the vector to it from the query point.
  struct Contact {
    uint32_t segment = 0;
    float fraction = 0;
    Vec3 offset;
  };

  // No segment is much longer than `step`. The network starts with the substrate's rim.
  Network(std::shared_ptr<const Substrate> surface, float step);

  // The ranges of indices that one thread has reserved for its new nodes and segments.
  struct Slots {
    uint32_t node = 0, nodes_left = 0, segment = 0, segments_left = 0;
  };
  // Between these two calls, up to `writers` threads may add nodes and segments, each through its
  // own slots, as long as they stay a strip apart. The indices that they get depend on timing until
  // the next sort, which also removes the unused slots.
  void OpenSlots(size_t node_count, size_t segment_count, size_t writers, const Context& context);
  void CloseSlots();
  // Strips of the grid run from west to east. Their number is 1 or even.
  int strips() const { return std::max(grid_.size().z / kCellsInStrip & -2, 1); }
  int StripOf(Vec3 p) const {
    return std::clamp(grid_.CellAt(p).z / kCellsInStrip, 0, strips() - 1);
  }

  uint32_t AddNode(const SubstratePoint& point, Slots* slots = nullptr);
  void AddSegment(uint32_t from, uint32_t to, uint32_t crack, int level, Slots* slots = nullptr);
  // Splits a segment at the contact and returns the new node, or returns the existing node if the
  // contact is at an end.
  uint32_t Split(const Contact& contact, Slots* slots = nullptr);
  // Updates a segment after its nodes have moved. Call `Reindex` before they have moved by a
  // quarter of a step.
  void Refresh(uint32_t segment);
  void Reindex();
  // These renumber the segments and the nodes, so that what is near in space is near in memory.
  void SortSegments(const Context& context);
  void SortNodes(const Context& context);

  // Calls `visit(index, segment, offset to its start)` for every segment within `radius` of
  // `point`, on the same side of the substrate, and possibly for others. On a square that wraps, a
  // radius of over half its side visits some twice.
  template <typename Visit>
  void ForEachNear(const SubstratePoint& point, float radius, const Visit& visit) const {
    const float reach = radius + kMaxSegmentLength / 2 * step;
    std::array<uint32_t, 128> few;
    std::vector<uint32_t> many;
    const size_t count = grid_.Search(point.position, reach, few.data(), few.size());
    if (count + SegmentGrid::kChunkSize > few.size()) {
      many.resize(count + SegmentGrid::kChunkSize);
      grid_.Search(point.position, reach, many.data(), many.size());
    }
    for (const uint32_t i : std::span(many.empty() ? few.data() : many.data(), count)) {
      if (Dot(segments[i].normal, point.normal) > kMinFacingCosine)
        visit(i, segments[i], substrate.ShortestOffset(point.position, segments[i].start));
    }
  }

  // Returns the point of a segment that is nearest to the origin, if the segment starts at
  // `offset`.
  static Contact Closest(uint32_t index, const Segment& segment, Vec3 offset) {
    const float fraction =
        Saturate(-Dot(offset, segment.span) / (LengthSquared(segment.span) + 1e-30F));
    return {index, fraction, offset + segment.span * fraction};
  }

  std::optional<Contact> Nearest(const SubstratePoint& point, float radius) const;
  // Returns the first segment that a move by `offset` from `node` crosses. Segments that touch
  // `node` or `other` are ignored.
  std::optional<Contact> FirstHit(uint32_t node, Vec3 offset, uint32_t other = kNone) const;

  const Substrate& substrate;
  const float step;
  std::optional<SubstratePoint> impact;  // The point that an impact struck.
  std::vector<SubstratePoint> nodes;
  std::vector<Segment> segments;

 private:
  // The length of the longest segment in steps, with a margin because a split shifts a segment's
  // midpoint.
  static constexpr float kMaxSegmentLength = 2;
  // If the cosine between two normals is below this, they belong to different walls.
  static constexpr float kMinFacingCosine = -0.2F;

  // A strip is wider than the distance that two tips can reach toward each other.
  static constexpr int kCellsInStrip = 8;
  static constexpr float kCellSteps = 3;  // The width of a cell of the grid.

  void Insert(uint32_t segment);

  std::shared_ptr<const Substrate> substrate_owner_;
  SegmentGrid grid_;
  uint32_t nodes_taken_ = 0, segments_taken_ = 0;
};

}  // namespace lithogen::cracks
