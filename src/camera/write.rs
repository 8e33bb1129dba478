//! A camera as a file to edit.

use super::Camera;
use super::figures::{Figure, MARKS, SECTIONS, TABLES};
use super::file::VERSION;
use toml::{Table, Value};

/// Where comments start, and past which a list gets a line for each item.
const COMMENT_COLUMN: usize = 32;
const LONGEST_LINE: usize = 80;

impl Camera {
    /// A camera file that [`find`](Self::find) reads back as this camera.
    pub fn to_toml(&self) -> String {
        let table = self.to_table();
        let mut text = format!(
            "# A linescan camera: pass this file to --camera. If you change a figure, change the name\n\
             # too, since a recording stores only the name.\nversion = {VERSION}\n"
        );
        for (title, figures) in SECTIONS {
            text += &format!("\n# {title}\n");
            text += &section(&table, figures);
        }
        let marks: String = TABLES.iter().map(|key| marks_on(&table, key)).collect();
        let mut tables = table;
        tables.retain(|key, _| TABLES.contains(&key) && key != "commands");
        let tables = toml::to_string_pretty(&tables).expect("a table is TOML");
        let commands = self.commands().map(|commands| commands.to_toml());
        for part in [marks, tables, commands.unwrap_or_default()] {
            if !part.is_empty() {
                text += &format!("\n{part}");
            }
        }
        text
    }

    /// The keys that are set, as a file has them.
    pub(crate) fn to_table(&self) -> Table {
        let mut table = Table::try_from(self.spec()).expect("a camera came from TOML");
        table.retain(|_, value| !value.as_array().is_some_and(Vec::is_empty));
        table
    }
}

fn section(table: &Table, figures: &[Figure]) -> String {
    let mut text = String::new();
    let mut unset = Vec::new();
    for figure in figures {
        match table.get(figure.key) {
            Some(value) => text += &(assignment(figure, value) + &marks_on(table, figure.key)),
            None => {
                text += &marks_on(table, figure.key);
                unset.push(figure.key);
            }
        }
    }
    for keys in unset.chunks(4) {
        text += &format!("# Not set: {}\n", keys.join(", "));
    }
    text
}

fn assignment(figure: &Figure, value: &Value) -> String {
    let mut line = format!("{} = {value}", figure.key);
    if let Some(items) = value.as_array().filter(|_| line.len() > LONGEST_LINE) {
        let items: String = items.iter().map(|item| format!("    {item},\n")).collect();
        line = format!("{} = [\n{items}]", figure.key);
    }
    match figure.hint {
        "" => line + "\n",
        hint => format!("{line:COMMENT_COLUMN$}  # {hint}\n"),
    }
}

fn marks_on(table: &Table, key: &str) -> String {
    let line = |mark| Some(format!("{mark}.{key} = {}\n", table.get(mark)?.get(key)?));
    MARKS.into_iter().filter_map(line).collect()
}
