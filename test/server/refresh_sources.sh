#!/usr/bin/env bash
# What congestion_refresh reads and writes: any relation, name and type of id, as the caller may.
source "$(dirname "$0")/../tap.sh"
use_cluster -c search_path= -c jit=off

# Each track goes 900 m on each of two days.
sql <<'END'
CREATE SCHEMA "Post GIS";
CREATE EXTENSION postgis SCHEMA "Post GIS";
CREATE SCHEMA "o'urs";
CREATE EXTENSION congestion SCHEMA "o'urs";
CREATE SCHEMA extra;
CREATE EXTENSION ltree SCHEMA extra;
CREATE EXTENSION postgres_fdw SCHEMA extra;
CREATE SCHEMA s;
CREATE TABLE s.fixes AS
SELECT track, timestamptz '2025-01-01 12:00Z' + day * interval '24 h' + i * interval '10 s' AS at,
       "Post GIS".ST_Point(5e5 + 100 * i, 5e6 + 1000 * day, 32631) AS point
FROM generate_series(1, 2) track, generate_series(0, 1) day, generate_series(0, 9) i;
END
call="CALL \"o'urs\".congestion_refresh"
totals() { echo "SELECT count(DISTINCT track), count(*), round(sum(length) / 100), count(problem) FROM $1"; }
# run SOURCE [SETUP]: twice, the second time from the second day.
run() {
  sql <<END
${2-};
$call('$1', 'track', 'at', 'point', 's.daily');
$call('$1', 'track', 'at', 'point', 's.daily', since => '2025-01-02Z');
$(totals s.daily);
DROP TABLE s.daily;
END
}
whole='2|4|36|0'

is 'a table' "$(run s.fixes)" $whole
is 'a partitioned table' "$(run s.parts "
  CREATE TABLE s.parts (LIKE s.fixes) PARTITION BY RANGE (at);
  CREATE TABLE s.early PARTITION OF s.parts FOR VALUES FROM (MINVALUE) TO ('2025-01-02 12:00:30Z');
  CREATE TABLE s.late PARTITION OF s.parts DEFAULT; INSERT INTO s.parts TABLE s.fixes")" $whole
is 'a foreign table' "$(run s.far "
  CREATE SERVER here FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$PGHOST', port '$PGPORT', dbname '$PGDATABASE');
  CREATE USER MAPPING FOR CURRENT_USER SERVER here OPTIONS (user '$PGUSER');
  CREATE FOREIGN TABLE s.far (track int, at timestamptz, point \"Post GIS\".geometry) SERVER here OPTIONS (table_name 'fixes')")" $whole
is 'an empty one' "$(run s.none 'CREATE TABLE s.none (LIKE s.fixes)')" '0|0||0'
is 'a column that is declared as longitude and latitude' "$(run s.degrees "
  CREATE VIEW s.degrees AS SELECT track, at, \"Post GIS\".ST_Transform(point, 4326)::\"Post GIS\".geometry(Point, 4326) AS point FROM s.fixes")" $whole

sql "CREATE TYPE s.pair AS (a int, b text); CREATE TYPE s.name AS ENUM ('1', '2'); CREATE DOMAIN s.id AS int CHECK (VALUE > 0)"
for id in 'track::text COLLATE "C"' 'track::varchar(9)' 'md5(track::text)::uuid' 'track::numeric' 'ARRAY[track]' 'track::s.id' \
  'ROW(track, NULL)::s.pair' 'track::text::s.name' 'track::text::extra.ltree' 'to_json(track)' 'point(track, 0)'; do
  is "an id of $id" "$(run pg_temp.ids "CREATE TEMP VIEW ids AS SELECT $id AS track, at, point FROM s.fixes")" $whole
done

is 'odd names stay names' "$(
  sql <<END
CREATE VIEW s."a""; DROP {source} %s" AS SELECT track AS "day", at AS "A ' {at}", point AS "\$1" FROM s.fixes;
$call('s."a""; DROP {source} %s"', 'day', 'A '' {at}', '\$1', '"o''urs"."select {target}."');
$(totals "\"o'urs\".\"select {target}.\"");
END
)" $whole
is "a user's path serves the user's functions, and hides nothing of ours" "$(run s.trap "
  CREATE SCHEMA trap; SET search_path = trap, pg_catalog, s;
  CREATE FUNCTION trap.size() RETURNS bigint LANGUAGE sql AS 'SELECT count(*) FROM fixes';
  CREATE VIEW s.trap AS SELECT * FROM s.fixes WHERE size() > 0;
  CREATE TYPE trap.date AS (); CREATE TYPE trap.text AS (); CREATE TABLE trap.days ();
  CREATE FUNCTION trap.md5(pg_catalog.text) RETURNS int RETURN 1 / 0 * random();
  CREATE FUNCTION trap.unnest(int[]) RETURNS int RETURN 7")" $whole

sql <<'END'
CREATE ROLE clerk;
GRANT USAGE ON SCHEMA "Post GIS", "o'urs" TO clerk;
GRANT ALL ON SCHEMA s TO clerk;
END
# refused NAME REGEX ARGUMENTS [SETUP]
refused() { fails "$1" "ERROR: +$2" sql "${4-}; $call($3)"; }
columns="'s.fixes', 'track', 'at', 'point'"
refused 'a role needs SELECT' 42501 "$columns, 's.daily'" 'SET ROLE clerk'
sql 'GRANT SELECT ON s.fixes TO clerk; ALTER TABLE s.fixes ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON s.fixes USING (track = 1)'
is 'and sees only its own rows' "$(run s.fixes 'SET ROLE clerk')" '1|2|18|0'
sql "$call($columns, 's.kept'); CREATE TABLE s.alike (LIKE s.kept); CREATE VIEW s.shown AS TABLE s.kept"
refused "and no right to another's target" 42501 "$columns, 's.kept'" 'SET ROLE clerk'

for target in s.fixes s.alike s.shown; do refused "$target is no target" '42P07: .*HINT' "$columns, '$target'"; done
refused 'a target has a name' '42602: .*HINT' "$columns, 's.daily; DROP TABLE s.fixes'"
refused 'and a schema' 3F000 "$columns, 'daily'"
refused 'and one type of id' '42804: .*HINT' "'s.fixes', 'at', 'at', 'point', 's.kept'"
refused 'a missing column' '42703: .*HINT' "'s.fixes', 'van', 'at', 'point', 's.daily'"
refused 'a time of another type' '42804: .*HINT' "'s.fixes', 'track', 'track', 'point', 's.daily'"
refused 'a point of another type' '42804: .*HINT' "'s.fixes', 'track', 'at', 'at', 's.daily'"
refused 'a bad option' '22023: .*HINT' "$columns, 's.daily', 'smooth=on'"
refused 'a bad option for tangles' '22023: .*HINT' "$columns, 's.daily', tangle_options => 'shape=disk'"
refused 'an unknown zone' 22023 "$columns, 's.daily', time_zone => 'Nowhere'"
refused 'a NULL' '22004: .*HINT' "$columns, NULL"
refused 'a transaction block' '2D000: .*HINT: .*commit_each_day' "$columns, 's.daily'" BEGIN
is 'but for commit_each_day => false, which a ROLLBACK undoes' "$(sql "
  BEGIN; $call($columns, 's.daily', NULL, NULL, NULL, commit_each_day => false); $(totals s.daily); SHOW search_path; ROLLBACK;
  SELECT to_regclass('s.daily') IS NULL" | xargs)" "$whole t"
is 'a procedure may call it' "$(sql "DO \$\$ BEGIN $call($columns, 's.daily'); END \$\$; $(totals s.daily)")" $whole
finish
