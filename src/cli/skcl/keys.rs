//! `info`, `get`, `set` and `send`.

use super::connect::Connection;
use crate::camera::commands::CommandSet;
use crate::cli::results::{self, Record, ResultArgs};
use crate::device::link::Remote;
use crate::protocol::{Reply, Request, Setting, Settings, Value};
use crate::{Error, Result};

pub(super) fn info(connection: &Connection, results: &ResultArgs) -> Result<()> {
    let wanted = |commands: &CommandSet| -> Result<Vec<String>> {
        match &results.get {
            Some(key) => Ok(vec![commands.key(key)?.name.clone()]),
            None => Ok(commands.names().map(str::to_owned).collect()),
        }
    };
    if connection.dry_run {
        let commands = connection.assumed_commands()?;
        return show_queries(&commands, &wanted(&commands)?);
    }
    let mut attached = connection.attach()?;
    let keys = wanted(&attached.remote.commands)?;
    let values = attached.survey(&keys)?;
    results.print(&record(&values), || {
        let row = |(key, value): &(String, _)| [key.clone(), shown(value).replace('\n', "; ")];
        results::table(&values.iter().map(row).collect::<Vec<_>>())
    })
}

pub(super) fn get(connection: &Connection, names: &[String], results: &ResultArgs) -> Result<()> {
    let wanted = |commands: &CommandSet| -> Result<Vec<String>> {
        let groups = names.iter().map(|name| commands.select(name));
        let keys = groups.collect::<Result<Vec<_>>>()?.concat();
        Ok(keys.iter().map(|key| key.name.clone()).collect())
    };
    let commands = connection.assumed_commands()?;
    let assumed = wanted(&commands)?;
    if connection.dry_run {
        return show_queries(&commands, &assumed);
    }
    let mut remote = connection.attach()?.remote;
    let keys = wanted(&remote.commands)?;
    let read = |key: String| remote.read(&key).map(|value| (key, value));
    let values: Vec<_> = keys.into_iter().map(read).collect::<Result<_>>()?;
    results.print(&record(&values), || {
        values
            .iter()
            .map(|(_, value)| shown(value) + "\n")
            .collect()
    })
}

pub(super) fn set(
    connection: &Connection,
    pairs: &[(&str, &str)],
    results: &ResultArgs,
) -> Result<()> {
    // A mistake is reported without waiting for the camera, which may then narrow the choices.
    let assumed = Settings::new(&connection.assumed_commands()?, pairs.iter().copied())?;
    if connection.dry_run {
        return show(assumed.iter().map(Setting::request));
    }
    let mut attached = connection.attach()?;
    attached.known()?;
    let settings = Settings::new(&attached.remote.commands, pairs.iter().copied())?;
    write(
        &mut attached.remote,
        &settings.iter().collect::<Vec<_>>(),
        results,
    )
}

/// Writes settings in turn. If one fails, the error tells which the camera has taken.
pub(super) fn write(
    remote: &mut Remote,
    settings: &[&Setting],
    results: &ResultArgs,
) -> Result<()> {
    let names = |settings: &[&Setting]| {
        settings
            .iter()
            .map(|each| each.key())
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut written = Record::default();
    written.set("writes", settings.len());
    for setting in settings {
        written.set(setting.key(), json(Some(setting.value())));
    }
    check_wanted(&written, results)?;
    for (index, setting) in settings.iter().enumerate() {
        remote.write(setting).map_err(|error| {
            let mut message = error.to_string();
            for (words, part) in [
                ("already written", &settings[..index]),
                ("not sent", &settings[index + 1..]),
            ] {
                if !part.is_empty() {
                    message += &format!("; {words}: {}", names(part));
                }
            }
            Error::new(error.kind(), message)
        })?;
    }
    results.print(&written, String::new)
}

/// Refuses a wrong `--get` before the camera is changed.
pub(super) fn check_wanted(coming: &Record, results: &ResultArgs) -> Result<()> {
    match &results.get {
        // With the key missing, this prints nothing and words the error.
        Some(key) if coming.get(key).is_none() => results.print(coming, String::new),
        _ => Ok(()),
    }
}

pub(super) fn send(connection: &Connection, text: &str, results: &ResultArgs) -> Result<()> {
    let commands = connection.assumed_commands()?;
    let request = Request::raw(&commands, text)?;
    if connection.dry_run {
        return show([&request]);
    }
    let reply = connection.open()?.session.exchange(&request)?;
    let text = match &reply {
        Reply::Accepted => commands.accepted().to_owned(),
        Reply::Refused => commands.refused().to_owned(),
        Reply::Value(value) => value.to_string(),
    };
    results.print(Record::default().set("reply", &*text), || {
        format!("{text}\n")
    })?;
    if reply == Reply::Refused {
        return Err(Error::refused(format!("the camera refused {request}")));
    }
    Ok(())
}

/// Prints commands, for a dry run.
pub(super) fn show<'a>(requests: impl IntoIterator<Item = &'a Request>) -> Result<()> {
    let lines = requests.into_iter().map(|request| format!("{request}\n"));
    results::print(lines.collect::<String>())
}

pub(super) fn show_queries(commands: &CommandSet, keys: &[String]) -> Result<()> {
    let queries = keys
        .iter()
        .filter_map(|key| Request::query(commands, key).ok());
    show(&queries.collect::<Vec<_>>())
}

pub(super) fn record(values: &[(String, Option<Value>)]) -> Record {
    let mut record = Record::default();
    for (key, value) in values {
        record.set(key, json(value.as_ref()));
    }
    record
}

pub(super) fn json(value: Option<&Value>) -> serde_json::Value {
    match value {
        None => serde_json::Value::Null,
        Some(Value::Count(count)) => (*count).into(),
        Some(Value::Number(number)) => (*number).into(),
        Some(Value::Text(text)) => text.as_str().into(),
    }
}

pub(super) fn shown(value: &Option<Value>) -> String {
    value
        .as_ref()
        .map_or("unknown".to_owned(), Value::to_string)
}
