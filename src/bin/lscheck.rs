//! Judges captured scans.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::lscheck::Args>()
}
