//! Simulates a line-scan camera.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::lssim::Args>()
}
