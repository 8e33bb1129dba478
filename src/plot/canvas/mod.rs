//! Shapes and text, drawn as SVG or as pixels.
