//! The install script, for `cargo pgrx`, which reads it out of the library.

pgrx::extension_sql_file!("../../../../sql/hotspot--0.4.0.sql", name = "install");
