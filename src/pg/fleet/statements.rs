//! The statements in `sql/`. Each follows a line `--> name`, and has blanks such as `@schema@`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

const FILES: &[&str] = &[
    include_str!("sql/areas.sql"),
    include_str!("sql/combined.sql"),
    include_str!("sql/encounters.sql"),
    include_str!("sql/leaves.sql"),
    include_str!("sql/migration.sql"),
    include_str!("sql/procedures.sql"),
    include_str!("sql/questions.sql"),
    include_str!("sql/records.sql"),
    include_str!("sql/refresh.sql"),
    include_str!("sql/report.sql"),
    include_str!("sql/sites.sql"),
    include_str!("sql/source.sql"),
    include_str!("sql/store.sql"),
    include_str!("sql/tables.sql"),
    include_str!("sql/views.sql"),
];

static BY_NAME: LazyLock<FxHashMap<&str, String>> = LazyLock::new(|| {
    let named = FILES.iter().flat_map(|file| file.split("\n--> ").skip(1));
    let without_notes = |sql: &str| {
        Vec::from_iter(sql.trim_end().lines().filter(|line| !line.starts_with("--"))).join("\n")
    };
    let split = named.filter_map(|text| text.split_once('\n'));
    split.map(|(name, sql)| (name, without_notes(sql))).collect()
});

/// The name of a blank, and its SQL.
pub type Blank<'a> = (&'a str, &'a str);

pub fn statement(name: &str, blanks: &[&[Blank]]) -> String {
    fill(&BY_NAME[name], blanks)
}

/// It makes one pass, so that nothing in a user's name is taken for a blank.
pub fn fill(mut template: &str, blanks: &[&[Blank]]) -> String {
    let mut sql = String::with_capacity(2 * template.len());
    while let Some((before, rest)) = template.split_once('@') {
        let known = rest.split_once('@').and_then(|(name, after)| {
            let blank = blanks.iter().copied().flatten().find(|(known, _)| *known == name);
            blank.map(|&(_, value)| (value, after))
        });
        let (value, after) = known.unwrap_or(("@", rest));
        sql.extend([before, value]);
        template = after;
    }
    sql + template
}
