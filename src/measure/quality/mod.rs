//! Figures that judge a capture.
