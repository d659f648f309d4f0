// Keeps from call to call what is slow to find out.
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

enum class Warning { degrees, heights, milliseconds, backwards };

class CallSite {
 public:
  static CallSite& of(FunctionCallInfo fcinfo);

  const PostgisTypes& types();
  // For the argument that holds the lines, which is always at the same `index`. If that is an
  // array, the source reads its elements.
  EwkbSource& source(int index);
  bool is_array(int index);
  // For a geometry in another argument, which mostly stays the same. It lasts until the next call.
  const bytea* ewkb_of_geometry(Datum value);
  ValueMaker& maker(bool geography = false);
  // Of the body that geography in this SRID lies on.
  double sphere_radius(std::int32_t srid);
  double sphere_radius(const Group& group) {
    return group.kind().geography ? sphere_radius(group.kind().srid) : kEarthRadius;
  }
  Units units(std::int32_t srid);
  // True the first time only, so that a query does not warn of the same thing for each row.
  bool take_turn(Warning warning);
  [[nodiscard]] bool has_warned(Warning warning) const {
    return (warnings_given_ & bit_of(warning)) != 0;
  }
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
  std::optional<EwkbSource> geometry_source_;
  varlena* last_geometry_ = nullptr;
  bytea* last_ewkb_ = nullptr;  // of that geometry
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

}  // namespace congestion::pg
