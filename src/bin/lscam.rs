//! Shows the catalogue of cameras.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::lscam::Args>()
}
