//! Resampling along the web from known positions.
