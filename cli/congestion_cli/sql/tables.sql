-- What the Sink wrote, and one row of facts about the run.

CREATE TEMP TABLE read_tracks (key int, file text, id text, as_written boolean);
CREATE TEMP TABLE read_fixes (key int, part int, arrival bigint, line bigint, srid int, x float8, y float8,
                              z float8, seconds float8, turn float8, others text);
CREATE TEMP TABLE read_shapes (key int, line bigint, srid int, text text, m_is_time boolean, others text);
CREATE TEMP TABLE left_out (file text, line bigint, id text, problem text, others text);
CREATE TEMP TABLE columns (position int, name text, type text);

CREATE TEMP TABLE run (options text, tangle_options text, has_bare_heights boolean, keeps_dropped boolean,
                       srid int, on_globe boolean, unit_is_unclear boolean, leaves_out_many boolean);
