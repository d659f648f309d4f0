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

// Runs a look-up in spatial_ref_sys as a foreign key's check would: as the table's owner, without
// row security. So no result depends on the role. After an error, PostgreSQL restores all this.
template <class LookUp>
auto as_owner_of_srids(const PostgisTypes& types, LookUp look_up) {
  const Oid table = get_relname_relid("spatial_ref_sys", types.schema);
  if (!OidIsValid(table)) elog(ERROR, "PostGIS's table spatial_ref_sys is missing");
  Oid caller = InvalidOid;
  int security = 0;
  GetUserIdAndSecContext(&caller, &security);
  SetUserIdAndSecContext(GetSysCacheOid1(RELOID, Anum_pg_class_relowner, ObjectIdGetDatum(table)),
                         security | SECURITY_LOCAL_USERID_CHANGE | SECURITY_RESTRICTED_OPERATION |
                             SECURITY_NOFORCE_RLS);
  // The caller's path could lead the owner to the caller's operators.
  const int settings = NewGUCNestLevel();
  set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION,
                    GUC_ACTION_SAVE, true, 0, false);
  const auto found = look_up();
  AtEOXact_GUC(false, settings);
  SetUserIdAndSecContext(caller, security);
  return found;
}

Units read_units(std::int32_t srid, Oid schema) {
  const char* query = psprintf(
      "SELECT proj4text ~ 'proj=(longlat|latlong)' OR srtext ~ '^GEOG' FROM %s.spatial_ref_sys "
      "WHERE srid = %d",
      quote_identifier(get_namespace_name(schema)), srid);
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
  const double radius = as_owner_of_srids(types, [&] {
    const Datum degree =
        OidInputFunctionCall(input, psprintf("SRID=%d;LINESTRING(0 0,1 0)", srid), parameter, -1);
    return DatumGetFloat8(OidFunctionCall2(length, degree, BoolGetDatum(false))) * 180 /
           std::numbers::pi;
  });
  if (!(radius > 0 && std::isfinite(radius))) elog(ERROR, "SRID %d has no known radius", srid);
  // That length comes from the C library's trigonometry, whose last digits vary.
  return std::abs(radius / kEarthRadius - 1) < kSameBody ? kEarthRadius
                                                         : static_cast<float>(radius);
}

Units find_units(std::int32_t srid, const PostgisTypes& types) {
  if (srid == kWgs84) return Units::degrees;
  if (srid == 0) return Units::unknown;
  return as_owner_of_srids(types, [&] { return read_units(srid, types.schema); });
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
