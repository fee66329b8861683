#include "core/world/world.h"

#include <bit>
#include "core/world/storage.h"

namespace lithogen::world {
namespace {

constexpr float kMinSide = 1023;  // In metres. The tiles of caves hang under tiles of this size.

}  // namespace

absl::StatusOr<std::shared_ptr<const World>> World::Parse(const std::string& bytes) {
  v1::WorldData data;
  if (!data.ParseFromString(bytes)) return absl::DataLossError("the stored world is damaged");
  if (data.model_version() > kModelVersion)
    return absl::FailedPreconditionError("a newer version of Lithogen made this world");
  LITHOGEN_ASSIGN_OR_RETURN(Land land, Load(data));
  return std::make_shared<const World>(std::move(land), data);
}

World::World(Land land, const v1::WorldData& data)
    : seed(data.seed()),
      parameters(data.parameters()),
      ground(std::move(land), parameters, seed),
      anchor(data.has_anchor() ? std::optional(data.anchor()) : std::nullopt),
      side(static_cast<float>(
          std::bit_ceil(static_cast<unsigned>(std::max(PlanSize(ground.box()), kMinSide) + 1)))) {
  for (const v1::WorldData::Cave& place : ground.land().caves) caves.emplace_back(place, ground);
  for (const Meshed meshed : {Meshed(), Meshed{.hoodoos = true}, kAllMeshed}) {
    covers_[IndexOf(meshed)] =
        std::make_shared<const GroundCover>(ground, seed, ground.box(), meshed);
    landscapes_[IndexOf(meshed)] = std::make_unique<const Landscape>(covers_[IndexOf(meshed)]);
  }
}

size_t World::Bytes() const {
  constexpr size_t kBytesPerNode = 28;
  return kBytesPerNode * ground.land().units.size();
}

}  // namespace lithogen::world
