//! Reading and writing a camera's keys.

use super::Session;
use crate::camera::commands::CommandSet;
use crate::protocol::{Reply, Request, Setting, Value};
use crate::{Error, Result};

/// A camera at the other end of a link.
pub(crate) struct Remote {
    pub(crate) session: Session,
    pub(crate) commands: CommandSet,
}

impl Remote {
    /// The value of a key, or `None` if the camera has no query for it.
    pub(crate) fn read(&mut self, key: &str) -> Result<Option<Value>> {
        let Ok(query) = Request::query(&self.commands, key) else {
            return Ok(None);
        };
        match self.session.exchange(&query)? {
            Reply::Value(value) => Ok(Some(value)),
            _ => Err(Error::refused(format!(
                "the camera refused to report {key} ({query}); check that its model has this query"
            ))),
        }
    }

    /// Writes a setting, and reads it back if the camera can report it.
    pub(crate) fn write(&mut self, setting: &Setting) -> Result<()> {
        let (key, value, request) = (setting.key(), setting.value(), setting.request());
        if self.session.exchange(request)? != Reply::Accepted {
            return Err(Error::refused(format!(
                "the camera refused {key}={value} ({request}); check that its model allows this"
            )));
        }
        match self.read(key)? {
            Some(read) if read != *value => Err(Error::refused(format!(
                "the camera accepted {key}={value} ({request}), but it reads back as {read}"
            ))),
            _ => Ok(()),
        }
    }
}
