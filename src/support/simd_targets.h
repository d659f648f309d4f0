// The SIMD targets that vector code is compiled for. This comes before any header of Highway.
#pragma once

// Vectors of unknown size cannot be kept in arrays; NEON serves those processors.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)

// The scalar target too, which the tests compare the others with.
#ifndef HWY_COMPILE_ONLY_STATIC
#define HWY_COMPILE_ALL_ATTAINABLE
#endif

#include <hwy/targets.h>
