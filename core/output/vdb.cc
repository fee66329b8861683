#include "core/output/vdb.h"

#include <absl/strings/str_format.h>
#include <openvdb/io/Archive.h>
#include <openvdb/io/GridDescriptor.h>
#include <openvdb/openvdb.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <sstream>

#include "core/base/lists.h"

namespace lithogen {
namespace {

namespace io = openvdb::io;
using Mask = openvdb::util::NodeMask<3>;
static_assert(Mask::DIM == SparseField::kSide);

openvdb::Coord CoordOf(const SparseField& field, Int3 voxel) {
  const Int3 v = voxel + field.offset();
  return {v.x, v.y, v.z};
}

// In a leaf z runs fastest, and in a block x.
Int3 VoxelInLeaf(uint32_t offset) {
  return {static_cast<int>(offset >> 6), static_cast<int>(offset >> 3 & 7),
          static_cast<int>(offset & 7)};
}

// The blocks that reach into the band, and which of their voxels do.
std::vector<std::pair<openvdb::Coord, Mask>> FindBand(const SparseField& field,
                                                      const Context& context) {
  constexpr size_t kGrain = 1024;
  std::vector<std::vector<std::pair<openvdb::Coord, Mask>>> runs(field.block_count() / kGrain + 1);
  context.ParallelFor(field.block_count(), kGrain, [&](size_t block) {
    const SparseField::Values* values = field.BlockValues(block);
    if (values == nullptr) return;
    std::array<uint8_t, SparseField::kBlockVoxels> banded;
    for (size_t i = 0; i < banded.size(); ++i)
      banded[i] = static_cast<uint8_t>(std::abs((*values)[i]) < SparseField::kBand);
    const auto rows = std::bit_cast<std::array<uint64_t, 64>>(banded);
    Mask mask;
    for (int y = 0; y < 8; ++y) {
      uint64_t plumbs = 0;  // A byte for each x, with a bit for each z.
      for (int z = 0; z < 8; ++z) plumbs |= rows[8 * z + y] << z;
      for (int x = 0; x < 8; ++x) mask.getWord<uint64_t>(x) |= (plumbs >> 8 * x & 255) << 8 * y;
    }
    if (!mask.isOff())
      runs[block / kGrain].emplace_back(CoordOf(field, field.BlockCorner(block)), mask);
  });
  return Joined(runs);
}

// Writes what OpenVDB's own archive writes, with its own encoders. That one holds every voxel
// in memory, and compresses each leaf twice on one thread. Here a tree has only the leaves' masks,
// and their values are made and compressed in parallel.
class Writer : public io::Archive {
 public:
  Writer(const SparseField& field, const Origin& origin, int32_t grids, const Context& context)
      : field_(field), origin_(origin.data()), context_(context), band_(FindBand(field, context)) {
    std::ostringstream out;
    writeHeader(out, /*seekable=*/true);
    openvdb::MetaMap().writeMeta(out);
    out.write(reinterpret_cast<const char*>(&grids), sizeof(grids));
    Append(std::move(out).str());
  }

  template <typename Grid>
  typename Grid::Ptr Outline(const std::string& name, typename Grid::ValueType background) const {
    using Leaf = typename Grid::TreeType::LeafNodeType;
    auto grid = Grid::create(background);
    for (const auto& [origin, mask] : band_) {
      auto leaf = std::make_unique<Leaf>(openvdb::PartialCreate(), origin, background);
      leaf->setValueMask(mask);
      grid->tree().addLeaf(leaf.release());
    }
    grid->setName(name);
    grid->setTransform(openvdb::math::Transform::createLinearTransform(field_.voxel_size()));
    grid->transform().postTranslate(origin_ + openvdb::Vec3d(field_.voxel_size() / 2.0));
    return grid;
  }

  // `fill(corner, mask, values)` sets the values of a leaf, which start as the background.
  template <typename Grid, typename Fill>
  void Add(Grid& grid, const Fill& fill) {
    grid.addStatsMetadata();
    grid.removeMeta(Grid::META_FILE_MEM_BYTES);
    io::GridDescriptor descriptor(grid.getName(), grid.type());
    std::ostringstream body;
    Prepare(body, grid);
    grid.writeMeta(body);
    grid.writeTransform(body);
    grid.writeTopology(body);
    std::vector<std::string> runs = EncodeLeaves(grid, fill);

    const auto head = [&] {
      std::ostringstream out;
      descriptor.writeHeader(out);
      descriptor.writeStreamPos(out);
      return std::move(out).str();
    };
    auto end = static_cast<int64_t>(size_ + head().size());
    descriptor.setGridPos(end);
    descriptor.setBlockPos(end += body.tellp());
    for (const std::string& run : runs) end += std::ssize(run);
    descriptor.setEndPos(end);
    Append(head());
    Append(std::move(body).str());
    for (std::string& run : runs) Append(std::move(run));
  }

  std::string File() const { return Joined(parts_, context_); }

 private:
  void Append(std::string part) {
    size_ += part.size();
    parts_.push_back(std::move(part));
  }

  // Writes the grid's flags of compression, and tells the stream of them.
  template <typename Grid>
  void Prepare(std::ostream& out, const Grid& grid) const {
    io::setGridClass(out, grid.getGridClass());
    setGridCompression(out, grid);
    io::setGridBackgroundValuePtr(out, &grid.background());
  }

  template <typename Grid, typename Fill>
  std::vector<std::string> EncodeLeaves(const Grid& grid, const Fill& fill) const {
    using Leaf = typename Grid::TreeType::LeafNodeType;
    constexpr size_t kGrain = 256;
    std::vector<const Leaf*> leaves;
    grid.tree().getNodes(leaves);
    std::vector<std::string> runs(leaves.size() / kGrain + 1);
    context_.ParallelRuns(leaves.size(), kGrain, [&](size_t begin, size_t end) {
      std::ostringstream out;
      Prepare(out, grid);
      out.str("");
      Leaf leaf;
      for (size_t i = begin; i < end; ++i) {
        const openvdb::Coord at = leaves[i]->origin();
        leaf.fill(grid.background());
        leaf.setValueMask(leaves[i]->getValueMask());
        fill(Int3{at.x(), at.y(), at.z()} - field_.offset(), leaf.getValueMask(),
             leaf.buffer().data());
        leaf.writeBuffers(out);
      }
      runs[begin / kGrain] = out.str();
    });
    return runs;
  }

  const SparseField& field_;
  const openvdb::Vec3d origin_;
  const Context& context_;
  const std::vector<std::pair<openvdb::Coord, Mask>> band_;
  std::vector<std::string> parts_;
  size_t size_ = 0;
};

void AddLevelSet(const SparseField& field, Writer& writer) {
  const float voxel = field.voxel_size(), background = SparseField::kBand * voxel;
  const auto grid = writer.Outline<openvdb::FloatGrid>("surface", background);
  grid->setGridClass(openvdb::GRID_LEVEL_SET);
  auto tree = grid->getAccessor();
  for (size_t block = 0; block < field.block_count(); ++block) {
    const Int3 corner = field.BlockCorner(block);
    const openvdb::Coord at = CoordOf(field, corner);
    if (field.inside().Get(corner) && tree.probeLeaf(at) == nullptr)
      tree.addTile(1, at, -background, false);
  }
  writer.Add(*grid, [&](Int3 corner, const Mask&, float* values) {
    const SparseField::Values& block = *field.BlockValues(field.BlockIndex(corner));
    for (uint32_t i = 0; i < block.size(); ++i)
      values[i] = block[SparseField::IndexInBlock(VoxelInLeaf(i))] * voxel;
  });
}

template <typename Grid, typename T>
void AddAttribute(const SparseField& field, const Attribute<T>& attribute, Writer& writer) {
  writer.Add(*writer.Outline<Grid>(attribute.name, 0),
             [&](Int3 corner, const Mask& mask, T* values) {
               for (uint32_t word = 0; word < Mask::WORD_COUNT; ++word) {
                 for (uint64_t bits = mask.getWord<uint64_t>(word); bits != 0; bits &= bits - 1) {
                   const uint32_t i = 64 * word + std::countr_zero(bits);
                   values[i] = attribute.value(field, corner + VoxelInLeaf(i));
                 }
               }
             });
}

// Replaces the random UUID in the header with one that follows from the contents.
void NameByContents(std::string& file) {
  constexpr size_t kStart = 21, kLength = 36;  // After the magic, three versions and a flag.
  const XXH128_hash_t hash = XXH3_128bits(&file[kStart + kLength], file.size() - kStart - kLength);
  const std::string digits = absl::StrFormat("%016x%016x", hash.high64, hash.low64);
  for (size_t i = 0, used = 0; i < kLength; ++i) {
    if (file[kStart + i] != '-') file[kStart + i] = digits[used++];
  }
}

}  // namespace

std::string EncodeVdb(const Voxels& voxels, const Origin& origin, const Context& context) {
  openvdb::initialize();
  const SparseField& field = voxels.field.Get(context);
  Writer writer(field, origin,
                static_cast<int32_t>(1 + voxels.labels.size() + voxels.quantities.size()), context);
  AddLevelSet(field, writer);
  for (const auto& label : voxels.labels) AddAttribute<openvdb::Int32Grid>(field, label, writer);
  for (const auto& quantity : voxels.quantities)
    AddAttribute<openvdb::FloatGrid>(field, quantity, writer);
  std::string file = writer.File();
  NameByContents(file);
  return file;
}

}  // namespace lithogen
