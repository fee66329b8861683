#pragma once

#include <string>

#include "core/landscape/scatter.h"

namespace lithogen {

// A header, and the line `prototype,x,y,z,qx,qy,qz,qw,scale` for each instance.
std::string EncodeScatterCsv(const Scatter& scatter, const Context& context);

}  // namespace lithogen
