// Reads a function's arguments, and keeps from call to call what is slow to find out.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "congestion/group.h"
#include "congestion/options.h"

#include "pg/boundary.h"
#include "pg/postgis.h"

namespace congestion::pg {

// Empty where the argument is NULL or the function has no such argument.
std::string_view text_argument(FunctionCallInfo fcinfo, int index);

// Raises an error for NaN, which is neither above nor below any congestion.
double limit_argument(FunctionCallInfo fcinfo, int index, const char* name);

enum class Warning { degrees, heights, milliseconds, backwards };

class CallSite {
 public:
  static CallSite& of(FunctionCallInfo fcinfo);

  const PostgisTypes& types();
  // For the argument that holds the lines, which is always at the same `index`. If that is an
  // array, the source reads its elements.
  EwkbSource& source(int index);
  bool is_array(int index);
  ValueMaker& maker(bool geography = false);
  // Of the body that geography in this SRID lies on.
  double sphere_radius(std::int32_t srid);
  double sphere_radius(const Group& group) {
    return group.kind().geography ? sphere_radius(group.kind().srid) : kEarthRadius;
  }
  Units units(std::int32_t srid);
  // True the first time only, so that a query does not warn of the same thing for each row.
  bool take_turn(Warning warning);
  // Comes before measuring a group: warns of suspect lengths, and returns its sphere's radius.
  double settle_units(const Group& group);
  // Warns, once, of a `length` that can hardly be meant as degrees, where the group is in those.
  void warn_if_metres(const Group& group, double length);
  // For geometry that is measured with its Z: warns, once, if that is added to degrees.
  void warn_if_heights(std::int32_t srid);
  // The row type that the function returns.
  TupleDesc result_type(FunctionCallInfo fcinfo);
  // Chooses the options that are known from now on.
  void use_options_for(OptionsFor use) { options_for_ = use; }
  // Raises an error for bad options.
  const Options& options(std::string_view text, bool geography);

 private:
  explicit CallSite(const FmgrInfo& function)
      : function_(function.fn_oid), context_(function.fn_mcxt) {}

  static unsigned bit_of(Warning warning) { return 1U << static_cast<unsigned>(warning); }

  Oid function_;
  MemoryContext context_;
  std::optional<PostgisTypes> types_;
  std::optional<EwkbSource> source_;
  bool is_array_ = false;
  std::array<std::optional<ValueMaker>, 2> makers_;
  TupleDesc result_type_ = nullptr;
  std::int32_t sphere_srid_ = 0;
  double sphere_radius_ = kEarthRadius;  // of that SRID
  std::int32_t units_srid_ = 0;
  Units units_ = Units::unknown;  // of that SRID
  unsigned warnings_given_ = 0;
  OptionsFor options_for_ = OptionsFor::congestion;

  struct ParsedOptions {
    Options options;
    bool geography;
    std::size_t size;
    std::array<char, kMaxOptionsBytes> text;
  };
  std::optional<ParsedOptions> parsed_;
};

// Adds `value`, of the type that `source(index)` reads, to `group`. If that is null, starts one in
// `context`.
Group* add_value(FunctionCallInfo fcinfo, int index, Datum value, Group* group,
                 std::string_view options_text, Group::Use use, MemoryContext context);

// A group of all the elements of an array, with their M. Null if there are none but NULL.
Group* array_argument(FunctionCallInfo fcinfo, int index, std::string_view options_text);

// The options of a group.
inline const Options& options_of(FunctionCallInfo fcinfo, const Group& group) {
  return CallSite::of(fcinfo).options(group.options_text(), group.kind().geography);
}

// Returns body(Lines, Tracker&) for the group's lines, or raises what it threw.
template <class Body>
auto with_lines(FunctionCallInfo fcinfo, const Group& group, Body body) {
  const double sphere_radius = CallSite::of(fcinfo).settle_units(group);
  return guarded([&](Tracker& tracker) {
    return body(GroupLines(group, tracker).lines(sphere_radius), tracker);
  });
}

}  // namespace congestion::pg
