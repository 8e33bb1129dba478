//! Colour registration.
