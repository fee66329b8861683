#include "client/decode/file_set.h"

#include <absl/strings/match.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <list>

#include "client/decode/gdal_files.h"
#include "client/decode/mesh_reader.h"

namespace lithogen::decode {
namespace {

using Path = std::filesystem::path;

absl::StatusOr<std::string_view> MapFile(const Path& path) {
  std::error_code error;
  const size_t size = std::filesystem::file_size(path, error);
  if (error) return Invalid("cannot read it: ", error.message());
  const int file = open(path.c_str(), O_RDONLY);
  if (file < 0) return Invalid("cannot read it: ", std::generic_category().message(errno));
  const void* bytes = mmap(nullptr, std::max<size_t>(size, 1), PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_NORESERVE, file, 0);
  close(file);
  if (bytes == MAP_FAILED) throw std::bad_alloc();
  return std::string_view(static_cast<const char*>(bytes), size);
}

// Reads one of GDAL's virtual files, and takes its size from `room`.
absl::StatusOr<std::string> ReadMember(const std::string& path, size_t& room) {
  CPLErrorReset();
  const std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file(VSIFOpenL(path.c_str(), "rb"),
                                                           VSIFCloseL);
  std::string bytes, block(size_t{1} << 20, 0);
  for (size_t count = block.size(); file && count == block.size(); room -= count) {
    count = VSIFReadL(block.data(), 1, block.size(), file.get());
    if (count > room) return Invalid("the archive holds over 2 GiB; unpack what you need of it");
    bytes.append(block, 0, count);
  }
  if (!file || CPLGetLastErrorType() == CE_Failure)
    return Invalid("the archive is truncated, damaged or encrypted: ", CPLGetLastErrorMsg());
  return bytes;
}

// The members of an archive, or else the file itself.
absl::StatusOr<std::vector<File>> Unpack(const File& file, size_t& room) {
  const bool is_tar =
      file.HasExtension({".tar", ".tgz"}) || absl::EndsWithIgnoreCase(file.name(), ".tar.gz");
  const bool is_zip = file.HasExtension({".zip", ".kmz"});
  if (!is_tar && !is_zip && file.extension() != ".gz") return std::vector{file};
  StartGdal();
  const std::string mounted = MountBytes(is_zip ? "archive.zip" : file.name(), file.bytes);
  std::map<Path, std::string> members;
  if (!is_tar && !is_zip) {
    LITHOGEN_ASSIGN_OR_RETURN(members[Path(file.path).replace_extension()],
                              ReadMember("/vsigzip/" + mounted, room));
    return InMemory(std::move(members), file.open);
  }
  const std::string root = absl::StrCat(is_zip ? "/vsizip/" : "/vsitar/", mounted);
  const CPLStringList names(VSIReadDirRecursive(root.c_str()));
  for (int i = 0; i < names.size(); ++i) {
    const Path name = Path(names[i]).relative_path();
    // macOS adds hidden files with the names of the others.
    if (!name.has_filename() || name.filename().string().starts_with('.')) continue;
    LITHOGEN_ASSIGN_OR_RETURN(members[file.path / name],
                              ReadMember(absl::StrCat(root, "/", names[i]), room));
  }
  if (members.empty()) return Invalid("the archive is empty, truncated or damaged");
  return InMemory(std::move(members));
}

// Of several files, those of the highest rank are read. A companion has 0.
int Rank(const File& file, bool is_mask) {
  if (IsMesh(file) || file.extension() == ".binpb") return 6;
  if (file.HasExtension({".tif",  ".tiff", ".asc", ".hgt", ".bil", ".bip", ".bsq",
                         ".flt",  ".img",  ".dem", ".dt0", ".dt1", ".dt2", ".nc",
                         ".gpkg", ".grd",  ".raw", ".r8",  ".r16", ".r32", ".exr"}))
    return 5;
  if (is_mask && file.HasExtension({".geojson", ".kml", ".shp"})) return 4;
  if (file.HasExtension({".xyz", ".csv", ".tsv"}) ||
      (file.HasExtension({".dat", ""}) && file.Sidecar(".hdr")))
    return 3;
  if (file.HasExtension({".png", ".jpg", ".jpeg", ".webp", ".tga", ".bmp"})) return 2;
  return file.extension() == ".txt" ? 1 : 0;
}

}  // namespace

absl::StatusOr<File> OpenOnDisk(const Path& path) {
  LITHOGEN_ASSIGN_OR_RETURN(const std::string_view bytes, MapFile(path));
  return File{path, bytes, [](const Path& other) {
                const absl::StatusOr<std::string_view> found = MapFile(other);
                return found.ok() ? std::optional(*found) : std::nullopt;
              }};
}

std::vector<File> InMemory(std::map<Path, std::string> contents, const File::Opener& beyond) {
  static std::list<std::map<Path, std::string>> kept;
  const auto* held = &kept.emplace_back(std::move(contents));
  const auto open = [held, beyond](const Path& path) {
    const auto found = held->find(path);
    return found != held->end() ? std::optional<std::string_view>(found->second) : beyond(path);
  };
  std::vector<File> files;
  for (const auto& [path, bytes] : *held) files.push_back({path, bytes, open});
  return files;
}

absl::StatusOr<std::vector<File>> ChooseFiles(const std::vector<File>& given, bool is_mask) {
  std::vector<File> files;
  size_t room = size_t{2} << 30;
  for (const File& file : given) {
    if (file.bytes.empty() && given.size() == 1) return Invalid("the file is empty");
    LITHOGEN_ASSIGN_OR_RETURN(const std::vector<File> members, Unpack(file, room));
    files.insert(files.end(), members.begin(), members.end());
  }
  if (files.size() == 1) return files;
  const auto rank = [&](const File& file) { return Rank(file, is_mask); };
  const int best = rank(std::ranges::max(files, {}, rank));
  if (best == 0) return Invalid("none of its ", files.size(), " files is a terrain or a mesh");
  std::erase_if(files, [&](const File& file) { return rank(file) < best; });
  if (files.size() > 1 && (IsMesh(files[0]) || files[0].extension() == ".binpb"))
    return Invalid("it has both ", files[0].name(), " and ", files[1].name(), "; give one");
  return files;
}

}  // namespace lithogen::decode
