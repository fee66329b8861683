#include "core/schema/validate.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <vector>

#include "core/schema/names.h"
#include "lithogen/v1/options.pb.h"

namespace lithogen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

std::vector<const FieldDescriptor*> SetFields(const Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return fields;
}

// Returns the value that the field's range bounds. For a list, that is its length.
double Magnitude(const Message& message, const FieldDescriptor* field) {
  const auto& reflection = *message.GetReflection();
  if (field->is_repeated()) return reflection.FieldSize(message, field);
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_INT32:
      return reflection.GetInt32(message, field);
    case FieldDescriptor::CPPTYPE_UINT32:
      return reflection.GetUInt32(message, field);
    default:
      return reflection.GetDouble(message, field);
  }
}

absl::Status ValidateField(const Message& message, const FieldDescriptor* field,
                           const std::string& path) {
  const auto& reflection = *message.GetReflection();
  if (field->options().HasExtension(v1::range)) {
    const v1::Range& range = field->options().GetExtension(v1::range);
    const double value = Magnitude(message, field);
    if (!(value >= range.min() && value <= range.max())) {  // NaN fails both.
      return Invalid(path, ": ", absl::StrFormat("%.10g", value),
                     field->is_repeated() ? " items" : "", " is outside the allowed range, ",
                     DescribeRange(*field));
    }
  }
  if (const auto* type = field->enum_type()) {
    const int number = reflection.GetEnumValue(message, field);
    if (number == 0 || type->FindValueByNumber(number) == nullptr) {
      return Invalid(path, ": ", number, " is none of ", absl::StrJoin(Choices(*type), ", "));
    }
  }
  if (field->message_type() == nullptr) return absl::OkStatus();
  if (!field->is_repeated()) return Validate(reflection.GetMessage(message, field), path);
  for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
    LITHOGEN_RETURN_IF_ERROR(Validate(reflection.GetRepeatedMessage(message, field, i),
                                      absl::StrCat(path, "[", i, "]")));
  }
  return absl::OkStatus();
}

void ClearOverriddenLists(const Message& overrides, Message& base) {
  const auto& reflection = *base.GetReflection();
  for (const FieldDescriptor* field : SetFields(overrides)) {
    if (field->is_repeated()) {
      reflection.ClearField(&base, field);
    } else if (field->message_type() != nullptr) {
      ClearOverriddenLists(reflection.GetMessage(overrides, field),
                           *reflection.MutableMessage(&base, field));
    }
  }
}

}  // namespace

absl::Status Validate(const Message& message, const std::string& path) {
  const auto& unknown = message.GetReflection()->GetUnknownFields(message);
  if (!unknown.empty()) {
    return Invalid(path.empty() ? "request" : path, ": unknown field number ",
                   unknown.field(0).number(), "; the client may be newer than this server");
  }
  for (const FieldDescriptor* field : SetFields(message)) {
    LITHOGEN_RETURN_IF_ERROR(ValidateField(message, field, FieldPath(path, field->name())));
  }
  return absl::OkStatus();
}

std::string DescribeRange(const FieldDescriptor& field) {
  if (!field.options().HasExtension(v1::range)) return "";
  const v1::Range& range = field.options().GetExtension(v1::range);
  return absl::StrFormat("%.10g to %.10g%s%s", range.min(), range.max(),
                         range.unit().empty() ? "" : " ", range.unit());
}

void Override(const Message& overrides, Message& base) {
  ClearOverriddenLists(overrides, base);
  base.MergeFrom(overrides);
}

}  // namespace lithogen
