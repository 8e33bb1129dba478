//! `dump`, `diff` and `apply`.

use super::connect::{Attached, Connection};
use super::keys;
use crate::camera::Camera;
use crate::camera::commands::CommandSet;
use crate::cli::messages;
use crate::cli::results::{Record, ResultArgs};
use crate::error::About;
use crate::protocol::settings_file::{self, IDENTITY, SettingsFile};
use crate::protocol::{Setting, Settings, Value};
use crate::{Error, Result, text};
use std::path::Path;

pub(super) fn dump(connection: &Connection, output: &Path, results: &ResultArgs) -> Result<()> {
    let wanted = |commands: &CommandSet| -> Vec<String> {
        let keys = commands.keys().iter();
        let kept = keys.filter(|key| key.is_setting() || IDENTITY.contains(&key.name.as_str()));
        kept.map(|key| key.name.clone()).collect()
    };
    if connection.dry_run {
        let commands = connection.assumed_commands()?;
        return keys::show_queries(&commands, &wanted(&commands));
    }
    let mut attached = connection.attach()?;
    let values = attached.survey(&wanted(&attached.remote.commands))?;
    let is_setting = |(key, value): &(String, Option<Value>)| {
        value.is_some() && !IDENTITY.contains(&key.as_str())
    };
    if attached.camera.is_none() && !values.iter().any(is_setting) {
        return Err(Error::device(
            "the camera reported no setting, so nothing was saved; check the port, or name the model with --camera",
        ));
    }
    let file = settings_file::write(&attached.remote.commands, &values);
    if output == Path::new("-") {
        return results.print(&keys::record(&values), || file);
    }
    text::write_file(output, file)?;
    results.print(&keys::record(&values), String::new)
}

/// Tells whether the camera has all that can be compared.
pub(super) fn diff(connection: &Connection, path: &Path, results: &ResultArgs) -> Result<bool> {
    let (file, assumed) = read(connection, path)?;
    if connection.dry_run {
        let names: Vec<String> = assumed.iter().map(|each| each.key().to_owned()).collect();
        return keys::show_queries(&connection.assumed_commands()?, &names).map(|()| true);
    }
    let compared = compare(&mut connection.attach()?, &file, path)?;
    let mut same = true;
    for (setting, held) in compared
        .iter()
        .filter(|(setting, held)| differs(setting, held))
    {
        same &= held.is_none();
        let mut record = Record::default();
        record
            .set("key", setting.key())
            .set("camera", keys::json(held.as_ref()));
        record.set("file", keys::json(Some(setting.value())));
        let (key, wanted) = (setting.key(), setting.value());
        results.print(&record, || {
            format!("{key}: camera {}, file {wanted}\n", keys::shown(held))
        })?;
    }
    Ok(same)
}

pub(super) fn apply(connection: &Connection, path: &Path, results: &ResultArgs) -> Result<()> {
    let (file, assumed) = read(connection, path)?;
    if connection.dry_run && !connection.has_port()? {
        return keys::show(assumed.iter().map(Setting::request));
    }
    let mut attached = connection.attach()?;
    attached.known()?;
    let compared = compare(&mut attached, &file, path)?;
    let needed = compared
        .iter()
        .filter(|(setting, held)| differs(setting, held));
    let needed: Vec<&Setting> = needed.map(|(setting, _)| setting).collect();
    if connection.dry_run {
        return keys::show(needed.iter().map(|setting| setting.request()));
    }
    keys::write(&mut attached.remote, &needed, results)?;
    let pair = |setting: &&Setting| format!("{}={}", setting.key(), setting.value());
    messages::note(match &needed[..] {
        [] => "the camera has these settings already".to_owned(),
        _ => format!(
            "wrote {}",
            needed.iter().map(pair).collect::<Vec<_>>().join(" ")
        ),
    });
    Ok(())
}

/// A mistake in the file is reported without waiting for the camera.
fn read(connection: &Connection, path: &Path) -> Result<(SettingsFile, Settings)> {
    let file = SettingsFile::new(text::read_toml(path)?).about(path.display())?;
    let assumed = file
        .check(&connection.assumed_commands()?)
        .about(path.display())?;
    Ok((file, assumed))
}

/// Each setting of the file, with the camera's value for it.
fn compare(
    attached: &mut Attached,
    file: &SettingsFile,
    path: &Path,
) -> Result<Vec<(Setting, Option<Value>)>> {
    if let (Some(model), Some(camera)) = (&file.model, &attached.camera)
        && !is_called(camera, model)
    {
        return Err(Error::input(format!(
            "these settings are for the `{}`, and the camera is the {}; remove the `model` line to use them anyway",
            model.escape_debug(),
            camera.name()
        ))
        .about(path.display()));
    }
    let settings = file
        .check(&attached.remote.commands)
        .about(path.display())?;
    if let Some(wanted) = &file.serial
        && let Some(Value::Text(serial)) = attached.remote.read("serial")?
        && !serial.eq_ignore_ascii_case(wanted)
    {
        messages::warning(format_args!(
            "{} is from {}, and this camera is {serial}; each camera needs its own balance",
            path.display(),
            wanted.escape_debug()
        ));
    }
    let with_held = |setting: &Setting| Ok((setting.clone(), attached.remote.read(setting.key())?));
    settings.iter().map(with_held).collect()
}

fn is_called(camera: &Camera, model: &str) -> bool {
    let names = [camera.name(), camera.answers_as()];
    names.iter().any(|name| name.eq_ignore_ascii_case(model))
        || Camera::named(model).is_ok_and(|named| named.answers_as() == camera.answers_as())
}

/// What is unknown may differ.
fn differs(setting: &Setting, held: &Option<Value>) -> bool {
    held.as_ref() != Some(setting.value())
}
