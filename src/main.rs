fn main() -> std::process::ExitCode {
    mlr::run_command_line()
}
