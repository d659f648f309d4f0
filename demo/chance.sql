-- Uniform in [0, 1), and the same on every server version, which random() is not.
CREATE OR REPLACE FUNCTION pg_temp.chance(VARIADIC keys numeric[]) RETURNS float8
  RETURN ('x' || left(md5(keys::text), 8))::bit(32)::bigint / 2 ^ 32;
