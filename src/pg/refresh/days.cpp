#include <utility>

#include "pg/refresh/days.h"

namespace congestion::pg {
namespace {

// Where a clock is set back over midnight, a day can begin before the midnight that PostgreSQL
// picks. So each condition on time, which is there for an index, is some hours too wide.
//
// `size` is above 0 for a finite point other than (0, 0), and NULL for what is no finite point.
constexpr const char* kFixes = R"(
  fixes AS NOT MATERIALIZED (
    SELECT *, (at AT TIME ZONE {zone})::date AS day,
           CASE WHEN {gis}.GeometryType(point) IN ('POINT', 'POINTM')
                THEN nullif(nullif(abs({gis}.ST_X(point::{gis}.geometry)) / 2 + abs({gis}.ST_Y(point::{gis}.geometry)) / 2,
                                   'NaN'), 'Infinity') END AS size
    FROM (SELECT {track} AS track, {at} AS at, {point} AS point FROM {source} s) s
    WHERE at < 'infinity' AND at > '-infinity' AND pg_catalog.num_nulls(track) = 0))";

// $1 is `since`. Gives its day, and the first day that those from then on need for their margins.
// Only tracks that were silent on the day before are looked up one by one.
constexpr const char* kFirstDays = R"(,
  start AS NOT MATERIALIZED (SELECT ($1 AT TIME ZONE {zone})::date AS first),
  silent AS (
    SELECT track FROM fixes, start
    WHERE at >= ((first - 1)::timestamp AT TIME ZONE {zone}) - interval '3 hours' AND day >= first - 1
    GROUP BY track HAVING bool_or(day >= first) AND bool_or(day < first AND size > 0) IS NOT TRUE)
  SELECT first, least(first - 1, (
    SELECT min((SELECT day FROM fixes f
                WHERE f.track {equals} silent.track AND size > 0 AND day < first
                  AND at < (first::timestamp AT TIME ZONE {zone}) ORDER BY at DESC LIMIT 1))
    FROM silent))
  FROM start)";

// $1 is the first day to bring up to date, and $2 the first to read.
//
// A margin lasts for two hours or about 200 fixes, whichever is more: twice the horizon of a jump.
constexpr const char* kChangedDays = R"(,
  days AS MATERIALIZED (
    SELECT track, day, pg_catalog.count(*)::int AS fixes, min(at) AS first, max(at) AS last,
           min(at) FILTER (WHERE has_position) AS first_position,
           max(at) FILTER (WHERE has_position) AS last_position,
           sum(pg_catalog.hash_array_extended(ARRAY[point::bytea], hashfloat8extended(date_part('epoch', at), 0))) AS hash
    FROM (SELECT track, day, at, point, size > 0 AS has_position FROM fixes
          WHERE at >= ($2::timestamp AT TIME ZONE {zone}) - interval '3 hours' OFFSET 0) f
    WHERE day >= $2
    GROUP BY track, day),
  neighbours AS (
    SELECT *, pg_catalog.max(summary) FILTER (WHERE has_position) OVER (
                PARTITION BY track ORDER BY day ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS before,
              pg_catalog.min(summary) FILTER (WHERE has_position) OVER (
                PARTITION BY track ORDER BY day DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS after
    FROM (SELECT *, ARRAY[day - date '2000-01-01', fixes, hash] AS summary,
                 first_position IS NOT NULL AS has_position FROM days) d),
  current AS (
    SELECT track, day, fixes, date '2000-01-01' + before[1]::int AS before, date '2000-01-01' + after[1]::int AS after,
           md5(ROW(before, summary, after, {zone}::text, {options}::text, {tangle_options}::text, $3)::text)::uuid AS fingerprint
    FROM neighbours WHERE day >= $1),
  changed AS MATERIALIZED (
    SELECT coalesce(c.track, t.track) AS track, coalesce(c.day, t.day) AS day, c.fingerprint, c.fixes, c.before, c.after
    FROM current c FULL JOIN (SELECT track, day, fingerprint, problem FROM {target} WHERE day >= $1) t
      ON t.track {equals} c.track AND t.day = c.day
    WHERE c.fingerprint IS DISTINCT FROM t.fingerprint OR t.problem IS NOT NULL),
  sides AS MATERIALIZED (
    SELECT *, pg_catalog.unnest(ARRAY[-1, 0, 1]) AS side, pg_catalog.unnest(ARRAY[before, day, after]) AS source_day
    FROM changed),
  wanted AS MATERIALIZED (
    SELECT w.*, CASE WHEN side < 0 THEN greatest(first, last_position - margin) ELSE first END AS first,
                CASE WHEN side > 0 THEN least(last, first_position + margin) ELSE last END AS last
    FROM sides w LEFT JOIN (
      SELECT *, make_interval(secs => greatest(7200, date_part('epoch', last - first) * 200 / fixes)) AS margin
      FROM days) d ON d.track {equals} w.track AND d.day = w.source_day
    WHERE source_day IS NOT NULL)
  SELECT track, day, fingerprint, fixes, pg_catalog.array_agg(side), pg_catalog.array_agg(at), pg_catalog.array_agg(point)
  FROM (
    SELECT w.track, w.day, fingerprint, fixes, side, at, point
    FROM wanted w LEFT JOIN (
      SELECT * FROM fixes
      WHERE at BETWEEN (SELECT min(first) FROM wanted) AND (SELECT max(last) FROM wanted)
        AND EXISTS (TABLE wanted)) f
      ON f.track {equals} w.track AND f.day = source_day AND at BETWEEN first AND last
         AND (side = 0 OR size IS NOT NULL)
    ORDER BY w.day, w.track, fingerprint, fixes) rows
  GROUP BY day, track, fingerprint, fixes ORDER BY day, track, fingerprint, fixes)";

// A fault in a neighbour's SRID is that day's problem. Sums are ordered, so that they have the same
// bits in every run.
constexpr const char* kJudgeDay = R"(
  WITH fixes AS (
    SELECT * FROM ROWS FROM (pg_catalog.unnest($1), pg_catalog.unnest($2), pg_catalog.unnest($3)) f (side, at, point)),
  judged AS (
    SELECT side, at, point, (v).* FROM (
      SELECT *, {ours}.ST_UntangleWin(point, at, {tangle_options}::text) OVER () AS v FROM fixes
      WHERE side = 0 OR {gis}.ST_SRID(point) = (SELECT max({gis}.ST_SRID(point)) FROM fixes WHERE side = 0)
      OFFSET 0) f),
  recorded AS (
    SELECT {gis}.ST_MakeLine({gis}.ST_Force2D(point::{gis}.geometry) ORDER BY at, point)::{type} AS line FROM (
      SELECT at, point FROM judged WHERE side = 0 AND kind <> 'invalid'
      UNION ALL (SELECT at, point FROM judged WHERE side < 0 ORDER BY at DESC, point DESC LIMIT 1)) f),
  trips AS (
    SELECT trip, {ours}.ST_CongestionDetail(step, {options}::text) AS d
    FROM judged WHERE side = 0 AND step IS NOT NULL GROUP BY trip),
  worst AS (SELECT (d).* FROM trips ORDER BY congestion DESC NULLS LAST, trip LIMIT 1)
  SELECT (pg_catalog.count(*) FILTER (WHERE kind = 'invalid'))::int,
         (pg_catalog.count(*) FILTER (WHERE kind = 'jump'))::int,
         (pg_catalog.count(*) FILTER (WHERE kind = 'replay'))::int,
         pg_catalog.count(gap)::int, pg_catalog.count(DISTINCT stop)::int,
         (SELECT pg_catalog.count(*) FROM trips)::int,
         coalesce(sum(seconds ORDER BY seconds) FILTER (WHERE kind = 'stop' AND trip IS NULL), 0),
         (SELECT coalesce({gis}.ST_Length(line{sphere}), 0) FROM recorded),
         sum(length ORDER BY length), coalesce(sum(gap ORDER BY gap), 0),
         (SELECT congestion FROM worst), (SELECT geom FROM worst),
         (SELECT 'the congestion did not converge, and may be up to ' || max((d).upper_bound)::real::text
                 || '. Raise the option effort or tolerance.' FROM trips WHERE NOT (d).converged)
  FROM judged WHERE side = 0)";

Statement over_fixes(const Job& job, const char* query) {
  return {job, psprintf("WITH %s%s", kFixes, query)};
}

}  // namespace

Portal open_changed_days(const Job& job, TimestampTz since) {
  Statement(job, "SELECT extversion FROM pg_catalog.pg_extension WHERE extname = 'congestion'")
      .run();
  const Argument all_days{DATEOID, DateADTGetDatum(DATEVAL_NOBEGIN)};
  std::array arguments{all_days, all_days, field(*SPI_tuptable, 1)};
  if (!TIMESTAMP_IS_NOBEGIN(since)) {
    over_fixes(job, kFirstDays)
        .run(std::array{Argument{TIMESTAMPTZOID, TimestampTzGetDatum(since)}});
    arguments[0] = field(*SPI_tuptable, 1);
    arguments[1] = field(*SPI_tuptable, 2);
  }
  // The planner cannot know how many days have changed. If it guessed one, it would read the source
  // once for each. It should also plan for all rows, where a cursor is planned for the first few.
  const int level = NewGUCNestLevel();
  for (const auto& [name, value] :
       {std::pair{"enable_nestloop", "off"}, {"cursor_tuple_fraction", "1"}, {"jit", "off"}}) {
    set_config_option(name, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
  }
  Portal days = over_fixes(job, kChangedDays).open(arguments);
  AtEOXact_GUC(true, level);
  return days;
}

Statement day_judge(const Job& job) { return {job, kJudgeDay}; }

}  // namespace congestion::pg
