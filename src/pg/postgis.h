// PostGIS's values, reached through its casts, in any schema and under any search_path.
#pragma once

#include <cstddef>
#include <cstdint>

#include "ewkb/cursor.h"

#include "pg/postgres_api.h"

namespace congestion::pg {

struct PostgisTypes {
  Oid geometry;
  Oid geography;
  Oid schema;
};

// `function` is any function of this extension.
PostgisTypes find_postgis_types(Oid function);

// Turns values of geometry, geography or text into EWKB. Text is read as geometry.
class EwkbSource {
 public:
  // Keeps what it looks up in `context`.
  EwkbSource(Oid type, const PostgisTypes& types, MemoryContext context);

  // The geometry that text stands for, or else `value` itself.
  Datum parsed(Datum value) { return text_ ? FunctionCall1(&from_text_, value) : value; }
  // A new value in the current memory context.
  bytea* ewkb_of(Datum value);
  [[nodiscard]] bool geography() const { return geography_; }

 private:
  bool geography_;
  bool text_;
  FmgrInfo from_text_{};
  FmgrInfo to_ewkb_{};
};

// The mean radius in metres of the body that a geography's SRID is on. Every datum of the Earth
// gets kEarthRadius.
double find_sphere_radius(std::int32_t srid, const PostgisTypes& types);

enum class Units : std::uint8_t { unknown, degrees, lengths };

// Of coordinates in this SRID. They are unknown where spatial_ref_sys lacks it.
Units find_units(std::int32_t srid, const PostgisTypes& types);

// Turns EWKB into values of geometry or geography.
class ValueMaker {
 public:
  ValueMaker(Oid type, MemoryContext context);

  Datum value_of(bytea* ewkb) { return FunctionCall1(&from_ewkb_, PointerGetDatum(ewkb)); }

 private:
  FmgrInfo from_ewkb_{};
};

// `value` is detoasted, but may have a short header.
inline Bytes bytes_of(const varlena* value) {
  return {reinterpret_cast<const std::byte*>(VARDATA_ANY(value)), VARSIZE_ANY_EXHDR(value)};
}

}  // namespace congestion::pg
