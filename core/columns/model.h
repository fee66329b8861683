#pragma once

#include "core/columns/face_bindings.h"
#include "core/columns/outcrop.h"
#include "core/sample/rock_model.h"

namespace lithogen::columns {

// An outcrop in its colours. Its SDF has the stones' flat faces, and its surface adds worn edges,
// striae and cups.
class Model : public RockModel {
 public:
  // With `others`, its surface is that of those stones, and not of the outcrop's own.
  Model(std::shared_ptr<const Outcrop> outcrop, v1::ColumnsParameters colored,
        std::shared_ptr<const std::vector<Stone>> others = nullptr);

  const Config& config() const { return config_; }
  const Landform& land() const { return land_; }
  const FaceBindings& bindings() const { return bindings_; }

  // From 0 on turf to 1 on bare scree, where the ground has this slope and this visibility.
  float Bareness(Vec3 p, float slope, float open) const;
  MaterialBlend GroundBlend(Vec3 p, float bare) const;

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const override;
  SurfaceSample SampleSurface(const SurfacePoint& point) const override;
  uint32_t ChooseLabel(Vec3 position, uint32_t first, uint32_t second) const override;

 private:
  struct ColumnCoordinates;
  struct FaceProximity;

  SurfaceSample OnStone(const Stone& stone, const SurfacePoint& point) const;
  SurfaceSample OnGround(const SurfacePoint& point) const;
  ColumnCoordinates Locate(const Stone& stone, size_t face, const SurfacePoint& point) const;
  FaceProximity ClassifyPoint(const Stone& stone, const SurfacePoint& point, float d) const;
  Vec3 Relief(const Stone& stone, const ColumnCoordinates& spot, Vec3 p) const;

  const std::shared_ptr<const Outcrop> outcrop_;
  const std::shared_ptr<const std::vector<Stone>> stones_;
  const CentreLines& lines_;
  const Landform& land_;
  const v1::ColumnsParameters parameters_;
  const Config config_;
  const FaceBindings bindings_;
  const Basalt& basalt_;
  const WeatheringField weathering_;
  const uint32_t seed_;
  const float striae_, grain_;
  const Vec3 turf_;
};

}  // namespace lithogen::columns
