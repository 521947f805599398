fn main() -> std::process::ExitCode {
    headrace::main()
}
