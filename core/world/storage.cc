#include "core/world/storage.h"

#include "core/base/color.h"

namespace lithogen::world {
namespace {

constexpr uint32_t kLastVersionWithParcels = 4;

// Such a world lists the places of its hoodoos and caves. Its columns follow from its lava.
void MigrateParcels(const v1::WorldData& data, Land& land) {
  using Parcel = v1::WorldData::Parcel;
  // In metres: hoodoos have their full height within the first, and end at the second.
  constexpr float kInnerRadius = 26, kOuterRadius = 46;
  Heightfield& rims = land.rims;
  const float inner = std::max(kInnerRadius, rims.spacing),
              outer = std::max(kOuterRadius, inner + 1);
  land.has_raised_hoodoos = true;
  for (const Parcel& parcel : data.parcels()) {
    if (parcel.kind() == Parcel::KIND_CAVE) {
      v1::WorldData::Cave& cave = land.caves.emplace_back();
      cave.set_x(parcel.x());
      cave.set_z(parcel.z());
      cave.set_azimuth(parcel.azimuth());
    }
    if (parcel.kind() != Parcel::KIND_HOODOOS) continue;
    const Vec3 middle = {parcel.x(), 0, parcel.z()};
    const Int3 first = rims.Node(middle - Splat(outer)), last = rims.Node(middle + Splat(outer));
    for (int row = first.z; row <= last.z; ++row) {
      for (int column = first.x; column <= last.x; ++column) {
        rims.At(column, row) =
            std::max(rims.At(column, row),
                     SmoothStep(outer, inner, Length(rims.Position(column, row) - middle)));
      }
    }
  }
}

}  // namespace

void Store(const Land& land, v1::WorldData& data) {
  data.set_columns(land.heights.columns);
  data.set_rows(land.heights.rows);
  data.set_spacing(land.heights.spacing);
  data.mutable_heights()->Assign(land.heights.values.begin(), land.heights.values.end());
  data.mutable_lava()->Assign(land.lava.values.begin(), land.lava.values.end());
  for (const Vec3 color : land.colors) {
    for (int c = 0; c < 3; ++c)
      data.mutable_colors()->push_back(static_cast<char>(SrgbByte(color[c])));
  }
  data.set_coats({land.bindings.begin(), land.bindings.end()});
  data.set_units({land.units.begin(), land.units.end()});
  for (const float rim : land.rims.values)
    data.mutable_rims()->push_back(static_cast<char>(UnitByte(rim)));
  data.mutable_caves()->Add(land.caves.begin(), land.caves.end());
}

absl::StatusOr<Land> Load(const v1::WorldData& data) {
  const size_t nodes = size_t{data.columns()} * data.rows();
  for (const size_t size : {size_t(data.heights_size()), size_t(data.lava_size()),
                            data.colors().size() / 3, data.coats().size(), data.units().size()}) {
    if (size != nodes || std::min(data.columns(), data.rows()) < 2)
      return absl::DataLossError("the stored world is damaged");
  }
  Land land;
  land.heights = land.lava = land.rims = Heightfield::Centered(
      static_cast<int>(data.columns()), static_cast<int>(data.rows()), data.spacing());
  land.heights.values.assign(data.heights().begin(), data.heights().end());
  land.lava.values.assign(data.lava().begin(), data.lava().end());
  std::array<float, 256> linear;
  for (int i = 0; i < 256; ++i) linear[i] = SrgbToLinear(static_cast<float>(i) / 255);
  land.colors.resize(nodes);
  for (size_t i = 0; i < 3 * nodes; ++i)
    land.colors[i / 3][static_cast<int>(i % 3)] = linear[static_cast<uint8_t>(data.colors()[i])];
  land.bindings.assign(data.coats().begin(), data.coats().end());
  land.units.assign(data.units().begin(), data.units().end());
  if (data.model_version() <= kLastVersionWithParcels) {
    MigrateParcels(data, land);
    return land;
  }
  if (data.rims().size() != nodes) return absl::DataLossError("the stored world is damaged");
  for (size_t i = 0; i < nodes; ++i)
    land.rims.values[i] = static_cast<float>(static_cast<uint8_t>(data.rims()[i])) / 255;
  land.caves.assign(data.caves().begin(), data.caves().end());
  return land;
}

}  // namespace lithogen::world
