#include "core/schema/json_reader.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <absl/strings/strip.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "core/schema/names.h"
#include "core/schema/text.h"
#include "core/schema/validate.h"

namespace lithogen {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using Json = nlohmann::json;

absl::Status MergeObject(const Json& json, const std::string& path, Message& message);

absl::StatusOr<Json> Parse(const std::string& text) {
  constexpr int kMaxDepth = 32;  // No request nests a quarter as deep.
  std::vector<std::set<std::string>> keys;
  absl::Status fault;
  const auto watch = [&](int depth, Json::parse_event_t event, Json& parsed) {
    if (depth > kMaxDepth) fault.Update(Invalid("the JSON nests over ", kMaxDepth, " deep"));
    if (!fault.ok()) return false;
    if (event == Json::parse_event_t::object_start) keys.emplace_back();
    if (event == Json::parse_event_t::object_end) keys.pop_back();
    if (event == Json::parse_event_t::key && !keys.back().insert(parsed).second) {
      fault = Invalid("the field ", Quoted(parsed), " is given twice");
    }
    return true;
  };
  try {
    Json json = Json::parse(text, watch, true, /*ignore_comments=*/true);
    if (!fault.ok()) return fault;
    return json;
  } catch (const Json::exception& error) {
    const std::string what = error.what();
    return Invalid("not valid JSON: ", what.substr(what.find("] ") + 2, 200));
  }
}

std::string Text(const Json& json) {
  return json.is_string() ? json.get<std::string>()
                          : json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

absl::StatusOr<const FieldDescriptor*> FindField(const Message& message, const std::string& path,
                                                 const std::string& name) {
  const auto& type = *message.GetDescriptor();
  std::vector<std::string> known;
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor* field = type.field(i);
    if (name == field->name() || name == field->json_name()) return field;
    known.emplace_back(field->name());
  }
  return UnknownName(path, "field", name, known);
}

// Reads "300", "300.0" and "3e2" alike.
template <typename Integer>
bool ReadInteger(const std::string& text, Integer& out) {
  double number = 0;
  if (absl::SimpleAtoi(text, &out)) return true;
  return absl::SimpleAtod(text, &number) && std::abs(number) < 0x1p53 &&
         number == std::floor(number) &&
         absl::SimpleAtoi(absl::StrCat(static_cast<int64_t>(number)), &out);
}

absl::Status SetEnum(const std::string& text, const std::string& path, const FieldDescriptor& field,
                     Message& message) {
  const auto& type = *field.enum_type();
  for (int i = 0; i < type.value_count(); ++i) {
    const auto* value = type.value(i);
    if (text == value->name() || absl::EqualsIgnoreCase(text, ShortName(*value)) ||
        text == absl::StrCat(value->number())) {
      message.GetReflection()->SetEnum(&message, &field, value);
      return absl::OkStatus();
    }
  }
  return UnknownName(path, "value", text, Choices(type));
}

absl::Status SetScalar(const Json& json, const std::string& path, const FieldDescriptor& field,
                       Message& message) {
  const auto& reflection = *message.GetReflection();
  const std::string text = Text(json);
  const auto set = [&]<typename T>(bool (*read)(const std::string&, T&), auto setter,
                                   const char* expected) {
    T value{};
    if (!read(text, value)) {
      const std::string range = DescribeRange(field);
      return Invalid(path, ": ", Quoted(text), " is not ", expected, range.empty() ? "" : " from ",
                     range);
    }
    (reflection.*setter)(&message, &field, value);
    return absl::OkStatus();
  };
  using Reflection = google::protobuf::Reflection;
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return set(
          +[](const std::string& t, double& v) { return absl::SimpleAtod(t, &v); },
          field.is_repeated() ? &Reflection::AddDouble : &Reflection::SetDouble, "a number");
    case FieldDescriptor::CPPTYPE_BOOL:
      return set(
          +[](const std::string& t, bool& v) { return absl::SimpleAtob(t, &v); },
          &Reflection::SetBool, "true or false");
    case FieldDescriptor::CPPTYPE_INT32:
      return set(ReadInteger<int32_t>, &Reflection::SetInt32, "a whole number");
    case FieldDescriptor::CPPTYPE_UINT32:
      return set(ReadInteger<uint32_t>, &Reflection::SetUInt32, "a whole number");
    case FieldDescriptor::CPPTYPE_UINT64:
      return set(ReadInteger<uint64_t>, &Reflection::SetUInt64,
                 "a whole number from 0 to 2^64 - 1");
    case FieldDescriptor::CPPTYPE_ENUM:
      return SetEnum(text, path, field, message);
    case FieldDescriptor::CPPTYPE_STRING:
      if (json.is_structured()) return Invalid(path, ": ", Quoted(text), " is not a string");
      if (field.is_repeated()) {
        reflection.AddString(&message, &field, text);
      } else {
        reflection.SetString(&message, &field, text);
      }
      return absl::OkStatus();
    default:
      return Invalid(path, ": this field cannot be set from text");
  }
}

absl::Status MergeField(const Json& json, const std::string& path, const FieldDescriptor& field,
                        Message& message) {
  const auto& reflection = *message.GetReflection();
  const bool is_message = field.message_type() != nullptr;
  if (json.is_null() || field.is_repeated()) reflection.ClearField(&message, &field);
  if (json.is_null()) return absl::OkStatus();
  if (!field.is_repeated()) {
    return is_message ? MergeObject(json, path, *reflection.MutableMessage(&message, &field))
                      : SetScalar(json, path, field, message);
  }
  if (!json.is_array()) return Invalid(path, ": ", Quoted(Text(json)), " is not a list in [ ]");
  for (size_t i = 0; i < json.size(); ++i) {
    const std::string item = absl::StrCat(path, "[", i, "]");
    LITHOGEN_RETURN_IF_ERROR(
        is_message ? MergeObject(json[i], item, *reflection.AddMessage(&message, &field))
                   : SetScalar(json[i], item, field, message));
  }
  return absl::OkStatus();
}

// The three values of "#a0522d" or "0.2,0.4,0.08". It is empty for any other text.
Json ChannelsOf(absl::string_view text) {
  constexpr size_t kHexDigits = 6;
  text = absl::StripAsciiWhitespace(text);
  if (!absl::ConsumePrefix(&text, "#")) {
    const std::vector<std::string> words = absl::StrSplit(text, ',');
    return words.size() == 3 ? Json(words) : Json::array();
  }
  uint32_t code = 0;
  if (text.size() != kHexDigits || !std::ranges::all_of(text, absl::ascii_isxdigit) ||
      !absl::SimpleHexAtoi(text, &code))
    return Json::array();
  return {(code >> 16) / 255.0, (code >> 8 & 255) / 255.0, (code & 255) / 255.0};
}

absl::Status MergeObject(const Json& json, const std::string& path, Message& message) {
  const auto& type = *message.GetDescriptor();
  if (json.is_string() && type.name() == "Color") {
    const Json channels = ChannelsOf(Text(json));
    if (!channels.empty()) return MergeObject(channels, path, message);
    return Invalid(path, ": ", Quoted(Text(json)),
                   " is not a colour; write #a0522d or 0.2,0.4,0.08");
  }
  // A vector or a colour may be a list of its three values.
  if (json.is_array() && json.size() == 3 && (type.name() == "Vector3" || type.name() == "Color")) {
    Json object;
    for (int i = 0; i < 3; ++i) object[type.field(i)->name()] = json[i];
    return MergeObject(object, path, message);
  }
  if (!json.is_object()) {
    return Invalid(path, path.empty() ? "" : ": ", Quoted(Text(json)), " is not an object in { }");
  }
  for (const auto& item : json.items()) {
    const auto field = FindField(message, path, item.key());
    LITHOGEN_RETURN_IF_ERROR(field.status());
    LITHOGEN_RETURN_IF_ERROR(
        MergeField(item.value(), FieldPath(path, (*field)->name()), **field, message));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status MergeJson(const std::string& text, Message& message) {
  const absl::StatusOr<Json> json = Parse(text);
  return json.ok() ? MergeObject(*json, "", message) : json.status();
}

absl::Status MergeRequestFile(const std::string& bytes, Message& request, uint32_t* model_version) {
  const absl::StatusOr<std::string> text = DecodeText(bytes);
  LITHOGEN_RETURN_IF_ERROR(text.status());
  if (text->find_first_not_of(" \t\r\n") == std::string::npos) return Invalid("the file is empty");
  const absl::StatusOr<Json> json = Parse(*text);
  LITHOGEN_RETURN_IF_ERROR(json.status());
  const auto version = json->find("model_version");
  if (model_version != nullptr && version != json->end() && version->is_number_unsigned())
    *model_version = version->get<uint32_t>();
  return MergeObject(json->contains("request") ? json->at("request") : *json, "", request);
}

absl::Status SetField(const std::string& path, const std::string& value, Message& message) {
  const Json json = Parse(value).value_or(Json(value));
  const std::vector<std::string> steps =
      absl::StrSplit(path, absl::ByAnyChar(".[]"), absl::SkipEmpty());
  Message* at = &message;
  std::string walked;
  for (size_t i = 0; i < steps.size(); ++i) {
    const auto found = FindField(*at, walked, steps[i]);
    LITHOGEN_RETURN_IF_ERROR(found.status());
    const FieldDescriptor* field = *found;
    const auto& reflection = *at->GetReflection();
    walked = FieldPath(walked, field->name());
    if (i + 1 == steps.size()) return MergeField(json, walked, *field, *at);
    if (field->message_type() == nullptr) return Invalid(walked, ": this field has no parts");
    if (!field->is_repeated()) {
      at = reflection.MutableMessage(at, field);
      continue;
    }
    const int size = reflection.FieldSize(*at, field);
    int index = 0;
    if (!absl::SimpleAtoi(steps[++i], &index) || index < 0 || index > size) {
      return Invalid(walked, ": ", Quoted(steps[i]), " is not an index from 0 to ", size);
    }
    absl::StrAppend(&walked, "[", index, "]");
    at = index == size ? reflection.AddMessage(at, field)
                       : reflection.MutableRepeatedMessage(at, field, index);
  }
  return MergeObject(json, walked, *at);
}

}  // namespace lithogen
