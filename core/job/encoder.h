#pragma once

#include <string>
#include <vector>

#include "core/job/file_queue.h"
#include "core/job/lod.h"
#include "core/output/file.h"

namespace lithogen {

// What an encoder writes the file `name` from.
struct EncoderInput {
  const std::string& name;
  const Scene& scene;
  const Lod& lod;
  const Lazy<Scatter>& scatter;  // That of the files.
  const v1::OutputOptions& options;
  const std::vector<std::string>& all_names;  // Every file that the job was asked for.
  const Context& context;
};

// The encoders that the table in output_formats.cc names.
namespace encode {

using Files = std::vector<OutputFile>;

Files Glb(const EncoderInput& in);
Files WebGlb(const EncoderInput& in);
Files Usdz(const EncoderInput& in);
Files Obj(const EncoderInput& in);
Files Ply(const EncoderInput& in);
Files Stl(const EncoderInput& in);
Files Points(const EncoderInput& in);
Files Collision(const EncoderInput& in);
Files Pieces(const EncoderInput& in);
Files Surroundings(const EncoderInput& in);
Files ScatterCsv(const EncoderInput& in);
Files ScatterGlb(const EncoderInput& in);
Files ScatterUsdz(const EncoderInput& in);
Files Materials(const EncoderInput& in);
Files Masks(const EncoderInput& in);
Files Vdb(const EncoderInput& in);
Files Preview(const EncoderInput& in);
Files Raster(const EncoderInput& in);
Files Picture(const EncoderInput& in);
Files GeoJson(const EncoderInput& in);
Files Svg(const EncoderInput& in);
Files Document(const EncoderInput& in);

}  // namespace encode

// Sets each file's checksum and size.
void Seal(std::vector<OutputFile>& files, const Context& context);

// Encodes each of the files `names`, with their companions, in parallel. They become the groups of
// `queue` from `first_group` on. It skips those that are built.
void EncodeOutputs(const Scene& scene, const Lod& lod, const std::vector<std::string>& names,
                   const v1::OutputOptions& options, size_t first_group, FileQueue& queue,
                   const Context& context);

}  // namespace lithogen
