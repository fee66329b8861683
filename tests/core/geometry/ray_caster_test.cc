#include "core/geometry/ray_caster.h"

#include <gtest/gtest.h>
#include <tbb/parallel_for.h>

#include "tests/fixtures/meshes.h"

namespace lithogen {
namespace {

TEST(RayCaster, OutlivesTheLoopThatMadeIt) {
  const Mesh mesh = SheetMesh(1);
  const Context context;
  std::optional<RayCaster> caster;
  alignas(tbb::task_group_context) std::array<volatile char, sizeof(tbb::task_group_context)> room;
  auto* loop = new (const_cast<char*>(room.data())) tbb::task_group_context;
  tbb::parallel_for(
      0, 1, [&](int) { caster.emplace(mesh, context); }, *loop);
  std::destroy_at(loop);
  for (volatile char& byte : room) byte = 0x7F;

  // To cancel a loop that has had loops within it, TBB visits the ancestors of every live one.
  const auto cancel = [&](size_t) {
    context.ParallelFor(1, 1, [](size_t) {});
    throw Cancelled();
  };
  EXPECT_THROW(context.ParallelFor(1, 1, cancel), Cancelled);
  EXPECT_FLOAT_EQ(caster->Cast({0.1F, 2, 0.2F}, -kUp).value().distance, 2);
}

}  // namespace
}  // namespace lithogen
