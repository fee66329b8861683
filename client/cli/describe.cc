#include "client/cli/describe.h"

#include <absl/strings/str_format.h>
#include <absl/strings/str_join.h>

#include <iostream>

#include "client/cli/catalog.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"

namespace lithogen::cli {
namespace {

using ParameterList = google::protobuf::RepeatedPtrField<v1::ParameterInfo>;

template <typename Info>
absl::StatusOr<const Info*> Find(const google::protobuf::RepeatedPtrField<Info>& all,
                                 const std::string& what, const std::string& name) {
  std::vector<std::string> known;
  for (const Info& info : all) {
    if (name.empty() || info.name() == name) return &info;
    known.push_back(info.name());
  }
  return UnknownName("", what, name, known);
}

std::string Allowed(const v1::ParameterInfo& info) {
  if (info.has_range()) {
    const std::string unit = info.repeated() ? "items" : info.range().unit();
    return absl::StrFormat("%.10g to %.10g%s%s", info.range().min(), info.range().max(),
                           unit.empty() ? "" : " ", unit);
  }
  if (info.fields_size() == 3 && !info.repeated()) {
    return absl::StrFormat("[%s, %s, %s], each %s", info.fields(0).name(), info.fields(1).name(),
                           info.fields(2).name(), Allowed(info.fields(0)));
  }
  return info.choices().empty() ? info.type() : absl::StrJoin(info.choices(), " | ");
}

void Print(const ParameterList& parameters, const google::protobuf::Struct& values,
           const std::string& prefix) {
  for (const v1::ParameterInfo& info : parameters) {
    const auto value = values.fields().find(info.name());
    const std::string shown =
        value == values.fields().end() ? "" : " = " + ToJson(value->second, -1);
    std::cout << absl::StrFormat("  %s%s%s  (%s)\n      %s\n", prefix, info.name(), shown,
                                 Allowed(info), info.description());
    if (info.repeated()) Print(info.fields(), {}, info.name() + "[i].");
  }
}

}  // namespace

absl::Status ListPresets(const std::string& phenomenon, client::Client& client) {
  const auto catalog = CatalogOf(client);
  LITHOGEN_RETURN_IF_ERROR(catalog.status());
  LITHOGEN_RETURN_IF_ERROR(Find(catalog->phenomena(), "phenomenon", phenomenon).status());
  for (const v1::PhenomenonInfo& info : catalog->phenomena()) {
    if (!phenomenon.empty() && info.name() != phenomenon) continue;
    std::cout << info.name() << ": " << info.summary() << "\n";
    for (const v1::PresetInfo& preset : info.presets()) {
      std::cout << absl::StrFormat("  %-14s%s%s\n", preset.name(), preset.summary(),
                                   &preset == &info.presets(0) ? " (default)" : "");
    }
  }
  return absl::OkStatus();
}

absl::Status Describe(const std::string& phenomenon, const std::string& preset, bool json,
                      client::Client& client) {
  const auto catalog = CatalogOf(client);
  LITHOGEN_RETURN_IF_ERROR(catalog.status());
  const auto found = Find(catalog->phenomena(), "phenomenon", phenomenon);
  LITHOGEN_RETURN_IF_ERROR(found.status());
  const v1::PhenomenonInfo& info = **found;
  const auto values = Find(info.presets(), "preset", preset);
  LITHOGEN_RETURN_IF_ERROR(values.status());
  if (json) {
    std::cout << ToJson(info) << "\n";
    return absl::OkStatus();
  }

  std::cout << info.name() << ": " << info.summary() << "\n\nParameters, with the values of preset "
            << (*values)->name() << ":\n";
  Print(info.parameters(), (*values)->parameters(), "");
  std::cout << "\nOutput options:\n";
  Print(info.output_options(), {}, "");
  std::cout << "\nMasks: " << absl::StrJoin(info.masks(), ", ")
            << "\nOutputs: " << absl::StrJoin(info.outputs(), ", ")
            << "\nBy default: " << absl::StrJoin(info.default_outputs(), ", ")
            << ", and always report.json\n";
  return absl::OkStatus();
}

}  // namespace lithogen::cli
