#include "core/geometry/sparse_sdf.h"

namespace lithogen {
namespace {

constexpr int kMargin = 4;  // Voxels of air around the bounds: the band and one more.
constexpr int kRows = SparseSdf::kSide * SparseSdf::kSide;

Int3 RowStart(Int3 corner, int row) { return corner + Int3{0, row & 7, row >> 3}; }

// The voxels that have both rock and air within `reach` along every axis.
BitGrid NearSurface(const BitGrid& inside, int reach, const Context& context) {
  const Int3 size = inside.size();
  const int words = inside.row_words();
  BitGrid near(size);
  context.ParallelFor(size.z, 4, [&](int z) {
    // Rock and air, spread along z; one spare word at either end of each row.
    const size_t stride = words + 2;
    std::vector<uint64_t> rock(stride * size.y), air(stride * size.y);
    for (int k = std::max(z - reach, 0); k <= std::min(z + reach, size.z - 1); ++k) {
      for (int y = 0; y < size.y; ++y) {
        for (int w = 0; w < words; ++w) {
          rock[y * stride + w + 1] |= inside.Row(y, k)[w];
          air[y * stride + w + 1] |= ~inside.Row(y, k)[w];
        }
      }
    }
    const auto spread = [&](const std::vector<uint64_t>& bits, int y, int w) {
      uint64_t before = 0, here = 0, after = 0;
      for (int j = std::max(y - reach, 0); j <= std::min(y + reach, size.y - 1); ++j) {
        before |= bits[j * stride + w];
        here |= bits[j * stride + w + 1];
        after |= bits[j * stride + w + 2];
      }
      uint64_t all = here;
      for (int s = 1; s <= reach; ++s) {
        all |= here << s | before >> (64 - s) | here >> s | after << (64 - s);
      }
      return all;
    };
    for (int y = 0; y < size.y; ++y) {
      for (int w = 0; w < words; ++w) near.Row(y, z)[w] = spread(rock, y, w) & spread(air, y, w);
    }
  });
  return near;
}

}  // namespace

SparseSdf::SparseSdf(const Box& bounds, float voxel_size)
    : voxel_size_(voxel_size), bounds_(bounds) {
  const Int3 low = Floor(bounds.low / voxel_size + Splat(0.5F));
  const Int3 high = Floor(bounds.high / voxel_size + Splat(0.5F));
  voxel_bounds_ = {ToVec3(low) * voxel_size, ToVec3(high) * voxel_size};
  Int3 size;
  for (int axis = 0; axis < 3; ++axis) {
    offset_[axis] = (low[axis] - kMargin) & -kSide;
    size[axis] = (high[axis] + kMargin - offset_[axis] + kSide - 1) & -kSide;
  }
  inside_ = BitGrid(size);
  blocks_.resize(BlockIndex(size - Int3{1, 1, 1}) + 1);
}

Int3 SparseSdf::BlockCorner(size_t block) const {
  const size_t across = size().x / kSide, up = size().y / kSide;
  return {static_cast<int>(block % across) * kSide, static_cast<int>(block / across % up) * kSide,
          static_cast<int>(block / across / up) * kSide};
}

void SparseSdf::ReadBlock(Int3 corner, Values& values, Labels& labels) const {
  const Block& block = blocks_[BlockIndex(corner)];
  if (block.values) {
    values = *block.values;
  } else {
    values.fill(Value(corner));
  }
  labels = block.labels ? *block.labels : Labels{};
}

void SparseSdf::Fill(Context& context, const Filler& filler) {
  // The blocks of a row share words of `inside_`, so a row is one task.
  const size_t across = size().x / kSide, rows = blocks_.size() / across;
  constexpr size_t kReports = 8;
  for (size_t part = 0; part < kReports; ++part) {
    const size_t first = rows * part / kReports, end = rows * (part + 1) / kReports;
    context.ParallelFor(end - first, 1, [&](size_t row) {
      for (size_t i = 0; i < across; ++i) FillBlock((first + row) * across + i, filler);
    });
    context.Advance(static_cast<double>(part + 1) / (kReports + 1));
  }
}

void SparseSdf::FillBlock(size_t block, const Filler& filler) {
  if (!IsWanted(block)) return;
  const Int3 corner = BlockCorner(block);
  Values values;
  Labels labels = {};
  const Content content = filler(corner, values, labels);
  if (content == Content::kAir || content == Content::kUnchanged) return;
  blocks_[block] = {};
  if (content == Content::kRock) values.fill(-kBand);

  // The distance to the walls along each axis.
  std::array<std::array<float, kSide>, 3> wall;
  for (int i = 0; i < kSide; ++i) {
    const Vec3 p = Position(corner + Int3{i, i, i});
    const Vec3 beyond = Max(voxel_bounds_.low - p, p - voxel_bounds_.high) / voxel_size_;
    for (int axis = 0; axis < 3; ++axis) wall[axis][i] = std::max(beyond[axis], -kBand);
  }
  for (int row = 0; row < kRows; ++row) {
    const float least = Larger(wall[1][row & 7], wall[2][row >> 3]);
    float* line = &values[static_cast<size_t>(row) * kSide];
    for (int x = 0; x < kSide; ++x)
      line[x] = Smaller(Larger(line[x], Larger(least, wall[0][x])), kBand);
  }
  int banded = 0;
  std::array<uint8_t, kBlockVoxels> rock;
  for (int i = 0; i < kBlockVoxels; ++i) {
    banded += static_cast<int>(std::abs(values[i]) < kBand);
    rock[i] = static_cast<uint8_t>(values[i] < 0);
  }
  // The product gathers the low bits of eight bytes in its top byte.
  const auto rows = std::bit_cast<std::array<uint64_t, kRows>>(rock);
  for (int row = 0; row < kRows; ++row)
    inside_.SetByte(RowStart(corner, row), rows[row] * 0x0102040810204080 >> 56);
  if (banded == 0 && std::ranges::count(values, values[0]) == kBlockVoxels) return;
  blocks_[block].values = std::make_unique<Values>(values);
  if (std::ranges::any_of(labels, [](uint32_t label) { return label != 0; })) {
    blocks_[block].labels = std::make_unique<Labels>(labels);
  }
}

void SparseSdf::Reshape(BitGrid inside, const Context& context) {
  inside_ = std::move(inside);
  const BitGrid near = NearSurface(inside_, static_cast<int>(kBand), context);
  context.ParallelFor(blocks_.size(), 256, [&](size_t block) { ReshapeBlock(block, near); });
}

void SparseSdf::ReshapeBlock(size_t block, const BitGrid& near_surface) {
  if (!blocks_[block].values) return;
  Values& values = *blocks_[block].values;
  const Int3 corner = BlockCorner(block);
  unsigned any_near = 0;
  for (int row = 0; row < kRows; ++row) {
    const unsigned rock = inside_.Byte(RowStart(corner, row));
    const unsigned near = near_surface.Byte(RowStart(corner, row));
    any_near |= near;
    for (int x = 0; x < kSide; ++x) {
      float& value = values[row * kSide + x];
      const bool is_rock = (rock >> x & 1) != 0;
      if ((near >> x & 1) == 0 || is_rock != (value < 0)) value = is_rock ? -kBand : kBand;
    }
  }
  if (any_near == 0) blocks_[block] = {};
}

SparseSdf SparseSdf::Clone() const {
  SparseSdf copy(bounds_, voxel_size_);
  copy.inside_ = inside_;
  for (size_t i = 0; i < blocks_.size(); ++i) {
    const auto& [values, labels] = blocks_[i];
    copy.blocks_[i] = {values ? std::make_unique<Values>(*values) : nullptr,
                       labels ? std::make_unique<Labels>(*labels) : nullptr};
  }
  return copy;
}

float SparseSdf::Interpolate(Vec3 p) const {
  const Int3 cell = CellAt(p);
  const Vec3 t = (p - Position(cell)) / voxel_size_;
  const auto row = [&](int y, int z) {
    return Lerp(Value(cell + Int3{0, y, z}), Value(cell + Int3{1, y, z}), t.x);
  };
  return Lerp(Lerp(row(0, 0), row(1, 0), t.y), Lerp(row(0, 1), row(1, 1), t.y), t.z);
}

uint32_t SparseSdf::DeepestLabel(Vec3 p) const {
  const Int3 cell = CellAt(p);
  Int3 deepest = cell;
  for (int i = 1; i < 8; ++i) {
    const Int3 corner = cell + Int3{i & 1, i >> 1 & 1, i >> 2};
    if (Value(corner) < Value(deepest)) deepest = corner;
  }
  return Label(deepest);
}

}  // namespace lithogen
