//! The `--camera` option.

use crate::camera::Camera;
use clap::builder::{OsStringValueParser, PossibleValue, TypedValueParser};
use std::ffi::OsStr;

/// Turns a model's name or a camera file into a [`Camera`], and offers the names to completions.
/// Add `hide_possible_values = true` to keep them out of `--help`.
pub(super) fn parser() -> impl TypedValueParser<Value = Camera> {
    NameOrFile
}

#[derive(Clone)]
struct NameOrFile;

impl TypedValueParser for NameOrFile {
    type Value = Camera;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Camera, clap::Error> {
        OsStringValueParser::new()
            .try_map(Camera::find)
            .parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Camera::catalogue_names().map(PossibleValue::new)))
    }
}
