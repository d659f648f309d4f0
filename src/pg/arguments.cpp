#include <cmath>

#include "pg/arguments.h"
#include "pg/boundary.h"

namespace congestion::pg {

std::string_view text_argument(FunctionCallInfo fcinfo, int index) {
  if (index >= PG_NARGS() || PG_ARGISNULL(index)) return {};
  const Bytes bytes = bytes_of(PG_GETARG_TEXT_PP(index));
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

double limit_argument(FunctionCallInfo fcinfo, int index, const char* name) {
  const double limit = PG_GETARG_FLOAT8(index);
  if (std::isnan(limit)) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE, psprintf("argument \"%s\" must not be NaN", name),
           "Pass a congestion. That of a straight line is at least 2."});
  }
  return limit;
}

std::uint32_t passes_argument(FunctionCallInfo fcinfo, int index) {
  const std::int64_t passes = PG_ARGISNULL(index) ? 0 : PG_GETARG_INT64(index);
  if (passes < 0) {
    raise({ERRCODE_INVALID_PARAMETER_VALUE, "argument \"passes\" must not be negative",
           "Pass how often the row is travelled. A row with 0 or NULL is skipped."});
  }
  if (passes > kMaxCopies) {
    raise({ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
           psprintf("argument \"passes\" must be at most %u", kMaxCopies),
           "Divide all counts by one number, and multiply the congestion by it."});
  }
  return static_cast<std::uint32_t>(passes);
}

Group* add_value(FunctionCallInfo fcinfo, int index, Datum value, Group* group,
                 std::string_view options_text, Group::Use use, MemoryContext context,
                 std::uint32_t copies) {
  CallSite& site = CallSite::of(fcinfo);
  EwkbSource& source = site.source(index);
  const Options* options = group ? nullptr : &site.options(options_text, source.geography());
  const bool is_array = site.is_array(index);
  bytea* ewkb = source.ewkb_of(value);
  Group* grown = guarded([&](Tracker& tracker) {
    ContextArena arena(context);
    Group* target = group;
    if (target == nullptr) {
      const EwkbHeader header = read_ewkb_header(bytes_of(ewkb));
      // A later element of an array may have M where this one has none.
      const bool lacks_m = use == Group::Use::value_with_m && !header.has_m && !is_array;
      target = Group::without_rows(header.srid, options_text, *options, source.geography(),
                                   lacks_m ? Group::Use::value : use, arena);
    }
    target->add_row(bytes_of(ewkb), options_text, arena, tracker, copies);
    return target;
  });
  pfree(ewkb);
  return grown;
}

Group* array_argument(FunctionCallInfo fcinfo, int index, std::string_view options_text) {
  CallSite& site = CallSite::of(fcinfo);
  site.options(options_text, site.source(index).geography());  // also refused for an empty array
  ArrayIterator elements = array_create_iterator(PG_GETARG_ARRAYTYPE_P(index), 0, nullptr);
  MemoryContext scratch =
      AllocSetContextCreate(CurrentMemoryContext, "congestion element", ALLOCSET_DEFAULT_SIZES);
  MemoryContext caller = MemoryContextSwitchTo(scratch);
  Group* group = nullptr;
  Datum element = 0;
  for (bool is_null = false; array_iterate(elements, &element, &is_null);) {
    CHECK_FOR_INTERRUPTS();
    if (is_null) continue;
    group =
        add_value(fcinfo, index, element, group, options_text, Group::Use::value_with_m, caller);
    MemoryContextReset(scratch);
  }
  MemoryContextSwitchTo(caller);
  MemoryContextDelete(scratch);
  return group;
}

}  // namespace congestion::pg
