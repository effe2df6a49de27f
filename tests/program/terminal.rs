//! The real explorer in a pseudo-terminal.
#![cfg(unix)]

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use portable_pty::native_pty_system;
use vt100::MouseProtocolMode;

use crate::common;
use crate::common::session::*;

#[test]
fn start_change_the_mass_see_the_curve_move_and_quit() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::start(explorer("", home.path()));
    session.wait_for(&["μc = 0.6618", "ready", "0.661"]);
    assert!(session.is_raw());
    session.press("M");
    assert!(!session.wait_for(&["m = 0.55", "μc = 0.69", "ready"]).contains("0.661"));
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
        session.wait_for(&["sharpening"]);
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
        let (mut output, mut seen) = (pair.master.try_clone_reader().unwrap(), blank_screen(size(24, 80)));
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
    second.wait_for(&["μc₁", "D = 12", "ready"]);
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

#[test]
fn an_old_terminal_or_locale_gets_nothing_but_ascii() {
    for (name, value) in [("LANG", "C"), ("TERM", "vt100")] {
        let home = tempfile::tempdir().unwrap();
        let mut command = explorer("--lattice 2", home.path());
        command.env(name, value);
        let session = Session::start(command);
        session.wait_for(&["Sigma_0", "ready"]);
        assert!(session.bytes.lock().unwrap().is_ascii());
    }
}

#[test]
fn a_terminal_that_answers_gets_pictures_and_loses_no_key() {
    let kitty = "\x1b_Gi=31;OK\x1b\\\x1b[6;20;10t";
    for (answers, picture) in [(kitty, "\x1b_Ga=T"), ("\x1b[?62;4c\x1b[6;20;10t", "\x1bP")] {
        let home = tempfile::tempdir().unwrap();
        let mut session = Session::start(explorer("--lattice 2", home.path()));
        session.wait_for(&["└", "ready"]);
        session.press(&format!("M{answers}M"));
        session.wait_for(&["m = 0.6 ", "ready"]);
        session.wait_for_bytes(picture);
        session.press("c");
        session.wait_for(&["└"]);
        if answers == kitty {
            session.wait_for_bytes("\x1b_Ga=d,d=I,i=2");
        }
    }
}

#[test]
fn a_flag_names_the_protocol() {
    let home = tempfile::tempdir().unwrap();
    Session::start(explorer("learn --graphics iterm2", home.path())).wait_for_bytes("\x1b]1337;File=inline=1");
}

#[test]
fn the_mouse_is_on_until_a_key_turns_it_off() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::start(explorer("--lattice 2", home.path()));
    session.wait_for(&["ready"]);
    let mode = |session: &Session| session.parser.lock().unwrap().screen().mouse_protocol_mode();
    assert_eq!(mode(&session), MouseProtocolMode::AnyMotion);
    session.press("\x1b[<0;16;2M\x1b[<0;16;2m");
    session.wait_for(&["Singular values"]);
    session.press("C");
    session.wait_for(&["the mouse selects text"]);
    assert_eq!(mode(&session), MouseProtocolMode::None);
}

#[test]
fn ctrl_z_returns_to_the_shell_and_fg_redraws() {
    let home = tempfile::tempdir().unwrap();
    let mut session = in_a_shell("sh", home.path());
    session.press("\x1a");
    assert!(!session.wait_for(&["--lattice 2", "topped"]).contains("ready"));
    session.press("fg\n");
    session.wait_for(&["Chiral condensate", "ready"]);
    assert!(session.is_raw());
    session.press("q");
    eventually(|| {
        let screen = session.wait_for(&["topped"]);
        let after_fg = screen.split_once(" fg").map_or("", |(_, rest)| rest);
        after_fg.trim_end().ends_with(['#', '$']).then_some(()).ok_or(screen.clone())
    });
    session.press("exit\n");
    session.assert_ends_restored();
}

#[test]
fn a_report_that_is_cut_after_its_esc_presses_no_key() {
    let home = tempfile::tempdir().unwrap();
    let mut session = Session::start(explorer("--lattice 2", home.path()));
    session.wait_for(&["ready"]);
    for pause in [20, 300] {
        session.press("\x1b");
        std::thread::sleep(Duration::from_millis(pause));
        session.press("[<35;60;12M");
    }
    session.press(&("\x1b[<35;60;12M".repeat(2000) + "C"));
    session.wait_for(&["the mouse selects text", "m = 0.5 "]);
}

/// An interactive shell, which has started the explorer.
fn in_a_shell(name: &str, home: &Path) -> Session {
    let mut shell = explorer("", home);
    *shell.get_argv_mut() = [name, "-i"].map(Into::into).into();
    let mut session = Session::start(shell);
    session.press(&format!("'{}' --lattice 2; echo status $?\n", common::PROGRAM));
    session.wait_for(&["ready"]);
    session
}

#[test]
fn what_the_terminal_still_sends_is_not_left_for_the_shell() {
    let home = tempfile::tempdir().unwrap();
    let mut session = in_a_shell("sh", home.path());
    session.press("\x1b[?62cq");
    session.wait_for_bytes("\x1b[?1;2;0S\x1b[c");
    session.press("\x1b[<35;60;12M\x1b[?1;0;16S\x1b[?62c");
    session.wait_for(&["status 0"]);
    session.press("echo d''one\n");
    let screen = session.wait_for(&["done"]);
    assert!(!screen.contains("35;60") && !screen.contains("62c"), "{screen}");
}

#[test]
fn kill_ends_a_suspended_explorer() {
    let home = tempfile::tempdir().unwrap();
    let mut session = in_a_shell("bash", home.path());
    session.press("\x1a");
    session.wait_for(&["topped"]);
    session.press("p=$(jobs -p); kill %1; while kill -0 $p 2>/dev/null; do sleep 0.05; done; echo g''one\n");
    session.wait_for(&["gone"]);
}

#[test]
fn in_tmux_kitty_is_asked_nothing_and_pictures_have_ids_of_their_own_and_are_deleted() {
    let home = tempfile::tempdir().unwrap();
    let mut command = explorer("--lattice 2 --graphics kitty", home.path());
    ["TMUX", "NO_COLOR"].into_iter().for_each(|name| command.env(name, "1"));
    let mut session = Session::start(command);
    let id = ((session.child.process_id().unwrap() % 0xffff) << 8) + 1;
    session.wait_for_bytes(&format!("i={id},"));
    session.wait_for_bytes(&format!("38;2;{};{};1", id >> 16, (id >> 8) & 0xff));
    session.press("q");
    session.wait_for_bytes(&format!("\x1bPtmux;\x1b\x1b_Ga=d,d=I,i={id},"));
    assert!(!common::text(&session.bytes.lock().unwrap()).contains("a=q"));
}
