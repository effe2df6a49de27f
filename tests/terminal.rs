//! The real explorer in a pseudo-terminal.
#![cfg(unix)]

mod common;

use std::io::{Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};

/// Only a hang takes this long; these tests do not measure speed.
const PATIENCE: Duration = Duration::from_secs(120);

struct Session {
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    parser: Arc<Mutex<vt100::Parser>>,
}

fn blank_screen() -> vt100::Parser {
    vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0)
}

fn size(rows: u16, cols: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

fn explorer(arguments: &str, home: &Path) -> CommandBuilder {
    let mut command = CommandBuilder::new(common::PROGRAM);
    command.args(arguments.split_whitespace());
    command.cwd(home);
    ["HOME", "XDG_STATE_HOME"].into_iter().for_each(|name| command.env(name, home));
    command.env_remove("NO_COLOR");
    command
}

#[track_caller]
fn eventually<T>(mut attempt: impl FnMut() -> Result<T, String>) -> T {
    let started = Instant::now();
    loop {
        match attempt() {
            Ok(value) => return value,
            Err(state) => assert!(started.elapsed() < PATIENCE, "{state}"),
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn exit_status(child: &mut Box<dyn Child + Send + Sync>) -> ExitStatus {
    eventually(|| child.try_wait().unwrap().ok_or("the program has not ended".into()))
}

impl Session {
    fn start(command: CommandBuilder) -> Self {
        let pair = native_pty_system().openpty(size(24, 80)).unwrap();
        let (child, parser) = (pair.slave.spawn_command(command).unwrap(), Arc::new(Mutex::new(blank_screen())));
        let (mut output, screen) = (pair.master.try_clone_reader().unwrap(), parser.clone());
        std::thread::spawn(move || {
            let mut bytes = [0; 8192];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                screen.lock().unwrap().process(&bytes[..count]);
            }
        });
        Self { child, keyboard: pair.master.take_writer().unwrap(), master: pair.master, parser }
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// The screen, once it holds all of `texts`.
    #[track_caller]
    fn wait_for(&self, texts: &[&str]) -> String {
        eventually(|| {
            let screen = self.parser.lock().unwrap().screen().contents();
            if texts.iter().all(|text| screen.contains(text)) {
                Ok(screen)
            } else {
                Err(format!("no {texts:?} in\n{screen}"))
            }
        })
    }

    fn is_raw(&self) -> bool {
        !format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON")
    }

    fn assert_ends_restored(&mut self) {
        assert!(exit_status(&mut self.child).success());
        eventually(|| {
            let parser = self.parser.lock().unwrap();
            if parser.screen().alternate_screen() || parser.screen().hide_cursor() {
                Err("the screen is not restored".into())
            } else {
                Ok(())
            }
        });
        assert!(!self.is_raw());
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.child.kill().ok();
        }
    }
}

#[test]
fn start_change_the_mass_see_the_curve_move_and_quit() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::start(explorer("", home.path()));
    session.wait_for(&["μc = 0.6618", "ready", "0.661"]);
    assert!(session.is_raw());
    session.press("M");
    assert!(!session.wait_for(&["0.55│", "μc = 0.69", "ready"]).contains("0.661"));
    session.master.resize(size(3, 80)).unwrap();
    session.press("D");
    session.master.resize(size(24, 80)).unwrap();
    session.press("q");
    session.assert_ends_restored();
}

#[test]
fn ctrl_c_and_signals_restore_the_terminal_during_a_run() {
    for signal in [None, Some("-TERM"), Some("-INT"), Some("-HUP")] {
        let home = tempfile::tempdir().unwrap();
        let mut session = Session::start(explorer("--bond 80", home.path()));
        session.wait_for(&["computing"]);
        match signal {
            None => session.press("\x03"),
            Some(signal) => drop(common::succeed(
                std::process::Command::new("sh")
                    .arg("-c")
                    .arg(format!("kill {signal} {}", session.child.process_id().unwrap())),
            )),
        }
        session.assert_ends_restored();
    }
}

#[test]
fn closing_the_terminal_ends_the_process_with_or_without_a_signal() {
    for is_controlling in [true, false] {
        let (home, pair) = (tempfile::tempdir().unwrap(), native_pty_system().openpty(size(24, 80)).unwrap());
        let mut command = explorer("--lattice 2", home.path());
        command.set_controlling_tty(is_controlling);
        let mut child = pair.slave.spawn_command(command).unwrap();
        let (mut output, mut seen) = (pair.master.try_clone_reader().unwrap(), blank_screen());
        while !seen.screen().contents().contains("ready") {
            let mut bytes = [0; 8192];
            let count = output.read(&mut bytes).unwrap();
            seen.process(&bytes[..count]);
        }
        drop((output, pair));
        assert!(exit_status(&mut child).success());
    }
}

#[test]
fn a_queued_sweep_survives_being_killed() {
    let home = tempfile::tempdir().unwrap();
    let mut first = Session::start(explorer("--nmax 1 --bond 12", home.path()));
    first.wait_for(&["ready"]);
    first.press("emass 0.4,0.6,0.8\r");
    first.wait_for(&["μc₁", "ready"]);
    common::succeed(
        std::process::Command::new("sh").arg("-c").arg(format!("kill -KILL {}", first.child.process_id().unwrap())),
    );

    let mut second = Session::start(explorer("", home.path()));
    second.wait_for(&["R resumes"]);
    second.press("R");
    second.wait_for(&["μc₁", "D=12", "ready"]);
}

#[test]
fn a_folder_opens_while_its_run_goes_on() {
    let home = tempfile::tempdir().unwrap();
    let run = |share| {
        common::succeed(
            common::command(&format!("run coeff_vs_V --bond 8 --out results --task {share}")).current_dir(home.path()),
        )
    };
    run("1/2");
    let session = Session::start(explorer("explore results", home.path()));
    session.wait_for(&["waiting for 4 task(s)", "μc₀"]);
    run("2/2");
    session.wait_for(&["ready"]);
}

#[test]
fn no_color_is_honoured() {
    let home = tempfile::tempdir().unwrap();
    let mut command = explorer("--lattice 2", home.path());
    command.env("NO_COLOR", "1");
    let session = Session::start(command);
    session.wait_for(&["μc =", "ready"]);
    let parser = session.parser.lock().unwrap();
    assert!(
        itertools::iproduct!(0..24, 0..80)
            .all(|(row, column)| parser.screen().cell(row, column).unwrap().fgcolor() == vt100::Color::Default)
    );
}
