//! Serial links to a camera.
