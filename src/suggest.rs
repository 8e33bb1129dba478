//! Hints for a mistyped name.

/// `"; did you mean A or B?"` for the names most like `typed`, or nothing when none is near.
pub(crate) fn did_you_mean<S: AsRef<str>>(
    typed: &str,
    names: impl IntoIterator<Item = S>,
) -> String {
    let typed = typed.to_lowercase();
    let mut near: Vec<(f64, S)> = names
        .into_iter()
        .map(|name| (likeness(&typed, &name.as_ref().to_lowercase()), name))
        .filter(|(likeness, _)| *likeness >= 0.5)
        .collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    let best = near.first().map_or(0.0, |first| first.0);
    let names: Vec<&str> = near
        .iter()
        .take_while(|(likeness, _)| *likeness > best - 0.15)
        .take(3)
        .map(|(_, name)| name.as_ref())
        .collect();
    if names.is_empty() {
        return String::new();
    }
    format!("; did you mean {}?", names.join(" or "))
}

fn likeness(typed: &str, name: &str) -> f64 {
    let edits = strsim::normalized_damerau_levenshtein(typed, name);
    if typed.len() >= 3 && name.contains(typed) {
        edits.max(0.8)
    } else {
        edits
    }
}

#[cfg(test)]
mod tests {
    use super::did_you_mean;

    #[test]
    fn offers_only_near_names() {
        let names = ["Width", "Height", "ExposureTime"];
        assert_eq!(did_you_mean("widht", names), "; did you mean Width?");
        assert_eq!(did_you_mean("expo", names), "; did you mean ExposureTime?");
        assert_eq!(did_you_mean("banana", names), "");
    }
}
