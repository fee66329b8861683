#include "core/schema/json_writer.h"

#include <google/protobuf/util/json_util.h>
#include <google/protobuf/util/time_util.h>

#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

namespace lithogen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Struct;
using google::protobuf::Value;
using Json = nlohmann::ordered_json;

constexpr uint64_t kLargestExact = uint64_t{1} << 53;

Json FromMessage(const Message& message);

Json FromNumber(double number) {
  const bool whole = number == std::floor(number) && std::abs(number) <= kLargestExact;
  return whole ? Json(static_cast<int64_t>(number)) : Json(number);
}

Json FromValue(const Value& value) {
  if (value.has_number_value()) return FromNumber(value.number_value());
  if (value.has_string_value()) return value.string_value();
  if (value.has_bool_value()) return value.bool_value();
  if (value.has_struct_value()) return FromMessage(value.struct_value());
  if (!value.has_list_value()) return nullptr;
  Json list = Json::array();
  for (const Value& item : value.list_value().values()) list.push_back(FromValue(item));
  return list;
}

bool IsNumber(const FieldDescriptor& field) {
  return field.cpp_type() == FieldDescriptor::CPPTYPE_DOUBLE;
}

Json FromField(const Message& message, const FieldDescriptor* field) {
  const auto& reflection = *message.GetReflection();
  if (field->is_repeated()) {
    Json list = Json::array();
    for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
      list.push_back(field->message_type() != nullptr
                         ? FromMessage(reflection.GetRepeatedMessage(message, field, i))
                     : IsNumber(*field)
                         ? FromNumber(reflection.GetRepeatedDouble(message, field, i))
                         : Json(reflection.GetRepeatedString(message, field, i)));
    }
    return list;
  }
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return FromNumber(reflection.GetDouble(message, field));
    case FieldDescriptor::CPPTYPE_BOOL:
      return reflection.GetBool(message, field);
    case FieldDescriptor::CPPTYPE_INT32:
      return reflection.GetInt32(message, field);
    case FieldDescriptor::CPPTYPE_UINT32:
      return reflection.GetUInt32(message, field);
    case FieldDescriptor::CPPTYPE_UINT64: {
      const uint64_t number = reflection.GetUInt64(message, field);
      return number <= kLargestExact ? Json(number) : Json(std::to_string(number));
    }
    case FieldDescriptor::CPPTYPE_ENUM:
      return reflection.GetEnum(message, field)->name();
    case FieldDescriptor::CPPTYPE_STRING:
      return reflection.GetString(message, field);
    default:
      return FromMessage(reflection.GetMessage(message, field));
  }
}

Json FromMessage(const Message& message) {
  if (const auto* value = dynamic_cast<const Value*>(&message)) return FromValue(*value);
  if (const auto* time = dynamic_cast<const google::protobuf::Timestamp*>(&message))
    return google::protobuf::util::TimeUtil::ToString(*time);
  Json object = Json::object();
  if (const auto* fields = dynamic_cast<const Struct*>(&message)) {
    std::map<std::string, const Value*> sorted;
    for (const auto& [name, value] : fields->fields()) sorted[name] = &value;
    for (const auto& [name, value] : sorted) object[name] = FromValue(*value);
    return object;
  }
  const auto& type = *message.GetDescriptor();
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor* field = type.field(i);
    if (field->has_presence() && !message.GetReflection()->HasField(message, field)) continue;
    // An empty list of numbers, such as `window`, is an unset value.
    if (field->is_repeated() && IsNumber(*field) &&
        message.GetReflection()->FieldSize(message, field) == 0)
      continue;
    object[field->name()] = FromField(message, field);
  }
  return object;
}

}  // namespace

std::string ToJson(const Message& message, int indent) {
  return FromMessage(message).dump(indent, ' ', false, Json::error_handler_t::replace);
}

Struct ToStruct(const Message& message) {
  Struct fields;
  const auto status = google::protobuf::util::JsonStringToMessage(ToJson(message, -1), &fields);
  if (!status.ok()) throw std::logic_error(status.ToString());  // Any JSON object is a Struct.
  return fields;
}

}  // namespace lithogen
