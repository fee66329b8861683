#include "server/rpc/service.h"

#include <gmock/gmock.h>

#include "lithogen/client.h"
#include "tests/fixtures/gltf.h"
#include "tests/fixtures/requests.h"

namespace lithogen::server {
namespace {

TEST(Service, StreamsEventsInOrder) {
  const auto node = Node::StartInMemory({}).value();
  const Keyring keys({});
  const auto service = Service::Start(*node, keys, nullptr, {}).value();
  client::Client client(service->InProcessChannel());
  std::string kinds;
  std::vector<std::string> previews;
  std::map<std::string, std::string> files;
  double fraction = 0;
  const auto report =
      client.Generate(*RequestOf("columns", kSmallColumns), [&](const v1::JobEvent& event) {
        kinds += "?apvcf"[event.event_case()];
        if (event.has_progress()) {
          EXPECT_GE(event.progress().fraction(), fraction);
          fraction = event.progress().fraction();
        }
        if (event.has_preview() && !ReadGlb(event.preview().data()).meshes.empty()) {
          previews.push_back(event.preview().stage());
        }
        if (event.has_chunk()) {
          EXPECT_LE(event.chunk().data().size(), 1U << 20);
          EXPECT_EQ(event.chunk().offset(), files[event.chunk().name()].size());
          files[event.chunk().name()] += event.chunk().data();
        }
        return absl::OkStatus();
      });
  ASSERT_EQ(report.status(), absl::OkStatus());
  EXPECT_THAT(kinds, testing::MatchesRegex("a[pv]+c+f"));
  EXPECT_THAT(previews, testing::ElementsAre("cooling", "jointing", "volume"));
  EXPECT_EQ(fraction, 1);
  EXPECT_EQ(files.erase("report.json"), 1U);
  EXPECT_TRUE(files == FilesOf("columns", kSmallColumns));
}

}  // namespace
}  // namespace lithogen::server
