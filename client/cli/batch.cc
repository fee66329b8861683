#include "client/cli/batch.h"

#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <google/protobuf/util/json_util.h>

#include <filesystem>
#include <iostream>
#include <thread>

#include "client/cli/catalog.h"
#include "core/schema/json_reader.h"
#include "core/schema/json_writer.h"
#include "core/schema/names.h"
#include "core/schema/text.h"

namespace lithogen::cli {
namespace {

namespace fs = std::filesystem;
using google::protobuf::Message;

constexpr size_t kMaxSeeds = 1000000;

bool IsUpToDate(const fs::path& folder, const google::protobuf::Struct& request,
                uint32_t model_version) {
  const absl::StatusOr<std::string> json = ReadSmallFile(folder / "report.json");
  v1::Report report;
  google::protobuf::util::JsonParseOptions lenient;
  lenient.ignore_unknown_fields = true;
  if (!json.ok() || !google::protobuf::util::JsonStringToMessage(*json, &report, lenient).ok())
    return false;
  return ToJson(report.request()) == ToJson(request) && report.model_version() == model_version &&
         std::ranges::all_of(report.artifacts(), [&](const v1::Artifact& file) {
           std::error_code missing;
           return fs::file_size(folder / file.name(), missing) == file.size();
         });
}

// Returns the line to print.
absl::StatusOr<std::string> RunSeed(const GenerateFlags& flags, const Message& shared,
                                    uint64_t seed, uint32_t model_version, client::Client& client) {
  const std::unique_ptr<Message> request(shared.New());
  request->CopyFrom(shared);
  LITHOGEN_RETURN_IF_ERROR(SetField("seed", absl::StrCat(seed), *request));
  if (flags.detach) {
    LITHOGEN_ASSIGN_OR_RETURN(const std::string job_id, client.Submit(*request));
    return absl::StrCat(job_id, " ", seed);
  }
  const fs::path folder = fs::path(flags.folder) / absl::StrCat("seed-", seed);
  LITHOGEN_ASSIGN_OR_RETURN(const v1::EstimateJobResponse estimate, client.EstimateJob(*request));
  if (IsUpToDate(folder, estimate.request(), model_version)) return "Kept " + folder.string();
  LITHOGEN_RETURN_IF_ERROR(client.GenerateInto(folder, *request).status());
  return "Wrote " + folder.string();
}

}  // namespace

absl::StatusOr<std::vector<uint64_t>> ParseSeeds(const std::string& text) {
  std::set<uint64_t> seeds;
  for (const absl::string_view part : absl::StrSplit(text, ',')) {
    const std::vector<std::string> ends = absl::StrSplit(part, absl::MaxSplits("..", 1));
    uint64_t first = 0, last = 0;
    if (!absl::SimpleAtoi(ends.front(), &first) || !absl::SimpleAtoi(ends.back(), &last) ||
        last < first)
      return Invalid("--seeds ", Quoted(text),
                     ": write a rising range or a list, such as 1..100 or 3,7,20..25");
    if (last - first >= kMaxSeeds - seeds.size())
      return Invalid("--seeds: a batch has at most ", kMaxSeeds, " seeds");
    for (uint64_t i = 0; i <= last - first; ++i) seeds.insert(first + i);
  }
  return std::vector(seeds.begin(), seeds.end());
}

absl::Status GenerateBatch(const GenerateFlags& flags, const Message& request,
                           client::Client& client) {
  LITHOGEN_ASSIGN_OR_RETURN(const std::vector<uint64_t> seeds,
                            ParseSeeds(flags.seeds.value_or("")));
  // Validates first, so that a wrong value is reported once and not for every seed.
  LITHOGEN_RETURN_IF_ERROR(client.EstimateJob(request).status());
  LITHOGEN_ASSIGN_OR_RETURN(const v1::ListPhenomenaResponse catalog, CatalogOf(client));
  uint32_t model_version = 0;
  for (const v1::PhenomenonInfo& info : catalog.phenomena()) {
    if (info.name() == flags.phenomenon) model_version = info.model_version();
  }
  absl::Mutex mutex;
  std::atomic<size_t> next = 0;
  size_t failures = 0;
  absl::Status stop;  // An error that every other seed would get too.
  const auto work = [&] {
    for (size_t i = next++; i < seeds.size(); i = next++) {
      const absl::StatusOr<std::string> line =
          RunSeed(flags, request, seeds[i], model_version, client);
      const absl::MutexLock lock(&mutex);
      if (line.ok()) {
        std::cout << *line << std::endl;
      } else if (absl::IsCancelled(line.status()) || absl::IsUnavailable(line.status())) {
        stop = line.status();
        next = seeds.size();
      } else {
        std::cerr << "lithogen: seed " << seeds[i] << ": " << line.status().message() << "\n";
        ++failures;
      }
    }
  };
  std::vector<std::jthread> threads(flags.parallel);
  for (std::jthread& thread : threads) thread = std::jthread(work);
  threads.clear();
  if (!stop.ok() || failures == 0) return stop;
  return absl::UnknownError(absl::StrCat(failures, " of ", seeds.size(),
                                         " seeds failed; the same command tries those again"));
}

}  // namespace lithogen::cli
