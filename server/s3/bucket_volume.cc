#include "server/s3/bucket_volume.h"

#include <absl/strings/numbers.h>

#include "core/schema/failure.h"
#include "server/s3/xml.h"
#include "server/store/parallel_io.h"

namespace lithogen::server::s3 {
namespace {

// S3 takes up to 10,000 parts, of at least 5 MiB each but the last.
constexpr size_t kPartBytes = 16 << 20, kPartsAtOnce = 4;

absl::Status Unreadable(const char* what) {
  return Fail(absl::StatusCode::kUnavailable, "STORE_AWAY",
              absl::StrCat("the server cannot read its object store's ", what), absl::Seconds(1));
}

absl::StatusOr<Volume::Entry> EntryOf(const std::string& name, Reply& reply) {
  Volume::Entry entry = {name, reply.body.size(), {}};
  const std::string& range = reply.headers["content-range"];
  if ((reply.status == 206 && !absl::SimpleAtoi(range.substr(range.find('/') + 1), &entry.size)) ||
      !absl::ParseTime("%a, %d %b %Y %H:%M:%S GMT", reply.headers["last-modified"], &entry.changed,
                       nullptr))
    return Unreadable("headers");
  return entry;
}

}  // namespace

absl::Status BucketVolume::WriteIfMissing(const std::string& name, const std::string& bytes) {
  const absl::Status status =
      client_.Send({"PUT", KeyOf(name), {}, {{"if-none-match", "*"}}, bytes}).status();
  return absl::IsAlreadyExists(status) ? absl::OkStatus() : status;
}

absl::Status BucketVolume::WriteParts(const std::string& key, const std::string& upload_id,
                                      std::string_view bytes) {
  std::vector<std::string> tags((bytes.size() + kPartBytes - 1) / kPartBytes);
  const auto send = [&](size_t i) -> absl::Status {
    const Fields query = {{"partNumber", absl::StrCat(i + 1)}, {"uploadId", upload_id}};
    LITHOGEN_ASSIGN_OR_RETURN(
        Reply reply,
        client_.Send({"PUT", key, query, {}, bytes.substr(i * kPartBytes, kPartBytes)}));
    tags[i] = reply.headers["etag"];
    return absl::OkStatus();
  };
  LITHOGEN_RETURN_IF_ERROR(ForEachInParallel(tags.size(), send, kPartsAtOnce));
  Xml list;
  for (size_t i = 0; i < tags.size(); ++i) {
    Xml& part = list.add_child("CompleteMultipartUpload.Part", {});
    part.put("PartNumber", i + 1);
    part.put("ETag", tags[i]);
  }
  const std::string body = ToText(list);
  return client_.Send({"POST", key, {{"uploadId", upload_id}}, {}, body, /*is_slow=*/true})
      .status();
}

absl::Status BucketVolume::Write(const std::string& name, std::string&& bytes) {
  const std::string key = KeyOf(name);
  if (bytes.size() <= kPartBytes) return client_.Send({"PUT", key, {}, {}, bytes}).status();
  LITHOGEN_ASSIGN_OR_RETURN(const Reply begun, client_.Send({"POST", key, {{"uploads", ""}}}));
  const std::string id = ParseXml(begun.body).get("InitiateMultipartUploadResult.UploadId", "");
  if (id.empty()) return Unreadable("upload id");
  absl::Status status = WriteParts(key, id, bytes);
  if (!status.ok()) client_.Send({"DELETE", key, {{"uploadId", id}}}).IgnoreError();
  return status;
}

absl::StatusOr<std::string> BucketVolume::Read(const std::string& name, uint64_t offset,
                                               size_t count) {
  const std::string range = absl::StrCat("bytes=", offset, "-", offset + count - 1);
  absl::StatusOr<Reply> reply = client_.Send({"GET", KeyOf(name), {}, {{"range", range}}});
  if (absl::IsOutOfRange(reply.status())) return "";
  LITHOGEN_RETURN_IF_ERROR(reply.status());
  if (reply->status == 206) return std::move(reply->body);
  // HTTP lets a server ignore a range.
  return reply->body.substr(std::min<size_t>(offset, reply->body.size()), count);
}

absl::StatusOr<Volume::File> BucketVolume::ReadAll(const std::string& name) {
  LITHOGEN_ASSIGN_OR_RETURN(Reply reply, client_.Send({"GET", KeyOf(name)}));
  LITHOGEN_ASSIGN_OR_RETURN(Entry entry, EntryOf(name, reply));
  return File{std::move(entry), std::move(reply.body)};
}

// This reads one byte. HEAD's 404 has no body, so it cannot tell a missing key from a missing
// bucket.
absl::StatusOr<Volume::Entry> BucketVolume::Stat(const std::string& name) {
  absl::StatusOr<Reply> reply = client_.Send({"GET", KeyOf(name), {}, {{"range", "bytes=0-0"}}});
  if (absl::IsOutOfRange(reply.status())) reply = client_.Send({"GET", KeyOf(name)});  // Empty.
  LITHOGEN_RETURN_IF_ERROR(reply.status());
  return EntryOf(name, *reply);
}

absl::StatusOr<std::vector<Volume::Entry>> BucketVolume::List(const std::string& prefix) {
  std::vector<Entry> entries;
  for (Fields query = {{"list-type", "2"}, {"prefix", KeyOf(prefix)}};;) {
    LITHOGEN_ASSIGN_OR_RETURN(const Reply reply, client_.Send({"GET", "", query}));
    const Xml xml = ParseXml(reply.body);
    const auto page = xml.get_child_optional("ListBucketResult");
    if (!page) return Unreadable("listing");
    for (const auto& [tag, object] : *page) {
      const std::string key = object.get("Key", "");
      // Consoles make an empty object to stand for a folder.
      if (tag != "Contents" || key.ends_with('/')) continue;
      absl::Time changed;
      if (!key.starts_with(KeyOf(prefix)) ||
          !absl::ParseTime(absl::RFC3339_full, object.get("LastModified", ""), &changed, nullptr))
        return Unreadable("listing");
      // Whole seconds, as Stat gives them.
      entries.push_back({key.substr(KeyOf("").size()), object.get("Size", uint64_t{0}),
                         absl::FromUnixSeconds(absl::ToUnixSeconds(changed))});
    }
    if (page->get("IsTruncated", "") != "true") return entries;
    query["continuation-token"] = page->get("NextContinuationToken", "");
    if (query["continuation-token"].empty()) return Unreadable("listing");
  }
}

void BucketVolume::Touch(const Entry& entry, absl::Duration slack) {
  if (absl::Now() - entry.changed < slack) return;
  const std::string key = KeyOf(entry.name);
  const Fields headers = {
      {"x-amz-copy-source", absl::StrCat("/", client_.options().bucket, "/", key)},
      {"x-amz-metadata-directive", "REPLACE"}};
  client_.Send({.method = "PUT", .key = key, .headers = headers, .retries = false}).IgnoreError();
}

// There is no retry, because a late deletion could remove a file that has been written again.
absl::Status BucketVolume::Remove(const std::string& name) {
  const absl::Status status =
      client_.Send({.method = "DELETE", .key = KeyOf(name), .retries = false}).status();
  return absl::IsNotFound(status) ? absl::OkStatus() : status;
}

std::optional<std::string> BucketVolume::SignedUrl(const std::string& name,
                                                   const std::string& media_type,
                                                   const std::string& download_name) {
  return client_.SignedUrl(KeyOf(name), {{"response-content-type", media_type},
                                         {"response-content-disposition",
                                          "attachment; filename=\"" + download_name + "\""}});
}

}  // namespace lithogen::server::s3
