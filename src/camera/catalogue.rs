//! Finding a camera by its name or its file.

use super::{Camera, file};
use crate::error::About;
use crate::suggest::did_you_mean;
use crate::{Error, Result};
use std::{path::Path, sync::LazyLock};
use toml::Table;

const FAMILIES: [&str; 5] = [
    include_str!("../../cameras/sk-djrc.toml"),
    include_str!("../../cameras/sk-dpd.toml"),
    include_str!("../../cameras/sk-tdi.toml"),
    include_str!("../../cameras/colorline-1728.toml"),
    include_str!("../../cameras/ilx551a.toml"),
];

const SOUND: &str = "a test loads the whole catalogue";

/// Each family is parsed when a search first reaches it.
static MODELS: [LazyLock<Vec<Table>>; 5] = [
    LazyLock::new(models_of::<0>),
    LazyLock::new(models_of::<1>),
    LazyLock::new(models_of::<2>),
    LazyLock::new(models_of::<3>),
    LazyLock::new(models_of::<4>),
];

fn models_of<const FAMILY: usize>() -> Vec<Table> {
    file::models(FAMILIES[FAMILY].parse().expect(SOUND)).expect(SOUND)
}

fn models() -> impl Iterator<Item = &'static Table> {
    MODELS.iter().flat_map(|family| family.iter())
}

fn name_of(model: &Table) -> Option<&str> {
    model.get("name")?.as_str()
}

/// A name without its case, spaces and hyphens.
fn plain(name: &str) -> String {
    let letters = name
        .chars()
        .filter(|&letter| !letter.is_whitespace() && !"-_".contains(letter));
    letters.flat_map(char::to_uppercase).collect()
}

fn is_called(model: &Table, name: &str) -> bool {
    let mut names = ["name", "answers_as"]
        .into_iter()
        .filter_map(|key| model.get(key)?.as_str());
    names.any(|own| plain(own) == plain(name))
}

impl Camera {
    /// Every built-in model.
    pub fn catalogue() -> Vec<Self> {
        models()
            .map(|model| file::camera(model.clone()).expect(SOUND))
            .collect()
    }

    pub(crate) fn catalogue_names() -> impl Iterator<Item = &'static str> {
        models().filter_map(name_of)
    }

    /// The built-in model that has this name or answers with it, in any case and with or without
    /// spaces. It never opens a file, so it suits names that come from a stream or a device.
    pub fn named(name: &str) -> Result<Self> {
        match models().find(|model| is_called(model, name)) {
            Some(model) => file::camera(model.clone()),
            None => Err(Error::input(format!(
                "the catalogue has no camera `{name}` (`lscam` lists them){}",
                did_you_mean(&plain(name), Self::catalogue_names())
            ))),
        }
    }

    /// A [built-in model](Self::named), or else the camera file at this path. `FILE#MODEL` picks
    /// one model from a family's file.
    pub fn find(name_or_path: impl AsRef<Path>) -> Result<Self> {
        let path = name_or_path.as_ref();
        let text = path.to_string_lossy();
        Self::named(&text).or_else(|unknown| match text.rsplit_once('#') {
            Some((file, model)) if !path.exists() => from_file(Path::new(file), Some(model)),
            _ if path.exists() || text.contains(['.', '/', '\\']) => from_file(path, None),
            _ => Err(unknown),
        })
    }
}

fn from_file(path: &Path, name: Option<&str>) -> Result<Camera> {
    pick(crate::text::read_toml(path)?, name).about(path.display())
}

fn pick(file: Table, name: Option<&str>) -> Result<Camera> {
    let models = file::models(file)?;
    let mut chosen = models
        .iter()
        .filter(|model| name.is_none_or(|name| is_called(model, name)));
    if let (Some(model), None) = (chosen.next(), chosen.next()) {
        return file::camera(model.clone());
    }
    let names: Vec<&str> = models.iter().filter_map(name_of).collect();
    Err(Error::input(format!(
        "it holds {}; pick one by adding # and its name to the path",
        names.join(", ")
    )))
}
