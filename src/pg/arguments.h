// Reads a function's arguments.
#pragma once

#include <cstdint>
#include <string_view>

#include "congestion/group.h"
#include "congestion/options.h"

#include "pg/call_site.h"

namespace congestion::pg {

// Empty where the argument is NULL or the function has no such argument.
std::string_view text_argument(FunctionCallInfo fcinfo, int index);

// Raises an error for NaN, which is neither above nor below any congestion.
double limit_argument(FunctionCallInfo fcinfo, int index, const char* name);

// How often a row counts, which is 0 for NULL. Raises an error for a count out of range.
std::uint32_t passes_argument(FunctionCallInfo fcinfo, int index);

// Adds `copies` of `value`, of the type that `source(index)` reads, to `group`. If that is null,
// starts one in `context`.
Group* add_value(FunctionCallInfo fcinfo, int index, Datum value, Group* group,
                 std::string_view options_text, Group::Use use, MemoryContext context,
                 std::uint32_t copies = 1);

// A group of all the elements of an array, with their M. Null if there are none but NULL.
Group* array_argument(FunctionCallInfo fcinfo, int index, std::string_view options_text);

// The options of a group.
inline const Options& options_of(FunctionCallInfo fcinfo, const Group& group) {
  return CallSite::of(fcinfo).options(group.options_text(), group.kind().geography);
}

}  // namespace congestion::pg
