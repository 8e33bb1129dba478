//! What a reader has to tell the user that is no error. The library itself prints nothing.

use std::sync::OnceLock;

static LISTENER: OnceLock<fn(&str)> = OnceLock::new();

pub(crate) fn on_warning(listener: fn(&str)) {
    LISTENER.get_or_init(|| listener);
}

pub(super) fn warn(message: &str) {
    if let Some(listener) = LISTENER.get() {
        listener(message);
    }
}
