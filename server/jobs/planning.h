#pragma once

#include "core/job/plan.h"
#include "server/store/input_store.h"

namespace lithogen::server {

// MakePlan with the tenant's uploads. It returns UNAVAILABLE if the store cannot be read.
inline absl::StatusOr<Plan> MakePlanWithUploads(const google::protobuf::Message& request,
                                                double memory_limit, InputStore& inputs,
                                                const std::string& tenant) {
  absl::Status store_status;
  absl::StatusOr<Plan> plan = MakePlan(request, memory_limit, [&](const std::string& name) {
    const auto input = inputs.Find(tenant, name);
    store_status.Update(input.status());
    return input.value_or(nullptr);
  });
  if (!store_status.ok()) return store_status;
  return plan;
}

}  // namespace lithogen::server
