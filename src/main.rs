fn main() -> std::process::ExitCode {
    osghotrg::main()
}
