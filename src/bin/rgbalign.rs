//! Registers the colours of a line scan.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::rgbalign::Args>()
}
