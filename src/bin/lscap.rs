//! Records lines from a camera, a grabber or a stream, and accounts for every one.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::lscap::Args>()
}
