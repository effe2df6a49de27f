//! Figures and tables fit their page.

use std::process::Command;

use crate::common::*;

const SCAN: &str = "scan -L 2 --mu 0:1.2";

/// In millimetres.
fn height(svg: &str) -> f64 {
    let text = svg.split_once("height=\"").unwrap().1.split('"').next().unwrap();
    text.strip_suffix("mm").expect(text).parse().unwrap()
}

#[test]
fn a_figure_with_a_width_is_at_most_230_mm_tall_and_names_what_it_leaves_out() {
    let place = Workplace::new();
    let masses = Vec::from_iter((1..=70).map(|mass| mass.to_string())).join(",");
    let crowded = format!("sweep -L 2 --nmax 0 --mu 0:1 --points 2 --over mass={masses} --width 50mm");
    let cases = [
        format!("{SCAN} --width single"),
        format!("{SCAN} --width double --beta 1"),
        format!("{SCAN} --width 1000mm"),
        crowded,
    ];
    for command in &cases {
        assert!(height(&place.run(&format!("{command} --format svg"))) <= 230.0, "{command}");
    }
    let output = place.run(&format!("{} --format svg", cases[0]));
    assert!(
        output.contains("leaves out f₁ (2), f₂ (3), Σ₁ (5)") && output.contains("--panels") && output.contains(">(c)<")
    );
    let chosen = place.run(&format!("{} --format svg --panels 5,8", cases[0]));
    assert!(chosen.contains(">(b)<") && !chosen.contains(">(c)<") && !chosen.contains("warning"));
}

#[test]
fn warnings_of_one_kind_make_one_line() {
    let place = Workplace::new();
    let sweep = "sweep --job point -L 8 --nmax 0 -D 2 --mu 0.4 --over mass=0.01,0.02,0.03,0.04,0.05,0.06";
    for format in ["svg", "latex --errors=false", "table"] {
        let output = succeed(&mut place.command(&format!("{sweep} --format {format}")));
        assert_eq!(
            [&output.stdout, &output.stderr].map(|own| text(own).matches("discards").count()),
            [1, 1],
            "{format}"
        );
    }
}

#[test]
fn a_glyph_that_the_font_lacks_is_named() {
    let place = Workplace::new();
    place.write("plan.ron", "(title: \"Łódź 漢\", lattice: 2, nmax: 0, range: 0:1)");
    assert!(place.run("figure plan.ron --format pdf").contains("lacks 漢,"));
}

#[test]
fn a_wide_table_is_split_with_its_keys_and_loses_no_column() {
    let table = Workplace::new().run(&format!("{SCAN} --points 3 --format latex"));
    let headers = Vec::from_iter(table.split("\\toprule\n").skip(1).map(|rest| rest.lines().next().unwrap().trim()));
    assert!(headers.len() > 1 && headers.iter().all(|header| header.starts_with(r"${\mu}$ &")), "{headers:?}");
    assert_eq!(headers.iter().map(|header| header.matches('&').count()).sum::<usize>(), 9);
}

#[test]
#[ignore = "needs pdfLaTeX: .ci/full"]
fn pdflatex_finds_no_table_too_wide_or_too_long() {
    let place = Workplace::new();
    place.write(
        "plan.ron",
        r#"(title: "Łukasz, François, Søren, Dvořák and Åsa on --errors 漢", job: point, lattice: 2, nmax: 1, gamma: 1.2, beta: [0.5, 1],
            parts: [(title: "a part with quite a long name of its own", sweep: (mass: [0.1, 0.2], colors: [2, 3], mu: [0.123456789]))])"#,
    );
    let commands = [
        SCAN,
        "scan -L 8 --nmax 1 -D 4 --mu 0:1.2 --points 130 --beta 0.5,1 --errors=false",
        "scan -L 2 --Nc 2 --nmax 1 -m 0.2,0.5 --mu-b 0:3 --points 5 --observables sigma,rho,chi_m,plaquette",
        "point -L 4x2 --nmax 4 --mu 0.01 --observables f,sigma,rho,chi_m,chi_mu,cumulant4",
        "transition -L 8x2 --nmax 3",
        "sweep -L inf --over mass=0.1,0.2,0.5 --beta 0.5,1 --observables sigma,meson_mass",
        "diagram -L 2x8 --nmax 2 -m 0.1 --beta 0.5,1",
        "sweep --from plan.ron",
    ];
    for (flags, millimetres) in
        [("", 345.0 * 25.4 / 72.27), ("--width single", 86.0), ("--width 50mm", 50.0), ("--width 150mm", 150.0)]
    {
        for command in commands {
            let tables = text(&succeed(&mut place.command(&format!("{command} {flags} --format latex"))).stdout);
            let preamble = format!(
                "\\documentclass{{article}}\\usepackage{{booktabs}}\\setlength{{\\textwidth}}{{{millimetres}mm}}"
            );
            place.write("paper.tex", &format!("{preamble}\\begin{{document}}\n{tables}\\end{{document}}\n"));
            let mut pdflatex = Command::new("pdflatex");
            let log = text(
                &succeed(pdflatex.args(["-interaction=nonstopmode", "paper.tex"]).current_dir(place.path(""))).stdout,
            );
            assert!(!log.contains("Overfull") && !log.contains("too large"), "{command} {flags}: {log}");
        }
    }
}

#[test]
fn without_a_title_nothing_stands_above_the_panel() {
    let command = format!("{SCAN} --nmax 1 --beta 0.5 --plots rho_sum --format svg");
    let [titled, bare] = ["", "--no-title"].map(|flag| Workplace::new().run(&format!("{command} {flag}")));
    assert!(titled.contains("series holds") && !bare.contains("series holds") && !bare.contains("SU(3)"));
}

#[test]
fn errors_that_would_fill_a_panel_are_stated_instead() {
    let svg = Workplace::new().run("scan -L 2 --nmax 1 --mu 0:0.01 --beta 1 --observables f --plots sums --format svg");
    assert!(svg.contains("errors up to 0.1 not drawn") && !svg.contains("<polygon"));
}
