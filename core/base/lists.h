#pragma once

#include <vector>

namespace lithogen {

// The lists or strings, end to end.
template <typename List>
List Joined(const std::vector<List>& lists) {
  size_t size = 0;
  for (const List& list : lists) size += list.size();
  List all;
  all.reserve(size);
  for (const List& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

}  // namespace lithogen
