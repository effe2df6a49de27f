//! Figures, and tables for LaTeX.

use std::fs;

use itertools::Itertools;

use crate::common::*;

fn stderr(place: &Workplace, arguments: &str) -> String {
    text(&succeed(&mut place.command(arguments)).stderr)
}

#[test]
fn a_figure_is_written_as_pdf_and_png_and_spares_other_files() {
    let place = Workplace::new();
    let command = "figure f_2x2_Nf2 --colors 2 --out figures --format pdf,png --width 86mm --no-title";
    for _ in 0..2 {
        place.run(command);
    }
    let [pdf, png] = ["pdf", "png"].map(|kind| fs::read(place.path(&format!("figures/f_2x2_Nf2.{kind}"))).unwrap());
    let pdf = text(&pdf);
    assert!(pdf.starts_with("%PDF-") && pdf.contains("/FontFile2") && pdf.contains("DejaVuSans"));
    let width: f64 = pdf.split("/MediaBox [0 0 ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!((width / 72.0 * 25.4 - 86.0).abs() < 0.1, "{width} pt");
    assert_eq!(image::load_from_memory(&png).unwrap().width(), (86.0_f64 / 25.4 * 300.0).round() as u32);

    place.write("figures/f_2x2_Nf2.pdf", "%PDF-1.4 my own");
    assert!(place.refusal(command).contains("your own file"));
    assert!(place.refusal("figure f_2x2_Nf2 --width 86").contains("mm, cm, in or pt"));
}

#[test]
fn an_export_has_the_overlays_and_formats_that_were_asked_for() {
    let place = Workplace::new();
    place
        .write("plan.ron", "(lattice: 4, nmax: 0, bond: 8, range: 0:1.2, points: 5, overlays: [interpolation, exact])");
    place.run("run plan.ron --out results");
    let notes = stderr(&place, "export results --format pdf");
    assert!(
        place.read("results/export/figure.svg").contains("interpolation")
            && place.path("results/export/figure.pdf").is_file()
    );
    place.write("results/export/figure.pdf", "%PDF /Creator (osghotrg) of older results");
    place.run("export results");
    assert!(place.path("results/export/figure.pdf").metadata().unwrap().len() > 1000);
    place.write("figure.svg", &place.run("scan -L 2 --mu 0:1 --format svg"));
    assert!(place.refusal("export results --out .").contains("your own file"));
    assert!(notes.contains("the overlay exact has nothing") && !notes.contains("interpolation"), "{notes}");
}

#[test]
fn a_figure_has_one_legend_lettered_panels_and_real_indices() {
    let masses = (1..=12).map(|i| f64::from(i) / 10.0).join(",");
    let svg = Workplace::new()
        .run(&format!("sweep --job scan --lattice 2 --nmax 1 --mu 0:1 --points 4 --over mass={masses} --format svg"));
    assert!(["(a)", "(f)", ">m = 1.2<"].iter().all(|part| svg.matches(part).count() == 1));
    assert!(!svg.contains('%') && !svg.contains('₀') && svg.contains(">0</tspan>"));
    let strokes = svg.split("stroke=\"#").skip(1).map(|rest| &rest[..6]).unique().count();
    assert_eq!(strokes, 12 + 1, "a colour for each mass, and ink");
}

#[test]
fn monte_carlo_is_drawn_at_each_beta() {
    let place = Workplace::new();
    let count = |flags: &str| {
        place.run(&format!("figure 8x8 --nmax 1 --bond 12 --points 4 --errors=false --format csv {flags}"));
        let points = parse_csv(&place.read("8x8.csv")).into_iter().filter(|row| row.text("curve") == "Monte Carlo");
        points.map(|row| row.number("y")).sorted_by(f64::total_cmp).collect_vec()
    };
    let known = |betas: &'static [f64]| {
        let is_drawn = |row: &Row| {
            row.text("extents") == "8x8"
                && (0.62..=0.71).contains(&row.number("mu"))
                && betas.contains(&row.number("beta"))
        };
        rows("mc_beta_su3", is_drawn).iter().map(|row| row.number("rho")).sorted_by(f64::total_cmp).collect_vec()
    };
    assert_eq!(count(""), known(&[0.0, 0.5, 1.0, 2.0]));
    assert_eq!(count("--plots rho"), known(&[0.0]));
}

#[test]
fn a_table_for_latex_has_errors_and_keeps_its_title_as_text() {
    let place = Workplace::new();
    place.write(
        "plan.ron",
        r#"(title: "100% \\end{table} $a_b^c$ & #1", lattice: inf, nmax: 1, beta: [1], sweep: (mass: [0.5, 1]))"#,
    );
    let table = place.run("sweep --from plan.ron --format latex --width double");
    assert!(table.is_ascii() && table.matches(r"\end{table}").count() == 1, "{table}");
    assert!(
        table.contains(r"100\% \textbackslash{}end\{table\} \textdollar{}a\_b\textasciicircum{}c\textdollar{} \& \#1")
    );
    let rows = table.lines().filter(|line| line.ends_with(r"\\")).collect_vec();
    assert!(rows.len() == 3 && rows.iter().map(|row| row.matches(" & ").count()).all_equal());
    let expected: f64 = infinite_critical_potential("0.5")[..2].iter().sum();
    assert!(rows[1].ends_with(&format!("& {expected:.3}(4) \\\\")), "{expected} in {}", rows[1]);
}

#[test]
fn a_sweep_gives_the_position_at_each_beta_whether_it_is_listed_or_swept() {
    let place = Workplace::new();
    let sweep = "sweep --lattice inf --nmax 2 --bond 48 --observables f --errors --over mass=0.5,1";
    let at = |beta: f64| infinite_critical_potential("1")[..3].iter().rev().fold(0.0, |sum, term| sum * beta + term);
    for flags in ["--beta 0.5,2.0", "--over beta=0.5,2.0"] {
        let table = place.run(&format!("{sweep} {flags}"));
        assert!([0.5, 2.0].iter().all(|&beta| table.contains(&format!(" {:.4}", at(beta)))), "{table}");
        assert!(place.run(&format!("{sweep} {flags} --format svg")).contains("β = 0.5"));
    }
    let sums = parse_csv(&place.run(&format!("{sweep} --over beta=0.5,2.0 --format csv")));
    assert!(sums.len() == 4 && (sums[3].number("value") - at(2.0)).abs() < 1e-10 && sums[3].number("error") < 1e-10);
}
