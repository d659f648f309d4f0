#include "tangles/options.h"

#include <algorithm>
#include <array>
#include <cstddef>

#include "options/keys.h"

namespace congestion {
namespace {

using namespace option;

bool read_kinds(std::string_view text, unsigned& kinds) {
  if (read_word(text, "all", TangleSettings().kinds, kinds)) return true;
  kinds = 0;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view word = text.substr(start, text.find('+', start) - start);
    const auto* name = std::find_if(kTangleKindNames.begin(), kTangleKindNames.end(),
                                    [&](std::string_view known) { return is_word(word, known); });
    if (name == kTangleKindNames.end()) return false;
    kinds |= 1U << (name - kTangleKindNames.begin());
    start += word.size() + 1;
  }
  return true;
}

bool read_limit(std::string_view text, double& limit) {
  return read_word(text, "none", kInfinity, limit) ||
         read_number(text, kSmallest, kInfinity, limit);
}

constexpr std::array<Key<TangleOptions>, 9> kKeys{{
    {"min_radius", "a finite number above 0",
     [](std::string_view value, TangleOptions& options) {
       return read_number(value, kSmallest, kLargest, options.min_radius);
     }},
    {"max_radius", "a number above 0, or none",
     [](std::string_view value, TangleOptions& options) {
       return read_limit(value, options.max_radius);
     }},
    {"min_duration", "a number of seconds above 0, or none",
     [](std::string_view value, TangleOptions& options) {
       return read_limit(value, options.min_duration);
     }},
    {"max_speed", "a number above 0, or none",
     [](std::string_view value, TangleOptions& options) {
       return read_limit(value, options.max_speed);
     }},
    {"kinds", "all, or some of stop, jump, replay, loop and gap joined by +",
     [](std::string_view value, TangleOptions& options) {
       return read_kinds(value, options.kinds);
     }},
    kNonfiniteKey<TangleOptions>,
    {"smooth", "on or off",
     [](std::string_view value, TangleOptions& options) {
       return read_word(value, "on", true, options.smooths) ||
              read_word(value, "off", false, options.smooths);
     }},
    {"jumps", "likely or impossible",
     [](std::string_view value, TangleOptions& options) {
       return read_word(value, "likely", true, options.drops_likely_jumps) ||
              read_word(value, "impossible", false, options.drops_likely_jumps);
     }},
    {"max_gap", "a number of seconds above 0, auto or none",
     [](std::string_view value, TangleOptions& options) {
       return read_word(value, "auto", kAutomaticGap, options.max_gap) ||
              read_limit(value, options.max_gap);
     }},
}};

}  // namespace

TangleOptions parse_tangle_options(std::string_view text, double default_max_gap) {
  const TangleSettings defaults;
  TangleOptions options;
  options.max_gap = default_max_gap;
  options.min_radius = options.max_radius = 0;  // which no text gives
  read<TangleOptions>(text, kKeys, options);
  options.has_both_radii = options.min_radius > 0 && options.max_radius > 0;
  // A default gives way to the radius that was chosen.
  if (options.max_radius == 0) {
    options.max_radius = std::max(defaults.max_radius, options.min_radius);
  }
  if (options.min_radius == 0) {
    options.min_radius = std::min(defaults.min_radius, options.max_radius);
  }
  if (options.min_radius > options.max_radius) {
    refuse(R"(option "min_radius" must not be above "max_radius")",
           "The first is the receiver's noise, and the second the largest stop.");
  }
  if (options.max_speed < kInfinity && options.min_duration == kInfinity) {
    refuse(R"(option "max_speed" needs time, but min_duration=none says that M is not time)",
           "Leave out one of the two.");
  }
  return options;
}

}  // namespace congestion
