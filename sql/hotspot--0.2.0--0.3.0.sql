\echo Use "ALTER EXTENSION hotspot UPDATE TO '0.3.0'" to load this file. \quit

-- A released script never changes: docs/contributing.md says how to add an upgrade.
--
-- The extension is trusted, so this runs as a superuser in a schema that others may
-- write to. It replaces nothing, and every name in it is built in, or is the extension's
-- own with exactly the argument types given.
