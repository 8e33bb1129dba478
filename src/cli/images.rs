//! Image inputs and outputs of the tools.
