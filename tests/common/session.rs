//! The real explorer in a pseudo-terminal.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use vt100::MouseProtocolMode;

/// Only a hang takes this long; the tests do not measure speed.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Session {
    pub child: Box<dyn Child + Send + Sync>,
    pub master: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    pub parser: Arc<Mutex<vt100::Parser>>,
    /// All that the program has written.
    pub bytes: Arc<Mutex<Vec<u8>>>,
}

pub fn blank_screen(PtySize { rows, cols, .. }: PtySize) -> vt100::Parser {
    vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0)
}

pub fn size(rows: u16, cols: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

pub fn explorer(arguments: &str, home: &Path) -> CommandBuilder {
    let mut command = CommandBuilder::new(super::PROGRAM);
    command.args(arguments.split_whitespace());
    command.cwd(home);
    ["HOME", "XDG_STATE_HOME"].into_iter().for_each(|name| command.env(name, home));
    ["NO_COLOR", "TMUX", "STY", "LC_ALL", "LC_CTYPE"].into_iter().for_each(|name| command.env_remove(name));
    command.env("TERM", "xterm-256color");
    command.env("LANG", "C.UTF-8");
    command
}

#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Result<T, String>) -> T {
    let started = Instant::now();
    loop {
        match attempt() {
            Ok(value) => return value,
            Err(state) => assert!(started.elapsed() < PATIENCE, "{state}"),
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

pub fn exit_status(child: &mut Box<dyn Child + Send + Sync>) -> ExitStatus {
    eventually(|| child.try_wait().unwrap().ok_or("the program has not ended".into()))
}

impl Session {
    pub fn start(command: CommandBuilder) -> Self {
        Self::with_size(command, size(24, 80))
    }

    pub fn with_size(command: CommandBuilder, size: PtySize) -> Self {
        let pair = native_pty_system().openpty(size).unwrap();
        let (child, parser) = (pair.slave.spawn_command(command).unwrap(), Arc::new(Mutex::new(blank_screen(size))));
        let (mut output, screen) = (pair.master.try_clone_reader().unwrap(), parser.clone());
        let written = Arc::new(Mutex::new(Vec::new()));
        let log = written.clone();
        std::thread::spawn(move || {
            let mut bytes = [0; 8192];
            while let Ok(count @ 1..) = output.read(&mut bytes) {
                log.lock().unwrap().extend(&bytes[..count]);
                screen.lock().unwrap().process(&bytes[..count]);
            }
        });
        Self { child, keyboard: pair.master.take_writer().unwrap(), master: pair.master, parser, bytes: written }
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// The screen, once it holds all of `texts`.
    #[track_caller]
    pub fn wait_for(&self, texts: &[&str]) -> String {
        eventually(|| {
            let screen = self.parser.lock().unwrap().screen().contents();
            if texts.iter().all(|text| screen.contains(text)) {
                Ok(screen)
            } else {
                Err(format!("no {texts:?} in\n{screen}"))
            }
        })
    }

    #[track_caller]
    pub fn wait_for_bytes(&self, text: &str) {
        eventually(|| {
            super::text(&self.bytes.lock().unwrap()).contains(text).then_some(()).ok_or(format!("no {text:?}"))
        })
    }

    pub fn is_raw(&self) -> bool {
        !format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON")
    }

    pub fn assert_ends_restored(&mut self) {
        assert!(exit_status(&mut self.child).success());
        eventually(|| {
            let parser = self.parser.lock().unwrap();
            let screen = parser.screen();
            if screen.alternate_screen()
                || screen.hide_cursor()
                || screen.mouse_protocol_mode() != MouseProtocolMode::None
            {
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
