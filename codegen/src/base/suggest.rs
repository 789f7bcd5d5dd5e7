//! The nearest names to a misspelt one.

use crate::base::order::Order;

/// The best few of `candidates`, nearest first, ignoring case.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let name = name.to_ascii_lowercase();
    let tolerance = (name.len() / 3).clamp(1, 8);
    let mut scored: Vec<(usize, &str)> = (candidates.into_iter())
        .filter(|candidate| name.len() <= 256 && candidate.len().abs_diff(name.len()) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_ascii_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .collect();
    scored.order();
    scored.dedup();
    scored.into_iter().take(3).map(|(_, candidate)| candidate).collect()
}

pub fn did_you_mean<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    Some(format!("did you mean `{}`?", nearest(name, candidates).first()?))
}

/// As `did_you_mean`, however far the nearest is.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let name = format!("{:.256}", name.to_ascii_lowercase());
    let distance = |candidate: &&str| strsim::osa_distance(&name, &candidate.to_ascii_lowercase());
    Some(format!("the nearest name is `{}`", candidates.into_iter().min_by_key(distance)?))
}
