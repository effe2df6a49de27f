//! Prints the tables on infinite space in `docs/performance.md`: `cargo bench --bench space`. It needs GNU time.
//!
//! An optional argument names a numpy program of the same method to compare with. It is called as
//! `$PYTHON PROGRAM dimensions Lt γ m μ`.

#[path = "../tests/common/mod.rs"]
mod common;

use common::usage::{PROGRAM, SINGLE_RUN, Usage};

fn main() {
    let baseline = std::env::args().skip(1).find(|argument| argument != "--bench");
    let python = std::env::var("PYTHON").unwrap_or("python3".into());
    let unit = Usage::of(PROGRAM, SINGLE_RUN, 2);
    println!("The unit is {unit}.\n\n| Point | Measured | In that unit | Two threads | numpy |\n|---|---|---|---|---|");
    for (time, gamma, mu, nmax) in
        [("2", 1.3, 0.3, 1), ("4", 2.0, 0.1, 1), ("inf", 1.0, 0.0, 1), ("inf", 1.0, 0.0, 2), ("6", 2.7, 0.05, 0)]
    {
        let case = format!("-L {time}xinf^3 --gamma {gamma} --mu {mu} --nmax {nmax}");
        let on = |threads: usize| {
            Usage::of(
                PROGRAM,
                &format!("point {case} -m 0.1 --errors --threads {threads}"),
                if nmax == 0 { 1 } else { 3 },
            )
        };
        let own = on(1);
        let faster = |seconds: f64, than: f64| format!("{:.1}×", than / seconds.max(0.01));
        let numpy = baseline.as_ref().filter(|_| nmax == 1).map_or("–".into(), |program| {
            faster(own.seconds, Usage::of(&python, &format!("{program} 4 {time} {gamma} 0.1 {mu}"), 1).seconds)
                + " slower"
        });
        println!(
            "| `{case}` | {own} | {:.3} | {} faster | {numpy} |",
            own.seconds / unit.seconds,
            faster(on(2).seconds, own.seconds)
        );
    }
    println!("\n| Diagram | Measured | In that unit |\n|---|---|---|");
    for case in ["-L 2xinf^3 -m 0 -D 2 --nmax 0", "-L 2xinf^3 -m 0", "-L 2xinf^3 -m 0.1", "-L 4xinf^3 -m 0"] {
        let own = Usage::of(PROGRAM, &format!("diagram {case}"), 1);
        println!("| `{case}` | {own} | {:.2} |", own.seconds / unit.seconds);
    }
}
