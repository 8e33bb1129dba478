//! Everything that talks to hardware. All foreign calls are here.

pub(crate) mod capture;
pub(crate) mod link;
pub(crate) mod open;
pub(crate) mod signals;
