#pragma once

#include "core/sample/standalone.h"
#include "core/scene/scene.h"

// What the phenomena build their kits from.
namespace lithogen {

// `count` different indices under `size`, or all if there are fewer. However many are taken from
// the front, they are spread over the range, and the first is 0.
std::vector<size_t> SpreadIndices(size_t size, size_t count);

Kit::Item ItemOf(std::string kind, Standalone solid, std::shared_ptr<const MaterialSet> materials);
Kit::Item ItemOf(std::string kind, Mesh mesh);

// Takes from the lists by turns, as `turns` orders and repeats them, until there are `count` items
// or none is left.
std::vector<Kit::Item> Interleave(std::vector<std::vector<Kit::Item>> lists,
                                  const std::vector<int>& turns, size_t count);

// Up to `count` of the pieces, from the largest down to the median.
std::vector<Kit::Item> ItemsOfPieces(const std::string& kind, std::vector<Piece> pieces,
                                     size_t count);

// Stones of this kind, from their largest size down to a fifth of it.
std::vector<Kit::Item> MakeBoulders(const Clasts& clasts,
                                    const std::shared_ptr<const MaterialSet>& materials,
                                    size_t count, Random random);

}  // namespace lithogen
