//! Reads, sets and balances a camera over its serial line.

fn main() -> std::process::ExitCode {
    linescan::cli::main::<linescan::cli::skcl::Args>()
}
