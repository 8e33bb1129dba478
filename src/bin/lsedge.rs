//! Measure edges and widths.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::lsedge::Args>()
}
