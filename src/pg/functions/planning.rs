//! What the planner and `ANALYZE` call.

use crate::pg::server::{Column, SupportRequest, export};

export!(trajectory_analyze, trajectory_support);

/// Gathers the share of NULLs and the width alone. A search for common values
/// would take millions of comparisons, and find none.
fn trajectory_analyze(column: Column) -> bool {
    column.analyze_as_incomparable()
}

/// It does nothing itself. But the planner loads the library to call it, which installs the hook
/// against Memoize before a session's first plan.
fn trajectory_support(request: SupportRequest) -> SupportRequest {
    request
}
