#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/base/context.h"

namespace lithogen {

// Prefaults the pages of `bytes` on all threads. A page fault costs several times as much as
// filling the page, and all of them would otherwise fall on the one thread that grows a vector.
void PrefaultPages(std::span<const std::byte> bytes, const Context& context);

// Reserves and prefaults a vector or a string that is about to grow to `size`.
template <typename List>
void Reserve(List& list, size_t size, const Context& context) {
  if (size <= list.size()) return;
  if (size > list.capacity()) list.reserve(std::max(size, 2 * list.size()));
  PrefaultPages(std::as_bytes(std::span(list.data() + list.size(), size - list.size())), context);
}

template <typename List>
void Resize(List& list, size_t size, const Context& context) {
  Reserve(list, size, context);
  list.resize(size);
}

// Concatenates vectors or strings.
template <typename List>
List Concatenate(const std::vector<List>& lists, const Context& context = Context()) {
  size_t size = 0;
  for (const List& list : lists) size += list.size();
  List all;
  Reserve(all, size, context);
  for (const List& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

}  // namespace lithogen
