#pragma once

#include <gdal_priv.h>
#include <ogr_spatialref.h>
#include <sys/resource.h>

#include "client/decode/file.h"
#include "core/schema/status.h"

namespace lithogen::decode {

// Registers the formats that refer to no other file or address, and opens PROJ's database. Only the
// first call acts.
void StartGdal();

// Gives GDAL the bytes, which must stay valid, as an in-memory file in a new folder. Returns its
// path.
std::string MountBytes(const std::string& name, std::string_view bytes);

// The same for a file and its sidecars. Text is normalized first, as GDAL reads only plain bytes.
absl::StatusOr<std::string> MountWithSidecars(const File& file, bool is_text);

// With x to the east, whatever its authority says. It is empty for an empty `wkt`.
OGRSpatialReference CrsOf(const std::string& wkt);
std::string ToWkt(const OGRSpatialReference& crs);

// While this object exists, the process cannot open any file or socket, whatever an untrusted file
// refers to. It works by setting RLIMIT_NOFILE to 0.
class ScopedFileSandbox {
 public:
  ScopedFileSandbox() {
    getrlimit(RLIMIT_NOFILE, &before_);
#ifndef __SANITIZE_ADDRESS__  // The sanitizers open pipes of their own.
    const rlimit none = {0, before_.rlim_max};
    setrlimit(RLIMIT_NOFILE, &none);
#endif
  }
  ~ScopedFileSandbox() { setrlimit(RLIMIT_NOFILE, &before_); }

 private:
  rlimit before_ = {};
};

}  // namespace lithogen::decode
