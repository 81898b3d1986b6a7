//! The `ctbn` command.

fn main() -> std::process::ExitCode {
    ctbn_playground::cli::main()
}
