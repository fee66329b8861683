// Writes version 224 of OpenVDB's file format, which the tests read back with that library. Linking
// it would double the time that the programs take to start, and its writer holds every voxel in
// memory and compresses on one thread.
#include "core/output/vdb.h"

#include <absl/strings/str_format.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>

#include "core/base/lists.h"
#include "core/output/vdb_tree.h"

namespace lithogen {
namespace {

using vdb::Put;
using Leaf = vdb::Tree::Leaf;

constexpr std::string_view kNoUuid = "00000000-0000-0000-0000-000000000000";

void PutText(std::string_view text, std::string& out) {
  Put(static_cast<uint32_t>(text.size()), out);
  out += text;
}

template <typename T>
void PutEntry(const char* name, const char* type, const T& value, std::string& out) {
  PutText(name, out);
  PutText(type, out);
  if constexpr (std::is_same_v<T, std::string>) {
    PutText(value, out);
  } else {
    Put(uint32_t{sizeof(value)}, out);
    Put(value, out);
  }
}

class Writer {
 public:
  Writer(const SparseField& field, const Origin& origin, int32_t grids, const Context& context)
      : field_(field), origin_(origin), context_(context), tree_(field, context) {
    constexpr int64_t kMagic = 0x56444220;
    std::string head;
    Put(kMagic, head);
    Put(std::array<uint32_t, 3>{224, 10, 0}, head);  // The format, and the library that it is of.
    head += '\1';                                    // Grids give their offsets.
    head += kNoUuid;
    Put(std::array<int32_t, 2>{0, grids}, head);  // No metadata.
    Append(std::move(head));
  }

  // A level set has a background that is not 0. `value(voxel, distance)` is asked for in the band.
  template <typename T, typename Value>
  void Add(const std::string& name, T background, const Value& value) {
    const bool level_set = background != 0;
    std::string body = Describe(name, level_set);
    Put(int32_t{1}, body);  // Buffers in a leaf.
    Put(background, body);
    Put(uint32_t{0}, body);  // Tiles in the root.
    body += tree_.Topology(level_set);

    constexpr size_t kGrain = 256;
    std::vector<std::string> runs(tree_.leaves().size() / kGrain + 1);
    context_.ParallelFor(tree_.leaves().size(), kGrain, [&](size_t i) {
      PutLeaf<T>(tree_.leaves()[i], level_set, value, runs[i / kGrain]);
    });

    std::string head;
    PutText(name, head);
    PutText(std::is_same_v<T, float> ? "Tree_float_5_4_3" : "Tree_int32_5_4_3", head);
    PutText("", head);                    // It is no instance of another grid.
    std::array<uint64_t, 3> places = {};  // Of its start, its leaves and its end.
    places[0] = size_ + head.size() + sizeof(places);
    places[2] = places[1] = places[0] + body.size();
    for (const std::string& run : runs) places[2] += run.size();
    Put(places, head);
    Append(head + body);
    for (std::string& run : runs) Append(std::move(run));
  }

  std::string File() const { return Joined(parts_, context_); }

 private:
  void Append(std::string part) {
    size_ += part.size();
    parts_.push_back(std::move(part));
  }

  // A grid's compression, metadata and transform.
  std::string Describe(const std::string& name, bool level_set) const {
    constexpr uint32_t kBloscAndActiveOnly = 6;
    std::string out;
    Put(std::array<uint32_t, 2>{kBloscAndActiveOnly, level_set ? 5U : 4U}, out);
    if (level_set) PutEntry("class", "string", std::string("level set"), out);
    PutEntry("file_bbox_max", "vec3i", extent_[1], out);
    PutEntry("file_bbox_min", "vec3i", extent_[0], out);
    PutEntry("file_voxel_count", "int64", tree_.CountVoxels(), out);
    PutEntry("name", "string", name, out);
    PutText("UniformScaleTranslateMap", out);
    const double voxel = field_.voxel_size(), inverse = 1 / voxel;
    for (const double place : origin_) Put(place + voxel / 2, out);
    for (const double scale : {voxel, voxel, inverse, inverse * inverse, inverse / 2})
      Put(std::array{scale, scale, scale}, out);
    return out;
  }

  template <typename T, typename Value>
  void PutLeaf(const Leaf& leaf, bool level_set, const Value& value, std::string& out) const {
    const Int3 corner = field_.BlockCorner(leaf.block);
    const SparseField::Values& block = *field_.BlockValues(leaf.block);
    std::array<T, SparseField::kBlockVoxels> active;
    size_t count = 0;
    uint64_t air = 0, rock = 0;
    for (int x = 0; x < 8; ++x) {
      for (uint64_t bits = leaf.band[x]; bits != 0; bits &= bits - 1) {
        const Int3 within = {x, std::countr_zero(bits) >> 3, std::countr_zero(bits) & 7};
        active[count++] = value(corner + within, block[SparseField::IndexInBlock(within)]);
      }
      air |= leaf.air[x];
      rock |= ~(leaf.air[x] | leaf.band[x]);
    }
    Put(leaf.band, out);
    vdb::PutValues({reinterpret_cast<const char*>(active.data()), count * sizeof(T)}, leaf.air,
                   level_set && rock != 0, air != 0, out);
  }

  const SparseField& field_;
  const Origin origin_;
  const Context& context_;
  const vdb::Tree tree_;
  const std::array<Int3, 2> extent_ = tree_.Extent();
  std::vector<std::string> parts_;
  size_t size_ = 0;
};

// Gives the header a UUID that follows from the contents.
void NameByContents(std::string& file) {
  const size_t start = file.find(kNoUuid), end = start + kNoUuid.size();
  const XXH128_hash_t hash = XXH3_128bits(&file[end], file.size() - end);
  const std::string digits = absl::StrFormat("%016x%016x", hash.high64, hash.low64);
  for (size_t i = start, used = 0; i < end; ++i) {
    if (file[i] != '-') file[i] = digits[used++];
  }
}

}  // namespace

std::string EncodeVdb(const Voxels& voxels, const Origin& origin, const Context& context) {
  const SparseField& field = voxels.field.Get(context);
  Writer writer(field, origin,
                static_cast<int32_t>(1 + voxels.labels.size() + voxels.quantities.size()), context);
  const float size = field.voxel_size();
  writer.Add("surface", SparseField::kBand * size,
             [size](Int3, float distance) { return distance * size; });
  for (const auto& label : voxels.labels)
    writer.Add(label.name, int32_t{0},
               [&](Int3 voxel, float) { return label.value(field, voxel); });
  for (const auto& quantity : voxels.quantities)
    writer.Add(quantity.name, 0.0F,
               [&](Int3 voxel, float) { return quantity.value(field, voxel); });
  std::string file = writer.File();
  NameByContents(file);
  return file;
}

}  // namespace lithogen
