#pragma once

#include <google/protobuf/struct.pb.h>

#include <memory>
#include <string>
#include <vector>

#include "core/scene/phenomenon.h"
#include "lithogen/v1/job.pb.h"

namespace lithogen {

// A request that has been resolved and checked, and can be run.
struct Plan {
  const Phenomenon* phenomenon = nullptr;
  // With every value set, and without `job`.
  std::shared_ptr<const google::protobuf::Message> request;
  // These two are the request's, but a draft's are coarser.
  std::shared_ptr<const google::protobuf::Message> parameters;
  v1::OutputOptions output_options;
  Table draft_values;  // Those that differ.
  Sampling sampling;
  Origin origin = {};
  Inputs inputs;
  std::vector<std::string> input_names;  // Their SHA-256.
  size_t input_bytes = 0;                // The memory that they take.
  std::string preset;
  uint64_t seed = 0;
  std::vector<std::string> outputs;  // Without the report.
  std::vector<std::string> warnings;
  v1::JobOptions job;
  double memory_bytes = 0;  // An estimate of the peak.
};

inline constexpr const char* kReportName = "report.json";

// The upload with a SHA-256, or null.
using InputFinder = std::function<std::shared_ptr<const v1::Input>(const std::string&)>;

// Merges the Generate...Request `request` over its preset, and validates it. A missing input is
// NOT_FOUND. Any other failure is INVALID_ARGUMENT, including a job that would need more than
// `memory_limit` bytes.
absl::StatusOr<Plan> MakePlan(const google::protobuf::Message& request, double memory_limit,
                              const InputFinder& find_input);

// The plan's request, for a report or an estimate. An older client must be able to send it again,
// so it leaves out what such a client does not know, where the preset says the same.
google::protobuf::Struct ResolvedRequest(const Plan& plan);

// A request with every value of the preset `name`.
absl::StatusOr<std::unique_ptr<google::protobuf::Message>> PresetRequest(
    const Phenomenon& phenomenon, const std::string& name);

}  // namespace lithogen
