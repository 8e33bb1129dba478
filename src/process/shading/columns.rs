//! Sets of columns, in words.

use crate::process::COLOURS;
use crate::stream::Format;

const MOST_RANGES: usize = 12;

/// `columns 3, 17-40`, or `red column 3 and blue columns 5-9`, for the samples of a line that
/// `is_chosen` picks by index.
pub(super) fn list_columns(format: Format, is_chosen: impl Fn(usize) -> bool) -> Option<String> {
    let describe = |colour: usize| {
        let is_in = |x: &usize| is_chosen(x * format.channels() + colour);
        let columns: Vec<usize> = (0..format.width()).filter(is_in).collect();
        let runs = columns.chunk_by(|a, b| a + 1 == *b).take(MOST_RANGES);
        let ranges: Vec<String> = (runs.clone())
            .map(|run| match run {
                [first, .., last] => format!("{first}-{last}"),
                _ => run[0].to_string(),
            })
            .collect();
        let mut text = match columns.len() {
            0 => return None,
            1 => format!("column {}", ranges[0]),
            _ => format!("columns {}", ranges.join(", ")),
        };
        if runs.flatten().count() < columns.len() {
            text += &format!(
                " and more up to {} ({} in all)",
                columns.last()?,
                columns.len()
            );
        }
        Some(text)
    };
    let lists: Vec<Option<String>> = (0..format.channels()).map(describe).collect();
    if lists.iter().all(|list| *list == lists[0]) {
        return lists[0].clone();
    }
    let name = |(list, colour): (Option<String>, _)| Some(format!("{colour} {}", list?));
    let parts: Vec<String> = lists.into_iter().zip(COLOURS).filter_map(name).collect();
    (!parts.is_empty()).then(|| parts.join(" and "))
}
