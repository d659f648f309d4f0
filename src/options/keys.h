// The keys that mean the same to several features.
#pragma once

#include <string_view>

#include "options/reader.h"

namespace congestion::option {

template <class Options>
inline constexpr Key<Options> kToleranceKey{
    "tolerance", "a number from 1e-6 to 10", [](std::string_view value, Options& options) {
      return read_number(value, 1e-6, 10.0, options.tolerance);
    }};

template <class Options>
inline constexpr Key<Options> kDimsKey{
    "dims", "2 or 3",
    [](std::string_view value, Options& options) { return read_whole(value, 2, 3, options.dims); }};

template <class Options>
inline constexpr Key<Options> kEffortKey{
    "effort", "a number above 0, up to 1e6", [](std::string_view value, Options& options) {
      return read_number(value, kSmallest, 1e6, options.effort);
    }};

template <class Options>
inline constexpr Key<Options> kNonfiniteKey{
    "nonfinite", "error or skip", [](std::string_view value, Options& options) {
      return read_word(value, "error", false, options.skip_nonfinite) ||
             read_word(value, "skip", true, options.skip_nonfinite);
    }};

}  // namespace congestion::option
