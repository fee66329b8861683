#pragma once

#include "core/material/material_set.h"

// What comes to cover any rock.
namespace lithogen {

// Cushions of shoots, which brown where they are old.
Material Moss(uint32_t seed);

// Wind-blown silt, with a little grit.
Material Dust(uint32_t seed);

}  // namespace lithogen
