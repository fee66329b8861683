#include "client/cli/jobs.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_format.h>

#include <iostream>

#include "client/cli/progress_display.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"

namespace lithogen::cli {
namespace {

std::string StateName(v1::JobState state) {
  const auto* value = v1::JobState_descriptor()->FindValueByNumber(state);
  return value != nullptr ? ShortName(*value) : "unknown";
}

std::string StatusNote(const v1::Job& job) {
  if (job.has_failure()) return job.failure().message();
  if (job.state() == v1::JOB_STATE_RUNNING)
    return absl::StrFormat("%.0f%% %s", 100 * job.progress().fraction(), job.progress().stage());
  return job.cached() ? "from the cache" : "";
}

absl::Status List(const std::string& state, client::Client& client) {
  constexpr absl::string_view kRow = "%-24s  %-9s  %-19s  %-30s  %s";
  v1::ListJobsRequest request;
  v1::JobState wanted = v1::JOB_STATE_UNSPECIFIED;
  v1::JobState_Parse("JOB_STATE_" + absl::AsciiStrToUpper(state), &wanted);
  request.set_state(wanted);
  do {
    LITHOGEN_ASSIGN_OR_RETURN(const v1::ListJobsResponse page, client.ListJobs(request));
    if (request.page_token().empty())
      std::cout << absl::StrFormat(kRow, "JOB", "STATE", "CREATED", "REQUEST", "NOTE") << "\n";
    for (const v1::Job& job : page.jobs()) {
      const std::string created =
          absl::FormatTime("%Y-%m-%d %H:%M:%S", absl::FromUnixSeconds(job.create_time().seconds()),
                           absl::LocalTimeZone());
      const std::string row = absl::StrFormat(
          kRow, job.job_id(), StateName(job.state()), created,
          absl::StrCat(job.phenomenon(), " ", job.preset(), " ", job.seed()), StatusNote(job));
      std::cout << absl::StripTrailingAsciiWhitespace(row) << "\n";
    }
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

absl::Status Follow(const JobsFlags& flags, const std::string& job_id, client::Client& client) {
  v1::WatchJobRequest request;
  request.set_job_id(job_id);
  request.set_skip_previews(true);
  request.set_skip_chunks(true);
  const bool fetch = flags.action == "fetch";
  LITHOGEN_ASSIGN_OR_RETURN(const v1::Report report, WithProgress([&](const auto& listener) {
                              return fetch ? client.FetchInto(flags.folder, job_id, listener)
                                           : client.WatchJob(request, listener);
                            }));
  std::cout << job_id << " succeeded\n";
  if (fetch) ListFiles(flags.folder, report);
  return absl::OkStatus();
}

absl::Status RunAction(const JobsFlags& flags, const std::string& job_id, client::Client& client) {
  if (flags.action == "show") {
    LITHOGEN_ASSIGN_OR_RETURN(const v1::Job job, client.GetJob(job_id));
    std::cout << ToJson(job) << "\n";
  } else if (flags.action == "cancel") {
    LITHOGEN_ASSIGN_OR_RETURN(const v1::Job job, client.CancelJob(job_id));
    std::cout << job_id << " " << StateName(job.state()) << "\n";
  } else if (flags.action == "delete") {
    LITHOGEN_RETURN_IF_ERROR(client.DeleteJob(job_id));
    std::cout << job_id << " deleted\n";
  } else {
    return Follow(flags, job_id, client);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RunJobsCommand(const JobsFlags& flags, client::Client& client) {
  if (flags.action == "list") return List(flags.state, client);
  for (const std::string& job_id : flags.job_ids)
    LITHOGEN_RETURN_IF_ERROR(RunAction(flags, job_id, client));
  return absl::OkStatus();
}

}  // namespace lithogen::cli
