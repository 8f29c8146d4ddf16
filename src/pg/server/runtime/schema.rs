//! The install scripts, for `cargo pgrx`, which reads them out of the library
//! and joins them into one. `make install` copies the files instead.
//!
//! Each upgrade script requires the one before it. A test checks the list.

use pgrx::extension_sql_file;

extension_sql_file!("../../../../sql/hotspot--0.1.0.sql", name = "v0_1_0");
extension_sql_file!(
    "../../../../sql/hotspot--0.1.0--0.2.0.sql",
    name = "v0_2_0",
    requires = ["v0_1_0"]
);
extension_sql_file!(
    "../../../../sql/hotspot--0.2.0--0.3.0.sql",
    name = "v0_3_0",
    requires = ["v0_2_0"]
);
