-- No name that the extension uses depends on search_path, or can be taken by a user's object.
\pset format unaligned
\pset tuples_only on
\set ON_ERROR_ROLLBACK on
\set VERBOSITY terse
BEGIN;
SET search_path = '';
DROP EXTENSION congestion, postgis;
CREATE SCHEMA "Post GIS";
CREATE EXTENSION postgis SCHEMA "Post GIS";

-- A type that hides PostGIS's stops the installation.
CREATE SCHEMA trap;
CREATE DOMAIN trap.geography AS text;
CREATE EXTENSION congestion SCHEMA trap;
\echo :SQLSTATE

-- It installs into an oddly named schema, and can be moved.
CREATE SCHEMA "o'urs";
CREATE EXTENSION congestion SCHEMA "o'urs";
SELECT round("o'urs".ST_Congestion('LINESTRING(0 0,1 0)'));
CREATE SCHEMA moved;
ALTER EXTENSION congestion SET SCHEMA moved;

-- A user's objects of the same names change nothing. The trip scores 6.
CREATE ROLE regress_congestion_visitor;
CREATE SCHEMA own AUTHORIZATION regress_congestion_visitor;
GRANT USAGE ON SCHEMA "Post GIS", moved TO regress_congestion_visitor;
SET ROLE regress_congestion_visitor;
CREATE TABLE own.trips AS SELECT 7 AS id, 'LINESTRING(0 0,2 0,1 0,3 0)'::"Post GIS".geometry AS geom;
CREATE TYPE own.geometry AS ();
CREATE TYPE own.geography AS ();
CREATE TYPE own.text AS ();
CREATE TYPE own.congestion_detail AS ();
CREATE FUNCTION own.bytea("Post GIS".geometry) RETURNS bytea RETURN NULL::bytea;
CREATE FUNCTION own.geometry(bytea) RETURNS "Post GIS".geometry RETURN NULL::"Post GIS".geometry;
CREATE FUNCTION own.text(int) RETURNS pg_catalog.text RETURN 'captured';
CREATE TEMP TABLE trips ();
SET search_path = pg_temp, own, pg_catalog;

SELECT round(moved.ST_Congestion(geom)), round(moved.ST_Congestion(geom::"Post GIS".geography)),
       round(moved.ST_Congestion(geom::pg_catalog.text)) FROM own.trips;
SELECT "Post GIS".GeometryType(d.geom), round(moved.ST_LengthWithin(t.geom, center, radius) / radius)
FROM own.trips t, moved.ST_PackednessDetail(t.geom) d;
SELECT round(congestion) FROM own.trips t, moved.ST_CongestionHotspots(t.geom, 1);
SELECT id, round(congestion) FROM moved.congestion_audit('own.trips', 'id', 'geom', 3);
ROLLBACK;
