// Properties of random drawings. RapidCheck is slow to compile, so only property.cpp includes it.
#pragma once

#include <functional>

#include "common/drawing.h"
#include "common/generators.h"

namespace congestion::test {

// Runs `property`, which uses GoogleTest's assertions, on `count` drawings that have some length,
// and shrinks the first that fails. RC_PARAMS="seed=7 max_success=10000" gives other cases, and a
// hundred times as many.
void for_all(int count, Generator generator, const Mode& mode,
             const std::function<void(const Drawing&, Dice&)>& property);

}  // namespace congestion::test
