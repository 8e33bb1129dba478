//! Stages that change lines.
