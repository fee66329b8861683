#include "core/world/world.h"

#include <bit>

namespace lithogen::world {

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
      parcels(data.parcels().begin(), data.parcels().end()),
      anchor(data.has_anchor() ? std::optional(data.anchor()) : std::nullopt),
      side(static_cast<float>(std::bit_ceil(static_cast<unsigned>(
          std::max({ground.box().Size().x, ground.box().Size().z, 63.0F}) + 1)))) {}

float World::FineVoxel(const Parcel& parcel) const {
  const ParcelTraits& traits = TraitsOf(parcel);
  const auto scale = static_cast<float>(parameters.voxel_scale());
  constexpr float kFinestCave = 0.7F;  // At a finer scale, a cave would take over a gigabyte.
  return parcel.kind() == Parcel::KIND_CAVE ? traits.fine * std::max(scale, kFinestCave)
                                            : std::min(traits.fine * scale, traits.coarse);
}

size_t World::Bytes() const {
  constexpr size_t kBytesPerNode = 30;
  return kBytesPerNode * ground.land().units.size() + sizeof(Parcel) * parcels.size();
}

}  // namespace lithogen::world
