#include "core/sample/widened.h"

namespace lithogen {
namespace {

class WidenedModel : public RockModel {
 public:
  WidenedModel(const Traits& traits, std::shared_ptr<const RockModel> model)
      : RockModel(traits), model_(std::move(model)) {
    materials_ = model_->materials();
  }

  MeshingHints FillSdf(SparseSdf& sdf, Fidelity fidelity, Context& context) const override {
    return model_->FillSdf(sdf, fidelity, context);
  }
  void PrepareSurface(const Context& context) const override { model_->PrepareSurface(context); }
  SurfaceSample SampleSurface(const SurfacePoint& point) const override {
    return model_->SampleSurface(point);
  }
  uint32_t ChooseLabel(Vec3 position, uint32_t first, uint32_t second) const override {
    return model_->ChooseLabel(position, first, second);
  }

 private:
  const std::shared_ptr<const RockModel> model_;
};

}  // namespace

std::shared_ptr<const RockModel> Widened(std::shared_ptr<const RockModel> model, float margin) {
  RockModel::Traits traits = model->traits();
  traits.bounds.low += {-margin, 0, -margin};
  traits.bounds.high += {margin, 0, margin};
  return std::make_shared<const WidenedModel>(traits, std::move(model));
}

}  // namespace lithogen
