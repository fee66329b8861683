#include "client/decode/exr_reader.h"

#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfInputFile.h>
#include <ImfStdIO.h>

#include "client/decode/image_reader.h"
#include "core/schema/input.h"
#include "core/schema/status.h"

namespace lithogen::decode {

absl::StatusOr<Raster> ReadExr(const File& file, const Options& options) try {
  Imf::StdISStream stream;
  stream.str(std::string(file.bytes));
  Imf::InputFile image(stream);
  const Imath::Box2i window = image.header().dataWindow();
  const int64_t columns = int64_t{window.max.x} - window.min.x + 1,
                rows = int64_t{window.max.y} - window.min.y + 1;
  LITHOGEN_RETURN_IF_ERROR(CheckTerrainSize(columns, rows));
  std::string chosen;
  const Imf::ChannelList& channels = image.header().channels();
  for (auto channel = channels.begin(); channel != channels.end(); ++channel) {
    const std::string name = channel.name();
    if (name == "Y" || name == "R" || chosen.empty() || chosen == "A") chosen = name;
  }
  if (ChannelOf(options)) chosen = absl::AsciiStrToUpper(options.channel().substr(0, 1));
  if (channels.findChannel(chosen) == nullptr)
    return Invalid("it has no ", options.channel(), " channel");
  Raster raster;
  raster.columns = static_cast<int>(columns);
  raster.rows = static_cast<int>(rows);
  raster.values.resize(columns * rows);
  Imf::FrameBuffer frame;
  frame.insert(chosen, Imf::Slice::Make(Imf::FLOAT, raster.values.data(), window));
  image.setFrameBuffer(frame);
  image.readPixels(window.min.y, window.max.y);
  GuessFloatUnits(options, raster);
  return raster;
} catch (const std::exception& error) {
  return Invalid("the file is truncated or damaged: ", error.what());
}

}  // namespace lithogen::decode
