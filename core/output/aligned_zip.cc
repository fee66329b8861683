#include "core/output/aligned_zip.h"

#include <zlib.h>

#include <cstdint>
#include <stdexcept>

// The records are those of PKWARE's APPNOTE, section 4.3.
namespace lithogen {
namespace {

constexpr size_t kAlignment = 64;
constexpr size_t kLocalHeaderBytes = 30, kExtraHeaderBytes = 4;
constexpr size_t kRecordRoom = 256;  // For a file's two headers and its padding, but for its name.
constexpr uint16_t kVersion = 10;    // Stored files need no more than 1.0.
constexpr uint16_t kFirstDay = 1 << 5 | 1;  // 1 January 1980.
constexpr uint16_t kPaddingField = 0x1986;  // The id that OpenUSD gives its own padding.

// Little-endian.
void Put(std::string& out, int bytes, uint64_t value) {
  for (int i = 0; i < bytes; ++i) out += static_cast<char>(value >> (8 * i));
}

// The fields that a file's local header and its entry in the directory share.
std::string Description(const OutputFile& file, size_t extra_bytes) {
  std::string out;
  Put(out, 2, kVersion);
  Put(out, 6, 0);  // Flags, method and time of day.
  Put(out, 2, kFirstDay);
  Put(out, 4, crc32_z(0, reinterpret_cast<const Bytef*>(file.bytes.data()), file.bytes.size()));
  Put(out, 4, file.bytes.size());
  Put(out, 4, file.bytes.size());
  Put(out, 2, file.name.size());
  Put(out, 2, extra_bytes);
  return out;
}

}  // namespace

std::string EncodeAlignedZip(std::vector<OutputFile> files) {
  size_t room = 0;
  for (const OutputFile& file : files)
    room += kRecordRoom + 2 * file.name.size() + file.bytes.size();
  if (room > UINT32_MAX) throw std::length_error("a USDZ holds at most 4 GiB; set max_triangles");
  std::string out, directory;
  out.reserve(room);
  for (OutputFile& file : files) {
    const size_t start = out.size();
    const size_t head = start + kLocalHeaderBytes + file.name.size() + kExtraHeaderBytes;
    const size_t padding = (kAlignment - head % kAlignment) % kAlignment;
    std::string extra;
    Put(extra, 2, kPaddingField);
    Put(extra, 2, padding);
    extra.append(padding, '\0');
    const std::string description = Description(file, extra.size());
    out.append("PK\3\4").append(description).append(file.name).append(extra).append(file.bytes);
    std::string().swap(file.bytes);

    directory += "PK\1\2";
    Put(directory, 2, kVersion);
    directory += description;
    directory.append(10, '\0');  // No comment, disk number or attributes.
    Put(directory, 4, start);
    directory += file.name + extra;
  }
  const size_t directory_start = out.size();
  out += directory + "PK\5\6";
  Put(out, 4, 0);  // Disk numbers.
  Put(out, 2, files.size());
  Put(out, 2, files.size());
  Put(out, 4, directory.size());
  Put(out, 4, directory_start);
  Put(out, 2, 0);  // No comment.
  return out;
}

}  // namespace lithogen
