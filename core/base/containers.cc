#include "core/base/containers.h"

#include <sys/mman.h>

#include <cstdint>

namespace lithogen {

void PrefaultPages(std::span<const std::byte> bytes, const Context& context) {
  constexpr size_t kHugePage = size_t{2} << 20;
  const size_t skipped = -reinterpret_cast<uintptr_t>(bytes.data()) % kHugePage;
  if (bytes.size() < skipped + 2 * kHugePage) return;
  context.ParallelRanges(bytes.size() - skipped, kHugePage, [&](size_t begin, size_t end) {
    // A kernel before 5.14 refuses, and the pages then come when they are touched.
    madvise(const_cast<std::byte*>(&bytes[skipped + begin]), end - begin, MADV_POPULATE_WRITE);
  });
}

}  // namespace lithogen
