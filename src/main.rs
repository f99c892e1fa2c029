//! The `vpanel` program.

fn main() -> std::process::ExitCode {
    vpanel::internal::main()
}
