//! Correct shading.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::lsflat::Args>()
}
