#include "core/job/reduction.h"

#include <cmath>

namespace lithogen {

std::optional<Reduction> FindReduction(
    const google::protobuf::Message& stated, const google::protobuf::Message& parameters,
    const std::function<bool(const google::protobuf::Message&)>& fits) {
  using Descriptor = google::protobuf::FieldDescriptor;
  constexpr int kMaxHalvings = 12;
  const google::protobuf::Reflection& reflection = *parameters.GetReflection();
  std::vector<const Descriptor*> fields;
  reflection.ListFields(stated, &fields);
  const std::unique_ptr<google::protobuf::Message> trial(parameters.New());
  for (int halvings = 1; halvings <= kMaxHalvings; ++halvings) {
    for (const Descriptor* field : fields) {
      const bool is_count = field->cpp_type() == Descriptor::CPPTYPE_UINT32;
      if (field->is_repeated() || (!is_count && field->cpp_type() != Descriptor::CPPTYPE_DOUBLE))
        continue;
      const double value = is_count ? reflection.GetUInt32(parameters, field)
                                    : reflection.GetDouble(parameters, field);
      const double exact = std::ldexp(value, -halvings);
      const double smaller = is_count ? std::floor(exact) : exact;
      trial->CopyFrom(parameters);
      is_count ? reflection.SetUInt32(trial.get(), field, static_cast<uint32_t>(smaller))
               : reflection.SetDouble(trial.get(), field, smaller);
      if (fits(*trial)) return Reduction{std::string(field->name()), value, smaller};
    }
  }
  return std::nullopt;
}

}  // namespace lithogen
