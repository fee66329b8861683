#include "core/job/reduction.h"

#include <algorithm>
#include <map>

namespace lithogen {

std::optional<Reduction> FindReduction(
    const google::protobuf::Message& usual, const google::protobuf::Message& parameters,
    const std::function<bool(const google::protobuf::Message&)>& fits) {
  using Descriptor = google::protobuf::FieldDescriptor;
  const google::protobuf::Reflection& reflection = *parameters.GetReflection();
  // 0 for a field that is not one number.
  const auto number = [&](const google::protobuf::Message& message, const Descriptor* field) {
    if (field->is_repeated()) return 0.0;
    if (field->cpp_type() == Descriptor::CPPTYPE_DOUBLE)
      return reflection.GetDouble(message, field);
    return field->cpp_type() == Descriptor::CPPTYPE_UINT32
               ? 1.0 * reflection.GetUInt32(message, field)
               : 0.0;
  };
  std::vector<const Descriptor*> fields;
  reflection.ListFields(parameters, &fields);
  std::multimap<double, const Descriptor*, std::greater<>> by_factor;
  for (const Descriptor* field : fields) {
    if (number(usual, field) > 0)
      by_factor.emplace(number(parameters, field) / number(usual, field), field);
  }
  const std::unique_ptr<google::protobuf::Message> trial(parameters.New());
  for (const auto& [factor, field] : by_factor) {
    trial->CopyFrom(parameters);
    while (number(*trial, field) > number(usual, field)) {
      const double half = std::max(number(*trial, field) / 2, number(usual, field));
      field->cpp_type() == Descriptor::CPPTYPE_DOUBLE
          ? reflection.SetDouble(trial.get(), field, half)
          : reflection.SetUInt32(trial.get(), field, static_cast<uint32_t>(half));
      if (fits(*trial))
        return Reduction{std::string(field->name()), number(parameters, field),
                         number(*trial, field)};
    }
  }
  return std::nullopt;
}

}  // namespace lithogen
