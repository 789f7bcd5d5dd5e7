//! Changes as text, Markdown and JSON.

use super::{Change, ChangeKind, Changes};
use serde_json::json;
use std::fmt::{self, Write};

impl Changes {
    /// `{"changes": [...]}`, with the fields of each [`Change`].
    pub fn to_json(&self) -> String {
        let object =
            |Change { item, kind, member, change, detail, breaks_files, breaks_rust }: &Change| {
                json!({
                    "item": item, "kind": kind, "member": member, "change": change.to_string(), "detail": detail,
                    "breaks_files": breaks_files, "breaks_rust": breaks_rust,
                })
            };
        json!({"old": self.old, "new": self.new, "changes": self.changes.iter().map(object).collect::<Vec<_>>()}).to_string()
    }

    /// For a pull request: a summary, and a table for each kind of change, folded if it is long.
    pub fn to_markdown(&self) -> String {
        let mut text =
            format!("## Changes from `{}` to `{}`\n\n{}\n", self.old, self.new, self.summary());
        for (how, title) in [
            (ChangeKind::Removed, "Removed"),
            (ChangeKind::Modified, "Modified"),
            (ChangeKind::Added, "Added"),
        ] {
            let rows: Vec<String> =
                self.changes.iter().filter(|change| change.change == how).map(row).collect();
            let table = format!(
                "| Item | Kind | Detail | Breaks files | Breaks Rust |\n|---|---|---|---|---|\n{}",
                rows.concat()
            );
            _ = match rows.len() {
                0 => Ok(()),
                count @ ..=25 => write!(text, "\n### {title} ({count})\n\n{table}"),
                count => write!(
                    text,
                    "\n### {title} ({count})\n\n<details><summary>Show all</summary>\n\n{table}\n</details>\n"
                ),
            };
        }
        text
    }

    fn summary(&self) -> String {
        let count = |test: &dyn Fn(&Change) -> bool| {
            self.changes.iter().filter(|change| test(change)).count()
        };
        let entities = |how| count(&|change| change.kind == "entity" && change.change == how);
        match self.changes.len() {
            0 => "No changes.".to_owned(),
            all => format!(
                "Changes: {all}, of which {} may break files and {} may break Rust callers. Entities: {} added, {} removed.",
                count(&|change| change.breaks_files),
                count(&|change| change.breaks_rust),
                entities(ChangeKind::Added),
                entities(ChangeKind::Removed),
            ),
        }
    }
}

impl Change {
    pub(super) fn summary(&self) -> String {
        let colon = if self.detail.is_empty() { "" } else { ": " };
        format!("{} {} {}{colon}{}", self.change, self.kind, self.path(), self.detail)
    }

    fn path(&self) -> String {
        self.member
            .as_ref()
            .map_or_else(|| self.item.clone(), |member| format!("{}.{member}", self.item))
    }
}

fn row(change: &Change) -> String {
    let escape = |character: char| {
        if "\\`*_[]<>|&~".contains(character) {
            format!("\\{character}")
        } else {
            character.to_string()
        }
    };
    let detail: String = change.detail.chars().map(escape).collect();
    let [files, rust] =
        [change.breaks_files, change.breaks_rust].map(|breaks| if breaks { "yes" } else { "no" });
    format!("| `{}` | {} | {detail} | {files} | {rust} |\n", change.path(), change.kind)
}

/// Nothing at all, if there are no changes.
impl fmt::Display for Changes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for change in &self.changes {
            let detail = if change.detail.is_empty() {
                String::new()
            } else {
                format!(": {}", change.detail)
            };
            let breaks = match (change.breaks_files, change.breaks_rust) {
                (true, true) => " [breaks files and Rust]",
                (true, false) => " [breaks files]",
                (false, true) => " [breaks Rust]",
                (false, false) => "",
            };
            writeln!(f, "{:8} {} {}{detail}{breaks}", change.change, change.kind, change.path())?;
        }
        if self.changes.is_empty() { Ok(()) } else { writeln!(f, "\n{}", self.summary()) }
    }
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["added", "removed", "modified"][*self as usize])
    }
}
