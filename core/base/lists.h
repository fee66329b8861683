#pragma once

#include <vector>

namespace lithogen {

// The lists, end to end.
template <typename T>
std::vector<T> Joined(const std::vector<std::vector<T>>& lists) {
  size_t size = 0;
  for (const std::vector<T>& list : lists) size += list.size();
  std::vector<T> all;
  all.reserve(size);
  for (const std::vector<T>& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

}  // namespace lithogen
