//! Serial commands and settings.
