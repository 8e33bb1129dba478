//! `lssim --serve`.

#[derive(Debug, clap::Args)]
pub(super) struct ServeArgs {}
