#pragma once

#include "core/fan/land.h"

namespace lithogen::fan {

// Runs the last floods over the fans, as the paper's independent particles. They come in spells.
// Each spell first chokes the old channel and then cuts its own, so the head is trenched, the lobes
// shift, and what is left aside grows old. It moves sediment only, and sets `land.age`.
void RunWashes(Land& land, const Setting& setting, const Context& context);

}  // namespace lithogen::fan
