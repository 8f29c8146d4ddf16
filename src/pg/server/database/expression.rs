//! Expressions over the row of one relation: those that a user wrote, and those in a view.
//!
//! A user's text is parsed, and only the server's own spelling of the result is put into SQL.

use std::ptr::null_mut;

use pgrx::PgRelation;
use pgrx::pg_sys::{self, AttrNumber, Node, NodeTag, Oid};

use super::catalog::{Relation, c_string, owned, quote_name};
use super::transaction::{FIXED_SPELLING, attempt, with_settings};
use crate::error::{Error, Result};
use crate::pg::server::runtime::{cast, items};

const SHARE: pg_sys::LOCKMODE = pg_sys::AccessShareLock as _;

/// An analysed expression. It lives in the server's memory context that was current when it was
/// made, so the functions here only lend it.
pub struct Expression {
    node: *mut Node,
    relation: Relation,
}

impl Expression {
    /// Calls `see` with the column named `text`. If there is no such column, `text` must be one
    /// immutable expression.
    pub fn parse<R>(
        relation: Relation,
        text: &str,
        see: impl FnOnce(&Self) -> Result<R>,
    ) -> Result<R> {
        let name = c_string(text);
        // SAFETY: the texts are C strings, the parser raises an error for what it cannot read,
        // and the relation stays open while the analysis refers to it.
        let node = unsafe {
            let table = PgRelation::with_lock(relation.0, SHARE);
            let text = match pg_sys::get_attnum(relation.0, name.as_ptr()) {
                1.. => quote_name(text)?,
                _ => text.into(),
            };
            // The text must parse as one select item both with and without brackets. That proves
            // that it cannot close the brackets early.
            let raw = only_item(&format!("SELECT {text}\n"))
                .and_then(|_| only_item(&format!("SELECT ({text}\n)")))
                .ok_or_else(|| Error::parameter("it is not one expression"))?;
            let state = pg_sys::make_parsestate(null_mut());
            let (from, alias) = (table.as_ptr(), null_mut());
            let item =
                pg_sys::addRangeTableEntryForRelation(state, from, SHARE, alias, false, true);
            pg_sys::addNSItemToQuery(state, item, false, true, true);
            let node =
                pg_sys::transformExpr(state, raw, pg_sys::ParseExprKind::EXPR_KIND_SELECT_TARGET);
            pg_sys::assign_expr_collations(state, node);
            let pg_sys::ParseState { p_hasAggs, p_hasWindowFuncs, p_hasTargetSRFs, .. } = *state;
            if p_hasAggs || p_hasWindowFuncs || p_hasTargetSRFs || (*state).p_hasSubLinks {
                return Err(Error::parameter("it has a subquery, an aggregate or a set"));
            }
            if pg_sys::contain_mutable_functions(pg_sys::expression_planner(node.cast()).cast()) {
                return Err(Error::parameter("it is not immutable"));
            }
            node
        };
        see(&Self { node, relation })
    }

    /// Calls `see` with the one relation that a view reads, and the view's columns. `None` if there
    /// is no such view.
    pub fn of_view<R>(
        view: Relation,
        see: impl FnOnce(Relation, &[Self]) -> Result<R>,
    ) -> Result<Option<R>> {
        // SAFETY: the view's rule is copied while it is locked, and a node's tag says what it is.
        unsafe {
            let open = pg_sys::try_relation_open(view.0, SHARE);
            if open.is_null() {
                return Ok(None);
            }
            let query = (view.kind() == pg_sys::RELKIND_VIEW)
                .then(|| pg_sys::copyObjectImpl(pg_sys::get_view_query(open).cast()));
            pg_sys::relation_close(open, SHARE);
            let query = query.map(|query| &*query.cast::<pg_sys::Query>());
            let Some((query, number, relation)) = query.and_then(of_one_relation) else {
                return Ok(None);
            };
            pg_sys::ChangeVarNodes(query.targetList.cast(), number, 1, 0);
            let columns = items::<pg_sys::TargetEntry>(query.targetList).into_iter();
            let columns = columns.map(|item| Self { node: (*item).expr.cast(), relation });
            see(relation, &Vec::from_iter(columns)).map(Some)
        }
    }

    /// As SQL that means the same under any `search_path` that starts with `pg_catalog`.
    pub fn sql(&self) -> Result<String> {
        with_settings(FIXED_SPELLING, || {
            self.relation.name()?;
            // SAFETY: the expression refers to that relation alone, which has a name.
            unsafe {
                let alias = pg_sys::get_rel_name(self.relation.0);
                let context = pg_sys::deparse_context_for(alias, self.relation.0);
                owned(pg_sys::deparse_expression(self.node, context, false, false))
            }
        })
    }

    /// Whether [`Self::sql`] reads back as the same expression. It does not if an operator has no
    /// spelling with its schema, as in `IS DISTINCT FROM` on a type of an extension.
    pub fn reads_back(&self) -> Result<bool> {
        // SAFETY: both nodes are expressions, of which the planner makes simplified copies.
        let compare = |other: &Self| unsafe {
            let [one, other] = [self, other].map(|it| pg_sys::expression_planner(it.node.cast()));
            Ok(pg_sys::equal(one.cast(), other.cast()))
        };
        let sql = self.sql()?;
        Ok(attempt(|| with_settings(FIXED_SPELLING, || Self::parse(self.relation, &sql, compare)))?
            == Ok(true))
    }

    /// Its type, without any domain.
    pub fn kind(&self) -> Oid {
        // SAFETY: the node is an expression.
        unsafe { pg_sys::getBaseType(pg_sys::exprType(self.node)) }
    }

    /// Whether it can be cast to `kind`. Only a boolean is accepted as a boolean.
    pub fn can_be(&self, kind: Oid) -> bool {
        let (own, explicit) = (self.kind(), pg_sys::CoercionContext::COERCION_EXPLICIT);
        // SAFETY: it reads one type from each pointer.
        own == kind
            || kind != pg_sys::BOOLOID
                && unsafe { pg_sys::can_coerce_type(1, &own, &kind, explicit) }
    }

    /// The column's number, if the expression is just one column that a trigger can read.
    pub fn stored_column(&self) -> Option<AttrNumber> {
        // SAFETY: the tag says what the node is, and the relation has that column.
        unsafe {
            let number = cast::<pg_sys::Var>(self.node, NodeTag::T_Var)?.varattno;
            (number > 0 && pg_sys::get_attgenerated(self.relation.0, number) as u8 != b'v')
                .then_some(number)
        }
    }

    /// The columns that it reads. The whole row is 0, and system columns are negative.
    pub fn columns(&self) -> Vec<AttrNumber> {
        // SAFETY: the node is an expression, and the list has its variables.
        unsafe {
            let variables = items::<pg_sys::Var>(pg_sys::pull_vars_of_level(self.node, 0));
            variables.into_iter().map(|variable| (*variable).varattno).collect()
        }
    }
}

/// A query that only picks rows of one relation, with that relation's number in it.
fn of_one_relation(query: &pg_sys::Query) -> Option<(&pg_sys::Query, i32, Relation)> {
    let is_plain = query.groupClause.is_null() && !query.hasSubLinks && !query.hasAggs;
    // SAFETY: the query is the server's, whose lists hold such nodes.
    unsafe {
        let [from] = items::<Node>((*query.jointree).fromlist)[..] else { return None };
        let number = cast::<pg_sys::RangeTblRef>(from, NodeTag::T_RangeTblRef)?.rtindex;
        let entry = &*items::<pg_sys::RangeTblEntry>(query.rtable)[number as usize - 1];
        (is_plain && !query.hasWindowFuncs && entry.rtekind == pg_sys::RTEKind::RTE_RELATION)
            .then_some((query, number, Relation(entry.relid)))
    }
}

/// The one item in the select list of the one statement in `sql`, as it was written.
fn only_item(sql: &str) -> Option<*mut Node> {
    // SAFETY: the parser gives a list of statements that own their text, and a tag says what a
    // node is.
    unsafe {
        let all =
            pg_sys::raw_parser(c_string(sql).as_ptr(), pg_sys::RawParseMode::RAW_PARSE_DEFAULT);
        let [statement] = items::<pg_sys::RawStmt>(all)[..] else { return None };
        let select = cast::<pg_sys::SelectStmt>((*statement).stmt, NodeTag::T_SelectStmt)?;
        let [item] = items::<pg_sys::ResTarget>(select.targetList)[..] else { return None };
        Some((*item).val)
    }
}
