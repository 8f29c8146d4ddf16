//! Links the library so that it keeps the errors that pgrx catches.
//! `src/pg/server/runtime/caught.rs` says why.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var_os("CARGO_CFG_TARGET_OS").is_some_and(|system| system != "macos") {
        for function in ["CopyErrorData", "FreeErrorData", "FlushErrorState"] {
            println!("cargo::rustc-cdylib-link-arg=-Wl,--wrap={function}");
        }
    }
}
