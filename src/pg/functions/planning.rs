//! What the planner and `ANALYZE` call.

use crate::pg::server::{Column, SupportRequest, export};

export!(trajectory_analyze, trajectory_support);

/// Gathers the share of NULLs and the width alone. A search for common values
/// would take millions of comparisons, and find none.
fn trajectory_analyze(column: Column) -> bool {
    column.analyze_as_incomparable()
}

/// It gives no answer. Asking it makes the planner load the library, and so
/// brings in the guard against Memoize before the first plan of a session.
fn trajectory_support(request: SupportRequest) -> SupportRequest {
    request
}
