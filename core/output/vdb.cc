#include "core/output/vdb.h"

#include <openvdb/io/Archive.h>
#include <openvdb/openvdb.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <sstream>

#include "absl/strings/str_format.h"

namespace lithogen {
namespace {

constexpr size_t kBlocksPerTask = 256;

openvdb::Coord OriginOfBlock(const SparseSdf& sdf, size_t block) {
  const Int3 corner = sdf.BlockCorner(block) + sdf.offset();
  return {corner.x, corner.y, corner.z};
}

bool IsInBand(float distance) { return std::abs(distance) < SparseSdf::kBand; }

// A grid with one leaf for each block of the narrow band. `value(voxel, distance)` gives the active
// values, and `inside` is the inactive value within the rock.
template <typename Grid, typename Value>
typename Grid::Ptr MakeGrid(const std::string& name, const SparseSdf& sdf,
                            typename Grid::ValueType background, typename Grid::ValueType inside,
                            const Value& value, const Context& context) {
  using Leaf = typename Grid::TreeType::LeafNodeType;
  static_assert(Leaf::DIM == SparseSdf::kSide);
  std::vector<std::unique_ptr<Leaf>> leaves(sdf.block_count());
  context.ParallelFor(leaves.size(), kBlocksPerTask, [&](size_t block) {
    const SparseSdf::Values* distances = sdf.BlockValues(block);
    if (distances == nullptr || std::ranges::none_of(*distances, IsInBand)) return;
    const Int3 corner = sdf.BlockCorner(block);
    leaves[block] = std::make_unique<Leaf>(OriginOfBlock(sdf, block), background);
    auto* values = leaves[block]->buffer().data();
    for (int i = 0; i < SparseSdf::kBlockVoxels; ++i) {
      const Int3 voxel = SparseSdf::VoxelInBlock(i);
      const openvdb::Index offset = Leaf::coordToOffset({voxel.x, voxel.y, voxel.z});
      const float distance = (*distances)[i];
      if (IsInBand(distance)) {
        values[offset] = value(corner + voxel, distance);
        leaves[block]->setValueOn(offset);
      } else if (distance < 0) {
        values[offset] = inside;
      }
    }
  });
  const typename Grid::Ptr grid = Grid::create(background);
  grid->setName(name);
  for (size_t block = 0; block < leaves.size(); ++block) {
    if (leaves[block]) {
      grid->tree().addLeaf(leaves[block].release());
    } else if (inside != background && sdf.inside().Get(sdf.BlockCorner(block))) {
      grid->tree().addTile(/*level=*/1, OriginOfBlock(sdf, block), inside, /*active=*/false);
    }
  }
  return grid;
}

// OpenVDB's writer cannot be interrupted, so the stream that it writes to checks for cancellation.
class CancellableBuffer : public std::stringbuf {
 public:
  explicit CancellableBuffer(const Context& context) : context_(context) {}

 protected:
  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    context_.StopIfCancelled();
    return std::stringbuf::xsputn(bytes, count);
  }

 private:
  const Context& context_;
};

// Unlike io::Stream, this records each grid's offset, which lets a reader load one grid alone.
class MemoryArchive : public openvdb::io::Archive {
 public:
  std::string Write(const openvdb::GridPtrVec& grids, const Context& context) const {
    CancellableBuffer buffer(context);
    std::ostream stream(&buffer);
    stream.exceptions(std::ios::badbit);
    Archive::write(stream, grids, /*seekable=*/true);
    return std::move(buffer).str();
  }
};

// Replaces the random UUID in the header by a hash of what follows it, for repeatable bytes.
void ReplaceUuid(const std::string& uuid, std::string& file) {
  const size_t start = file.find(uuid), end = start + uuid.size();
  const XXH128_hash_t hash = XXH3_128bits(&file.at(end), file.size() - end);
  const std::string digits = absl::StrFormat("%016x%016x", hash.high64, hash.low64);
  for (size_t i = start, used = 0; i < end; ++i) {
    if (file[i] != '-') file[i] = digits[used++];
  }
}

}  // namespace

std::string EncodeVdb(const Voxels& voxels, const Origin& origin, const Context& context) {
  openvdb::initialize();
  const SparseSdf& sdf = voxels.field(context);
  const float size = sdf.voxel_size(), band = SparseSdf::kBand * size;
  openvdb::GridPtrVec grids = {MakeGrid<openvdb::FloatGrid>(
      "surface", sdf, band, -band, [size](Int3, float distance) { return distance * size; },
      context)};
  grids[0]->setGridClass(openvdb::GRID_LEVEL_SET);
  for (const auto& label : voxels.labels) {
    grids.push_back(MakeGrid<openvdb::Int32Grid>(
        label.name, sdf, 0, 0, [&](Int3 voxel, float) { return label.value(sdf, voxel); },
        context));
  }
  for (const auto& quantity : voxels.quantities) {
    grids.push_back(MakeGrid<openvdb::FloatGrid>(
        quantity.name, sdf, 0, 0, [&](Int3 voxel, float) { return quantity.value(sdf, voxel); },
        context));
  }
  // OpenVDB puts a voxel's centre at its integer index.
  const auto transform = openvdb::math::Transform::createLinearTransform(size);
  const openvdb::Vec3d shift(voxels.shift.x, voxels.shift.y, voxels.shift.z);
  transform->postTranslate(openvdb::Vec3d(origin.data()) + shift +
                           openvdb::Vec3d(double{size} / 2));
  for (const openvdb::GridBase::Ptr& grid : grids) grid->setTransform(transform);

  const MemoryArchive archive;
  std::string file = archive.Write(grids, context);
  ReplaceUuid(archive.getUniqueTag(), file);
  return file;
}

}  // namespace lithogen
