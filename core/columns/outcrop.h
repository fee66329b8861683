#pragma once

#include <optional>

#include "core/columns/stones.h"

namespace lithogen::columns {

// The result of the simulation. No colour and no voxel size changes it.
struct Outcrop {
  Outcrop(v1::ColumnsParameters given, uint64_t seed, const Inputs& inputs)
      : parameters(std::move(given)), config(parameters, seed, inputs) {}
  Outcrop(const Outcrop&) = delete;

  const v1::ColumnsParameters parameters;
  const Config config;
  LavaBody lava;
  CentreLines lines = {{}, {}, PointGrid({{}, {}}, 1)};
  Landform land;
  Segments segments;
  std::optional<Massif> massif;
  std::vector<Stone> stones;
  std::vector<Box> stone_bounds;
  double scree = 0;  // Its volume.
};

// Each stone has two labels in an SDF. Label 0 is all that is not a stone.
inline const Stone* StoneOf(const std::vector<Stone>& stones, uint32_t label) {
  return label == 0 ? nullptr : &stones[(label - 1) / 2];
}

}  // namespace lithogen::columns
