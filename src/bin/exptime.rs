//! Solves a line-scan timing budget.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::exptime::Args>()
}
