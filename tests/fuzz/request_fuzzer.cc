// Request files in any encoding, and --set.

#include "core/schema/json_reader.h"
#include "core/schema/json_writer.h"
#include "core/schema/validate.h"
#include "lithogen/v1/columns.pb.h"
#include "tests/fuzz/fuzzer.h"

void lithogen::Fuzz(const std::string& bytes) {
  v1::GenerateColumnsRequest request, again;
  const size_t equals = bytes.find('=');
  if (!MergeRequestFile(bytes, request).ok() &&
      !SetField(bytes.substr(0, equals), bytes.substr(equals + 1), request).ok()) {
    return;
  }
  if (!Validate(request).ok()) return;
  Require(MergeJson(ToJson(request), again).ok() && ToJson(again) == ToJson(request));
}
