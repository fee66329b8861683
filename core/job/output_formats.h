#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/output/file.h"

namespace lithogen {

class Context;
struct AssetFiles;
struct EncoderInput;
struct Scene;
namespace v1 {
class OutputOptions;
}

// All that the job, the catalog and the gateway know of one output file.
struct OutputFormat {
  enum class Source {
    kMesh,       // The scene's mesh. Every phenomenon offers these.
    kSampled,    // A mesh of its own, from the scene's model. Every phenomenon offers these too,
    kVolume,     // and its SDF.
    kPieces,     // From here on, only the phenomena that list the name in `own_outputs`.
    kLandscape,  // What lies around the rock.
    kModel,      // The model, which `build` samples in its own way.
    kMap,        // A raster, an image, a drawing or a document.
    kCompanion,  // It comes with other files, and cannot be asked for.
  };
  using Encoder = std::vector<OutputFile> (*)(const EncoderInput&);

  std::string name;
  std::string media_type;
  std::string description;
  Source source;
  // The encoder's peak memory, for each voxel of the surface or each sample of a raster.
  double bytes_per_sample;
  Encoder encode;          // It returns the file, and then any companions.
  bool has_lods = false;   // `lods` adds coarser copies.
  bool has_tiles = false;  // `tile_size` cuts it up.
  // It replaces `encode` for a kModel, makes its own LODs, and runs on the job's thread.
  AssetFiles (*build)(const Scene&, const v1::OutputOptions&, Context&) = nullptr;
};

std::span<const OutputFormat> OutputFormats();

// Throws std::logic_error if the table has no such file.
const OutputFormat& FormatOf(const std::string& name);

// The media type of any file that a job writes, LODs, tiles and texture maps included. It goes by
// the extension, and is empty for an unknown one.
std::string OutputMediaType(const std::string& name);

inline bool NeedsMesh(const std::string& name) {
  return FormatOf(name).source == OutputFormat::Source::kMesh;
}
inline bool NeedsSurface(const std::string& name) {
  return NeedsMesh(name) || FormatOf(name).source == OutputFormat::Source::kSampled;
}
inline bool HasLods(const std::string& name) { return FormatOf(name).has_lods; }
inline bool IsBuilt(const std::string& name) { return FormatOf(name).build != nullptr; }
inline bool HasTiles(const std::string& name) { return FormatOf(name).has_tiles; }

}  // namespace lithogen
