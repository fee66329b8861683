#pragma once

#include "server/s3/client.h"
#include "server/store/volume.h"

namespace lithogen::server::s3 {

// A volume under one prefix of an S3 bucket. The store must be strongly consistent, as S3 is.
class BucketVolume : public Volume {
 public:
  explicit BucketVolume(Options options) : client_(std::move(options)) {}

  // Writes a small file, unless one of that name exists.
  absl::Status WriteIfMissing(const std::string& name, const std::string& bytes);

  absl::Status Write(const std::string& name, std::string&& bytes) override;
  // A write is durable once the store has acknowledged it.
  absl::Status Flush(const std::string& /*name*/) override { return absl::OkStatus(); }
  absl::StatusOr<std::string> Read(const std::string& name, uint64_t offset, size_t count) override;
  absl::StatusOr<File> ReadAll(const std::string& name) override;
  absl::StatusOr<Entry> Stat(const std::string& name) override;
  absl::StatusOr<std::vector<Entry>> List(const std::string& prefix) override;
  void Touch(const Entry& entry, absl::Duration slack) override;
  absl::Status Remove(const std::string& name) override;
  std::optional<std::string> SignedUrl(const std::string& name, const std::string& media_type,
                                       const std::string& download_name) override;

 private:
  std::string KeyOf(const std::string& name) const { return client_.options().prefix + name; }
  absl::Status WriteParts(const std::string& key, const std::string& upload_id,
                          std::string_view bytes);

  Client client_;
};

}  // namespace lithogen::server::s3
