#pragma once

#include <memory>
#include <optional>

#include "core/cracks/substrate.h"

namespace lithogen::cracks {

// Cracks as a graph of short straight segments on a substrate, with a grid to find them by.
class Network {
 public:
  static constexpr uint32_t kNone = UINT32_MAX;
  static constexpr int kRimLevel = -1;

  struct Segment {
    Vec3 start, span, normal;
    std::array<uint32_t, 2> nodes;
    uint32_t crack;  // The tip that made it.
    int level;
    uint32_t next = kNone;  // In its cell of the grid.
  };

  // A point of a segment, and the way there.
  struct Contact {
    uint32_t segment = 0;
    float share = 0;
    Vec3 way;
  };

  // No segment is much longer than `step`. It starts with the substrate's rim.
  Network(std::shared_ptr<const Substrate> ground, float step);

  // Empty places that one thread has taken for its new nodes and segments.
  struct Slots {
    uint32_t node = 0, nodes_left = 0, segment = 0, segments_left = 0;
  };
  // Between these two, each of `takers` may add through its own slots, while they keep a strip
  // apart. The numbers that they get depend on timing until the next sort, which drops the gaps.
  void OpenSlots(size_t node_count, size_t segment_count, size_t takers, const Context& context);
  void CloseSlots();
  // Strips run from west to east. There is one, or an even number.
  int strips() const { return std::max(cells_.z / kCellsInStrip & -2, 1); }
  int StripOf(Vec3 p) const {
    return std::clamp(Floor((p.z - origin_.z) * scale_) / kCellsInStrip, 0, strips() - 1);
  }

  uint32_t AddNode(const Spot& spot, Slots* slots = nullptr);
  void AddSegment(uint32_t from, uint32_t to, uint32_t crack, int level, Slots* slots = nullptr);
  // Returns the node at the contact, which is a new one unless that is an end.
  uint32_t Split(const Contact& contact, Slots* slots = nullptr);
  // Makes a segment follow its nodes. Reindex must follow before they have moved by a step.
  void Refresh(uint32_t segment);
  void Reindex();
  // These renumber, so that what is near in space is near in memory.
  void SortSegments(const Context& context);
  void SortNodes(const Context& context);

  // Calls `visit(index, segment, way to its start)` for at least the segments within `radius` of
  // `spot`, on its side of the substrate.
  template <typename Visit>
  void ForEachNear(const Spot& spot, float radius, const Visit& visit) const {
    const Vec3 reach = Splat(radius + kLongest / 2 * step);
    Int3 low = Floor((spot.position - reach - origin_) * scale_),
         high = Floor((spot.position + reach - origin_) * scale_);
    const Int3 last = cells_ - Int3{1, 1, 1};
    if (substrate.period() == 0 || high.x - low.x >= last.x || high.z - low.z >= last.z) {
      low = substrate.period() == 0 ? Clamp(low, {}, last) : Int3{};
      high = substrate.period() == 0 ? Clamp(high, {}, last) : last;
    }
    const auto wrap = [](int i, int count) {
      return i < 0 ? i + count : i >= count ? i - count : i;
    };
    for (int y = std::max(low.y, 0); y <= std::min(high.y, last.y); ++y) {
      for (int z = low.z; z <= high.z; ++z) {
        for (int x = low.x; x <= high.x; ++x) {
          for (uint32_t i = heads_[Index({wrap(x, cells_.x), y, wrap(z, cells_.z)})]; i != kNone;
               i = segments[i].next) {
            if (Dot(segments[i].normal, spot.normal) > kFacing)
              visit(i, segments[i], substrate.Between(spot.position, segments[i].start));
          }
        }
      }
    }
  }

  // The point of a segment that is nearest to the origin, if its start lies at `way`.
  static Contact Closest(uint32_t index, const Segment& segment, Vec3 way) {
    const float share = Saturate(-Dot(way, segment.span) / (LengthSquared(segment.span) + 1e-30F));
    return {index, share, way + segment.span * share};
  }

  std::optional<Contact> Nearest(const Spot& spot, float radius) const;
  // The first segment that the way from a node crosses, leaving out those at it or at `other`.
  std::optional<Contact> FirstHit(uint32_t node, Vec3 way, uint32_t other = kNone) const;

  const Substrate& substrate;
  const float step;
  std::optional<Spot> blow;  // Where an impact struck.
  std::vector<Spot> nodes;
  std::vector<Segment> segments;

 private:
  static constexpr float kLongest = 1.9F;  // In steps, with room for a split to shift a middle.
  static constexpr float kFacing = -0.2F;  // A segment that faces further away is on another wall.

  static constexpr int kCellsInStrip = 10;  // More than two tips can reach toward each other.

  size_t Index(Int3 cell) const {
    return (static_cast<size_t>(cell.y) * cells_.z + cell.z) * cells_.x + cell.x;
  }
  void Insert(uint32_t segment);

  std::shared_ptr<const Substrate> ground_;
  Vec3 origin_;
  float scale_ = 1;
  Int3 cells_;
  std::vector<uint32_t> heads_;
  uint32_t nodes_taken_ = 0, segments_taken_ = 0;
};

}  // namespace lithogen::cracks
