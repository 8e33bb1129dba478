//! The serial commands that a camera understands.

/// A camera's serial commands.
#[derive(Clone, Debug, PartialEq, serde::Deserialize, serde::Serialize)]
pub struct CommandSet(toml::Value);
