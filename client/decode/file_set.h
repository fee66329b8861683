#pragma once

#include <map>
#include <vector>

#include "client/decode/file.h"
#include "core/schema/status.h"

namespace lithogen::decode {

absl::StatusOr<File> OpenOnDisk(const std::filesystem::path& path);

// Files that see only each other, and what `beyond` opens.
std::vector<File> InMemory(std::map<std::filesystem::path, std::string> contents,
                           const File::Opener& beyond = File().open);

// Unpacks archives, and returns the files that are to be read: one mesh, or the tiles of a terrain.
// It leaves out their companions, and a download's notes and thumbnails.
absl::StatusOr<std::vector<File>> ChooseFiles(const std::vector<File>& given, bool is_mask);

}  // namespace lithogen::decode
