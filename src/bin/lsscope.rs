//! Shows a line as on an oscilloscope.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::lsscope::Args>()
}
