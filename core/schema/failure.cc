#include "core/schema/failure.h"

#include <absl/strings/cord.h>
#include <google/protobuf/util/time_util.h>

#include "lithogen/v1/errors.pb.h"

namespace lithogen {
namespace {

using google::protobuf::util::TimeUtil;

constexpr const char* kReason = "lithogen/reason";
constexpr const char* kRetry = "lithogen/retry";

std::string TypeUrl(const google::protobuf::Message& detail) {
  return absl::StrCat("type.googleapis.com/google.rpc.", detail.GetDescriptor()->name());
}

void AddDetail(const google::protobuf::Message& detail, v1::Status& status) {
  google::protobuf::Any& any = *status.add_details();
  any.set_type_url(TypeUrl(detail));
  any.set_value(detail.SerializeAsString());
}

bool FindDetail(const v1::Status& status, google::protobuf::Message& detail) {
  return std::ranges::any_of(status.details(), [&](const google::protobuf::Any& any) {
    return any.type_url() == TypeUrl(detail) && detail.ParseFromString(any.value());
  });
}

}  // namespace

absl::Status Fail(absl::StatusCode code, const std::string& reason, const std::string& message,
                  std::optional<absl::Duration> retry) {
  absl::Status status(code, message);
  if (!reason.empty()) status.SetPayload(kReason, absl::Cord(reason));
  if (retry) status.SetPayload(kRetry, absl::Cord(absl::FormatDuration(*retry)));
  return status;
}

std::string ReasonOf(const absl::Status& status) {
  const auto reason = status.GetPayload(kReason);
  return reason ? std::string(*reason) : absl::StatusCodeToString(status.code());
}

std::optional<absl::Duration> RetryDelayOf(const absl::Status& status) {
  const auto text = status.GetPayload(kRetry);
  absl::Duration delay;
  if (text && absl::ParseDuration(std::string(*text), &delay)) return delay;
  return std::nullopt;
}

v1::Failure ToFailure(const absl::Status& status) {
  v1::Failure failure;
  failure.set_code(status.raw_code());
  failure.set_reason(ReasonOf(status));
  failure.set_message(std::string(status.message()));
  return failure;
}

absl::Status ToStatus(const v1::Failure& failure) {
  return Fail(static_cast<absl::StatusCode>(failure.code()), failure.reason(), failure.message());
}

std::string EncodeDetails(const absl::Status& status) {
  const std::string message(status.message());
  v1::Status out;
  out.set_code(status.raw_code());
  out.set_message(message);
  v1::ErrorInfo info;
  info.set_reason(ReasonOf(status));
  info.set_domain("lithogen");
  AddDetail(info, out);
  const size_t end = message.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.[]");
  if (absl::IsInvalidArgument(status) && end != 0 && end == message.find(": ") &&
      end != std::string::npos) {
    v1::BadRequest bad;
    auto& violation = *bad.add_field_violations();
    violation.set_field(message.substr(0, end));
    violation.set_description(message.substr(end + 2));
    AddDetail(bad, out);
  }
  if (const auto delay = RetryDelayOf(status)) {
    v1::RetryInfo retry;
    *retry.mutable_retry_delay() =
        TimeUtil::MillisecondsToDuration(absl::ToInt64Milliseconds(*delay));
    AddDetail(retry, out);
  }
  return out.SerializeAsString();
}

absl::Status DecodeDetails(int code, const std::string& message, const std::string& details) {
  v1::Status status;
  v1::ErrorInfo info;
  v1::RetryInfo retry;
  std::optional<absl::Duration> delay;
  if (status.ParseFromString(details) && FindDetail(status, info) && FindDetail(status, retry)) {
    delay = absl::Seconds(retry.retry_delay().seconds()) +
            absl::Nanoseconds(retry.retry_delay().nanos());
  }
  return Fail(static_cast<absl::StatusCode>(code), info.reason(), message, delay);
}

}  // namespace lithogen
