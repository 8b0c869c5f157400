//! The `factheap` command.

fn main() -> std::process::ExitCode {
    factheap::main()
}
