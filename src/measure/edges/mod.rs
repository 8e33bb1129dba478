//! Edges and objects along a line.
