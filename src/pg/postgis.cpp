#include <array>
#include <cmath>
#include <numbers>

#include "geometry/sphere.h"

#include "pg/postgis.h"

namespace congestion::pg {
namespace {

constexpr std::int32_t kWgs84 = 4326;

Oid find_type(const char* name, Oid schema) {
  const Oid type = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name),
                                   ObjectIdGetDatum(schema));
  if (!OidIsValid(type)) {
    elog(ERROR, "type \"%s\" is missing from schema \"%s\"", name, get_namespace_name(schema));
  }
  return type;
}

void find_cast(Oid source, Oid target, FmgrInfo& cast, MemoryContext context) {
  Oid function = InvalidOid;
  if (find_coercion_pathway(target, source, COERCION_EXPLICIT, &function) != COERCION_PATH_FUNC ||
      get_func_nargs(function) != 1) {
    elog(ERROR, "PostGIS's cast from %s to %s is missing", format_type_be(source),
         format_type_be(target));
  }
  fmgr_info_cxt(function, &cast, context);
}

// Whether a query on the table would run. With row_security off, a policy is an error.
bool may_read(Oid schema, const char* name) {
  const Oid table = get_relname_relid(name, schema);
  return OidIsValid(table) &&
         DatumGetBool(DirectFunctionCall2(has_schema_privilege_id, ObjectIdGetDatum(schema),
                                          CStringGetTextDatum("USAGE"))) &&
         pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
         (row_security || check_enable_rls(table, InvalidOid, true) != RLS_ENABLED);
}

}  // namespace

// The field congestion_detail.center was bound to PostGIS's type when the extension was created.
PostgisTypes find_postgis_types(Oid function) {
  const Oid detail = get_typ_typrelid(find_type("congestion_detail", get_func_namespace(function)));
  const Oid geometry = get_atttype(detail, get_attnum(detail, "center"));
  const Oid schema =
      GetSysCacheOid1(TYPEOID, Anum_pg_type_typnamespace, ObjectIdGetDatum(geometry));
  return {geometry, find_type("geography", schema), schema};
}

// PostGIS knows the body, and tells its radius by the length of a degree on its sphere.
double find_sphere_radius(std::int32_t srid, const PostgisTypes& types) {
  // The Earth's ellipsoids and spheres differ by about 0.1%. Venus is 5% smaller.
  constexpr double kSameBody = 0.005;
  if (srid == kWgs84 || srid == 0) return kEarthRadius;

  const std::array<Oid, 2> arguments{types.geography, BOOLOID};
  const Oid length = GetSysCacheOid3(
      PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum("st_length"),
      PointerGetDatum(buildoidvector(arguments.data(), 2)), ObjectIdGetDatum(types.schema));
  if (!OidIsValid(length)) elog(ERROR, "PostGIS's ST_Length for geography is missing");
  Oid input = InvalidOid;
  Oid parameter = InvalidOid;
  getTypeInputInfo(types.geography, &input, &parameter);
  const Datum degree =
      OidInputFunctionCall(input, psprintf("SRID=%d;LINESTRING(0 0,1 0)", srid), parameter, -1);
  const double radius = DatumGetFloat8(OidFunctionCall2(length, degree, BoolGetDatum(false))) *
                        180 / std::numbers::pi;
  if (!(radius > 0 && std::isfinite(radius))) elog(ERROR, "SRID %d has no known radius", srid);
  // That length comes from the C library's trigonometry, whose last digits vary.
  return std::abs(radius / kEarthRadius - 1) < kSameBody ? kEarthRadius
                                                         : static_cast<float>(radius);
}

Units find_units(std::int32_t srid, const PostgisTypes& types) {
  if (srid == kWgs84) return Units::degrees;
  if (srid == 0 || !may_read(types.schema, "spatial_ref_sys")) return Units::unknown;
  const char* query = psprintf(
      "SELECT proj4text OPERATOR(pg_catalog.~) 'proj=(longlat|latlong)' OR "
      "srtext OPERATOR(pg_catalog.~) '^GEOG' "
      "FROM %s.spatial_ref_sys WHERE srid OPERATOR(pg_catalog.=) %d",
      quote_identifier(get_namespace_name(types.schema)), srid);
  if (SPI_connect() != SPI_OK_CONNECT || SPI_execute(query, true, 1) != SPI_OK_SELECT) {
    elog(ERROR, "could not run \"%s\"", query);
  }
  Units units = Units::unknown;
  if (SPI_processed > 0) {
    bool is_null = false;
    const Datum degrees = SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &is_null);
    units = !is_null && DatumGetBool(degrees) ? Units::degrees : Units::lengths;
  }
  SPI_finish();
  return units;
}

EwkbSource::EwkbSource(Oid type, const PostgisTypes& types, MemoryContext context)
    : geography_(type == types.geography), text_(type == TEXTOID) {
  if (text_) find_cast(TEXTOID, types.geometry, from_text_, context);
  find_cast(text_ ? types.geometry : type, BYTEAOID, to_ewkb_, context);
}

// Neither detoasting nor PostGIS's casts can be cancelled, so each is a step of its own.
bytea* EwkbSource::ewkb_of(Datum value) {
  varlena* plain = PG_DETOAST_DATUM(parsed(value));
  CHECK_FOR_INTERRUPTS();
  bytea* ewkb = DatumGetByteaPP(FunctionCall1(&to_ewkb_, PointerGetDatum(plain)));
  if (PointerGetDatum(plain) != value) pfree(plain);
  return ewkb;
}

ValueMaker::ValueMaker(Oid type, MemoryContext context) {
  find_cast(BYTEAOID, type, from_ewkb_, context);
}

}  // namespace congestion::pg
