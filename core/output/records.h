#pragma once

#include <string>
#include <vector>

#include "core/base/context.h"

namespace lithogen {

// Appends `write(i, text)` for every i below `count`, in order, though made in parallel.
template <typename Write>
void AppendRecords(std::string& out, size_t count, const Context& context, const Write& write) {
  constexpr size_t kGrain = 8192;
  std::vector<std::string> runs((count + kGrain - 1) / kGrain);
  context.ParallelFor(count, kGrain, [&](size_t i) { write(i, runs[i / kGrain]); });
  size_t size = out.size();
  for (const std::string& run : runs) size += run.size();
  out.reserve(size);
  for (const std::string& run : runs) out += run;
}

}  // namespace lithogen
