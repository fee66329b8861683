#pragma once

#include "core/base/random.h"

namespace lithogen::columns {

// The crack that made one face of a column. It advanced in steps of uneven length, as the cooling
// front did. Each step left a band, or stria, that leans to correct the error of the last.
class CrackAdvance {
 public:
  // `step` is the mean, in metres. Each face of a `column` has its own steps.
  CrackAdvance(float step, const Random& column, Vec3 axis, Vec3 face_normal);

  // How far the face strays from its mean plane at this distance from the cooling surface, from -1
  // to 1.
  float OffsetAt(float depth) const;

 private:
  float step_;
  Random random_;
};

}  // namespace lithogen::columns
