#include "core/job/draft.h"

#include <memory>

#include "core/schema/validate.h"

namespace lithogen {
namespace {

constexpr uint32_t kLeastSamples = 96;
constexpr uint32_t kUnstatedSamples = 768;  // Stands in for a count of 0, which means "choose".

// Every phenomenon names its detail by a `voxel_size`, or by counts of samples along a side.
void Coarsen(double factor, google::protobuf::Message& parameters) {
  const auto& type = *parameters.GetDescriptor();
  const auto& reflection = *parameters.GetReflection();
  if (const auto* size = type.FindFieldByName("voxel_size"))
    reflection.SetDouble(&parameters, size, reflection.GetDouble(parameters, size) * factor);
  for (const char* name : {"resolution", "voxels"}) {
    const auto* field = type.FindFieldByName(name);
    if (field == nullptr) continue;
    const uint32_t asked = reflection.GetUInt32(parameters, field);
    const uint32_t count = asked != 0 ? asked : kUnstatedSamples;
    reflection.SetUInt32(
        &parameters, field,
        std::max(static_cast<uint32_t>(count / factor), std::min(count, kLeastSamples)));
  }
}

}  // namespace

void MakeDraft(const Phenomenon& phenomenon, const Inputs& inputs,
               google::protobuf::Message& parameters) {
  const std::unique_ptr<google::protobuf::Message> trial(parameters.New());
  for (const double factor : {3.0, 2.5, 2.0, 1.5}) {
    trial->CopyFrom(parameters);
    Coarsen(factor, *trial);
    if (!Validate(*trial).ok() || !phenomenon.check(*trial, inputs).ok()) continue;
    parameters.CopyFrom(*trial);
    return;
  }
}

}  // namespace lithogen
