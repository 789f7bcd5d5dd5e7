//! A mapping that does nothing yet, with each gap and each guess as a remark.

use super::Gap;
use crate::base::order::Order;
use express_parser::MAPPING_VERSION;

pub(super) fn write(old: &str, new: &str, gaps: &[Gap]) -> String {
    let mut text = format!("MAPPING {MAPPING_VERSION} FROM {old} TO {new};\n");
    let (mut in_blocks, alone): (Vec<&Gap>, Vec<&Gap>) =
        gaps.iter().partition(|gap| gap.block.is_some());
    in_blocks.order_by_key(|gap| &gap.block);
    for group in in_blocks.chunk_by(|a, b| a.block == b.block) {
        let head = group[0].block.as_deref().unwrap_or_default();
        let keyword = head.split(' ').next().unwrap_or_default();
        let remarks: String = group.iter().map(|gap| remarks(gap, "  ")).collect();
        text += &format!("\n{head};\n{remarks}END_{keyword};\n");
    }
    for gap in alone {
        text += &format!("\n{}", remarks(gap, ""));
    }
    text
}

fn remarks(gap: &Gap, indent: &str) -> String {
    let advice = gap.advice.iter().map(|line| format!("{indent}--   {line}\n"));
    let what = gap.change.summary().replace(char::is_control, " ");
    format!("{indent}-- {what}\n{}", advice.collect::<String>())
}
