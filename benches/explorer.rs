//! Prints the explorer's table of `docs/performance.md`: `cargo bench --bench explorer`. It needs Linux.
//!
//! The real program runs in a pseudo-terminal of 160×45. Times are from writing a key to reading the
//! changed screen, which is looked at every millisecond.

#[path = "../tests/common/mod.rs"]
mod common;

#[cfg(target_os = "linux")]
mod linux {
    use std::path::Path;
    use std::time::{Duration, Instant};

    use itertools::Itertools;

    use crate::common::session::{Session, explorer, size};
    use crate::common::{command, succeed};

    /// What xterm answers if it has sixels, with cells of 10×20 pixels.
    const HAS_SIXELS: &str = "\x1b[?62;4c\x1b[6;20;10t";
    const AXIS: &str = "└";

    fn seconds(work: impl FnOnce()) -> f64 {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64()
    }

    fn start(arguments: &str, home: &Path) -> Session {
        Session::with_size(explorer(arguments, home), size(45, 160))
    }

    fn settled(arguments: &str, home: &Path) -> Session {
        let session = start(arguments, home);
        session.wait_for(&["ready"]);
        session
    }

    fn answer(session: &mut Session, keys: &str, texts: &[&str]) -> f64 {
        seconds(|| {
            session.press(keys);
            session.wait_for(texts);
        })
    }

    /// The median and the longest time of two keys that undo each other, at the rate of a held key.
    fn frames(session: &mut Session, keys: [(&str, &str); 2]) -> String {
        let time = |&(key, text): &(&str, &str)| {
            std::thread::sleep(Duration::from_millis(30));
            1e3 * answer(session, key, &[text])
        };
        let times = keys.iter().cycle().take(60).map(time).sorted_by(f64::total_cmp).collect_vec();
        format!("{:.0} ms, at most {:.0} ms", times[times.len() / 2], times[times.len() - 1])
    }

    fn first_curves(home: &Path) {
        let mut session = settled("", home);
        let first = answer(&mut session, "M", &["μc = 0.69"]);
        let last = first + answer(&mut session, "", &["ready"]);
        println!("| From `M` to the first curve | {first:.2} s | to D = 48 with errors: {last:.1} s |");
        let changes = [
            ("flavours 2", "μʙc = 1.98"),
            ("dimensions 3", "μc = 0.78"),
            ("dimensions 4", "μc = 0.8"),
            ("mass 0", "half filling"),
        ];
        for (change, text) in changes {
            let first = answer(&mut settled("", home), &format!(":{change}\r"), &[text]);
            println!("| From `:{change}` to the first curve | {first:.2} s | |");
        }
        let cold = seconds(|| drop(start("--mass 0.5,0.5", home).wait_for(&[AXIS])));
        println!("| From `osghotrg --mass 0.5,0.5` to the first curve | {cold:.1} s | |");
    }

    /// The longest wait for the curve of a mass, while each key follows as soon as it stands.
    fn held_mass(home: &Path) {
        let mut session = settled("explore infinite", home);
        let slowest = [(); 8].map(|()| {
            let before = session.wait_for(&["μc = "]);
            let line = |screen: &str| screen.lines().find(|line| line.contains("μc = ")).map(String::from);
            seconds(|| {
                session.press("M");
                while line(&session.wait_for(&["μc = "])) == line(&before) {}
            })
        });
        println!(
            "| From `M` to the curve, infinite lattice | at most {:.2} s | |",
            slowest.into_iter().fold(0.0, f64::max)
        );
    }

    fn phase_diagram(home: &Path) {
        let started = Instant::now();
        let mut session = start("explore qcd", home);
        let [rough, whole, ahead] = ["Potential", "preparing other masses", "ready"].map(|text| {
            session.wait_for(&[text]);
            started.elapsed().as_secs_f64()
        });
        println!(
            "| From `explore qcd` to the rough diagram | {rough:.2} s | to the whole one: {whole:.1} s; to m = 0.2: {ahead:.0} s |"
        );
        let of_beta = frames(&mut session, [("B", "β = 0.52"), ("b", "β = 0.5 ")]);
        let of_cursor = frames(&mut session, [(")", "T = 0.52"), ("(", "T = 0.500")]);
        println!("| A frame of that diagram: its cursor | {of_cursor} | β: {of_beta} |");
        let wait = |step: u32| answer(&mut session, "M", &[&format!("D = 40, m = {} ", f64::from(step) / 200.0)]);
        let waits = (1..=20).map(wait).sorted_by(f64::total_cmp).collect_vec();
        println!("| From `M` to the next diagram | {:.2} s, at most {:.2} s | |", waits[10], waits[19]);
    }

    /// In hundredths of a second.
    fn processor_time(session: &Session) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", session.child.process_id().unwrap())).unwrap();
        status
            .rsplit(')')
            .next()
            .unwrap()
            .split_whitespace()
            .skip(11)
            .take(2)
            .map(|ticks| ticks.parse::<u64>().unwrap())
            .sum()
    }

    fn frames_and_rest(home: &Path) {
        let mut sessions = [settled("", home), settled("", home)];
        sessions[0].press(HAS_SIXELS);
        sessions[0].wait_for_bytes("\x1bP");
        let cases = [
            ("β in view 6", "6", [("B", "At β = 0.32"), ("b", "At β = 0.3,")]),
            ("μ", "1:potential 0.662\r", [("U", "at μ = 0.6621:"), ("u", "at μ = 0.662:")]),
            ("the whole range and back", "t", [("w", "0:1.2"), ("t", "w all μ")]),
        ];
        for (name, lead, keys) in cases {
            let [pictures, text] = sessions.each_mut().map(|session| {
                session.press(lead);
                frames(session, keys)
            });
            println!("| A frame with sixels: {name} | {pictures} | in braille: {text} |");
        }
        sessions[0].wait_for(&["ready"]);
        std::thread::sleep(Duration::from_secs(1));
        let before = processor_time(&sessions[0]);
        std::thread::sleep(Duration::from_secs(5));
        println!("| Processor time in five idle seconds | {} ms | |", 10 * (processor_time(&sessions[0]) - before));
    }

    fn many_tasks(home: &Path) {
        let plan = |count: u32| {
            let values = (1..=count).map(|i| f64::from(i) / 100.0).join(", ");
            let path = home.join(format!("{count}.ron"));
            let text =
                format!("(job: point, lattice: 2, nmax: 1, errors: true, sweep: (mu: [{values}], mass: [{values}]))");
            std::fs::write(&path, text).unwrap();
            path.display().to_string()
        };
        let batch = |arguments: &str| seconds(|| drop(succeed(command(arguments).current_dir(home))));
        let [few, many] = [plan(3), plan(100)];
        let run = batch(&format!("run {many} --out many"));
        let computed = seconds(|| drop(settled(&format!("explore {many}"), home)));
        println!("| Computing 10 000 tasks | {computed:.1} s | `run`: {run:.1} s |");

        // The results that the explorer has kept must not serve.
        let fresh = tempfile::tempdir().unwrap();
        let status = batch("status many");
        let started = Instant::now();
        let mut large = settled(&format!("explore {}", home.join("many").display()), fresh.path());
        println!("| Opening their folder | {:.2} s | `status`: {status:.2} s |", started.elapsed().as_secs_f64());
        let mut small = settled(&format!("explore {few}"), fresh.path());
        let [large, small] =
            [&mut large, &mut small].map(|session| frames(session, [("z", "shrink"), ("z", "The sweep")]));
        println!("| A frame of that sweep | {large} | of 9 tasks: {small} |");
    }

    pub fn main() {
        let home = tempfile::tempdir().unwrap();
        println!("| Case | Measured | Against |\n|---|---|---|");
        first_curves(home.path());
        held_mass(home.path());
        phase_diagram(home.path());
        frames_and_rest(home.path());
        many_tasks(home.path());
    }
}

fn main() {
    #[cfg(target_os = "linux")]
    linux::main();
}
