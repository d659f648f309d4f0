#include <algorithm>
#include <cmath>
#include <new>
#include <type_traits>
#include <utility>

#include "pg/boundary.h"
#include "pg/call_site.h"

namespace congestion::pg {

static_assert(std::is_trivially_destructible_v<CallSite>);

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

CallSite& CallSite::of(FunctionCallInfo fcinfo) {
  FmgrInfo& function = *fcinfo->flinfo;
  if (function.fn_extra == nullptr) {
    function.fn_extra =
        new (MemoryContextAlloc(function.fn_mcxt, sizeof(CallSite))) CallSite(function);
  }
  return *static_cast<CallSite*>(function.fn_extra);
}

const PostgisTypes& CallSite::types() {
  if (!types_) types_ = find_postgis_types(function_);
  return *types_;
}

EwkbSource& CallSite::source(int index) {
  if (!source_) {
    Oid* argument_types = nullptr;
    int argument_count = 0;
    get_func_signature(function_, &argument_types, &argument_count);
    const Oid element = get_element_type(argument_types[index]);
    is_array_ = OidIsValid(element);
    source_ = EwkbSource(is_array_ ? element : argument_types[index], types(), context_);
  }
  return *source_;
}

bool CallSite::is_array(int index) {
  source(index);
  return is_array_;
}

ValueMaker& CallSite::maker(bool geography) {
  std::optional<ValueMaker>& maker = makers_[geography ? 1 : 0];
  if (!maker) maker = ValueMaker(geography ? types().geography : types().geometry, context_);
  return *maker;
}

double CallSite::sphere_radius(std::int32_t srid) {
  if (srid != sphere_srid_) sphere_radius_ = find_sphere_radius(srid, types());
  sphere_srid_ = srid;
  return sphere_radius_;
}

Units CallSite::units(std::int32_t srid) {
  if (srid != units_srid_) units_ = find_units(srid, types());
  units_srid_ = srid;
  return units_;
}

bool CallSite::take_turn(Warning warning) {
  const unsigned bit = bit_of(warning);
  return (std::exchange(warnings_given_, warnings_given_ | bit) & bit) == 0;
}

double CallSite::settle_units(const Group& group) {
  const Options& given = options(group.options_text(), group.kind().geography);
  warn_if_metres(group,
                 std::max({given.min_radius, given.max_radius < kInfinity ? given.max_radius : 0,
                           given.spacing}));
  if (given.dims == 3) warn_if_heights(group.kind().srid);
  return sphere_radius(group);
}

void CallSite::warn_if_heights(std::int32_t srid) {
  if (units(srid) != Units::degrees || !take_turn(Warning::heights)) return;
  ereport(WARNING, errmsg("geometry in SRID %d is in degrees, but dims=3 adds Z to them", srid),
          errhint("Project it with ST_Transform, so that X, Y and Z have one unit."));
}

void CallSite::warn_if_metres(const Group& group, double length) {
  // Ten degrees are over 1,000 km. From one degree, a length is suspect if it dwarfs the lines.
  constexpr double kNeverDegrees = 10;
  constexpr double kDwarfing = 10;
  if (group.kind().geography || (warnings_given_ & bit_of(Warning::degrees)) != 0) return;
  if (length < 1 || units(group.kind().srid) != Units::degrees) return;
  if (length < kNeverDegrees) {
    const double extent = guarded([&](Tracker& tracker) { return group.extent(tracker); });
    if (extent == 0 || length < kDwarfing * extent) return;
  }
  warnings_given_ |= bit_of(Warning::degrees);
  ereport(WARNING,
          errmsg("geometry in SRID %d is in degrees, so the length %g is %g degrees",
                 group.kind().srid, length, length),
          errhint("For metres, cast it to geography or project it with ST_Transform."));
}

TupleDesc CallSite::result_type(FunctionCallInfo fcinfo) {
  if (result_type_ == nullptr) {
    MemoryContext caller = MemoryContextSwitchTo(context_);
    TupleDesc type = nullptr;
    if (get_call_result_type(fcinfo, nullptr, &type) != TYPEFUNC_COMPOSITE) {
      elog(ERROR, "return type must be a row type");
    }
    result_type_ = BlessTupleDesc(type);
    MemoryContextSwitchTo(caller);
  }
  return result_type_;
}

const Options& CallSite::options(std::string_view text, bool geography) {
  if (!parsed_ || geography != parsed_->geography ||
      text != std::string_view(parsed_->text.data(), parsed_->size)) {
    const Options options =
        guarded([&](Tracker&) { return parse_options(text, geography, options_for_); });
    parsed_ = {options, geography, text.size(), {}};
    std::ranges::copy(text, parsed_->text.begin());
  }
  return parsed_->options;
}

Group* add_value(FunctionCallInfo fcinfo, int index, Datum value, Group* group,
                 std::string_view options_text, Group::Use use, MemoryContext context) {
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
    target->add_row(bytes_of(ewkb), options_text, arena, tracker);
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
