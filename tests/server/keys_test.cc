#include "server/access/keys.h"

#include <gmock/gmock.h>

#include "core/schema/checksum.h"

namespace lithogen::server {
namespace {

TEST(Keys, QuotasHoldForAllKeysOfATenant) {
  const auto keys = ParseKeys(
      "\xef\xbb\xbf# keys\r\na\t0123456789abcdef\r\n\r\n a 0123456789abcde#  jobs=2 # new\rb "
      "fedcba9876543210",
      {.jobs = 9});
  ASSERT_EQ(keys.status(), absl::OkStatus());
  ASSERT_EQ(keys->size(), 3U);
  EXPECT_EQ((*keys)[1].sha256, Sha256("0123456789abcde#"));
  EXPECT_EQ((*keys)[0].tenant.quotas.jobs, 2);
  EXPECT_EQ((*keys)[2].tenant.quotas.jobs, 9);
}

TEST(Keys, AnErrorNamesTheLineAndQuotesNothing) {
  for (const std::string line :
       {"secret-0123456789", "b secret", "../b secret-0123456789", "b secret-0123456789 jobs=x",
        "b a secret-0123456789", "b 0123456789abcdef"}) {
    const std::string error(ParseKeys("a 0123456789abcdef\n" + line, {}).status().message());
    EXPECT_THAT(error, testing::AllOf(testing::StartsWith("line 2: "),
                                      testing::Not(testing::HasSubstr("secret"))))
        << line;
  }
}

}  // namespace
}  // namespace lithogen::server
