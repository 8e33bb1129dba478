//! Convert, cut and adjust scans.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::lsconv::Args>()
}
