#include <algorithm>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "pg/boundary.h"
#include "pg/call_site.h"

namespace congestion::pg {
namespace {

varlena* copy_into(MemoryContext context, const varlena* value) {
  void* copy = MemoryContextAlloc(context, VARSIZE_ANY(value));
  return static_cast<varlena*>(std::memcpy(copy, value, VARSIZE_ANY(value)));
}

}  // namespace

static_assert(std::is_trivially_destructible_v<CallSite>);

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

const bytea* CallSite::ewkb_of_geometry(Datum value) {
  const varlena* geometry = PG_DETOAST_DATUM_PACKED(value);
  if (last_geometry_ != nullptr &&
      std::ranges::equal(bytes_of(geometry), bytes_of(last_geometry_))) {
    return last_ewkb_;
  }
  if (!geometry_source_) geometry_source_ = EwkbSource(types().geometry, types(), context_);
  const bytea* ewkb = geometry_source_->ewkb_of(PointerGetDatum(geometry));
  if (last_geometry_ != nullptr) {
    pfree(std::exchange(last_geometry_, nullptr));
    pfree(last_ewkb_);
  }
  last_ewkb_ = copy_into(context_, ewkb);
  last_geometry_ = copy_into(context_, geometry);
  return last_ewkb_;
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
  if (has_warned(warning)) return false;
  warnings_given_ |= bit_of(warning);
  return true;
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

}  // namespace congestion::pg
