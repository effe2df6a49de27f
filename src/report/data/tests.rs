use itertools::Itertools;
use proptest::prelude::*;

use super::row::Reading;
use super::*;
use crate::study::Field;
use crate::testing::seeded;

/// Each value as `name@μ=value±error`, and then the remarks.
fn read(text: &str, chosen: Option<&str>) -> Result<String, String> {
    let data = Data::parse(String::new(), text, chosen).map_err(|refusal| refusal.to_string())?;
    let mut words = Vec::new();
    for (ordinate, values) in &data.sets {
        let name = ordinate.map_or("y", |own| own.quantity.map_or("mu_c", Quantity::name));
        let order = ordinate.and_then(|own| own.order).iter().join("");
        for Datum { row, value } in values {
            let x = Reading { row: &data.rows[*row], x: Some(Field::Mu) }.number(Field::Mu).iter().join("");
            let error = value.error.iter().map(|error| format!("±{error}")).join("");
            words.push(format!("{name}{order}@{x}={}{error}", value.value));
        }
    }
    Ok(words.into_iter().chain(data.remarks).join(" "))
}

#[test]
fn every_usual_way_to_save_a_table_gives_the_same_points() {
    let files = [
        "mu,rho,err\n0.5,1.25,0.1\n1,-3,0.25\n",
        "MU;Rho;Error\r\n0,5;1,25;0,1\r\n1;−3;0,25\r\n;;\r\n",
        "Run 5 2024\n\n,,\nrho, mu, rho_error\n1.25, 0.5, 0.1\n-3, 1, 0.25",
        "8 x 8 lattice\nmu,rho,sem\n0.5,1.25,0.1\n1,-3,0.25",
        "8 8 3\nmu rho sigma_rho\n0.5 1.25 0.1\n1 -3 0.25",
        "# by hand\n# μ ρ dρ\n 0.5   1.25  1e-1 # first\n\n 1 -3 0.25\n",
        "# columns: mu rho err at m = 0.5 (8x8)\n# seed = 7\n0.5 1.25 0.1\n1 -3 0.25\n",
        "# mu [1/a] rho [1/a^3] err\n0.5,1.25,0.1\n1,-3,0.25\n",
        "mu (lattice units),<rho>,err(rho)\r0.5,1.25,0.1\r1,-3,0.25\r",
        "mu\t\trho\terr\n0.5\t\t1.25\t0.1\n1.000000000\t-3\t\t0.25\n",
        "\"mu\",\"rho\",\"err\"\n\"0,5\",\"1,25\",\"0,1\"\n\"1\",\"-3\",\"0,25\"\n",
        "\"mu\" \"rho\" \"sd\"\n\"1\" 0.5 1.25 0.1\n\"2\" 1 -3 0.25\n",
        ",mu,rho_mean,rho_std\n0,0.5,1.25,0.1\n1,1,-3,0.25\n",
        "ens,action,algo,note,mu,rho\nA,stag,hmc,\"a, b\",0.5,1.25(10)\nB,stag,hmc,,1,-3.00(25)\n",
        "mu rho\n5D-1 1.25 +/- 0.1\n1.0D+00 (-0.3±0.025)e1\n",
        "mu,observable,value,error\n0.5,rho,1.25,0.1\n1,density,-3,0.25\n",
    ];
    for text in files {
        assert_eq!(read(text, None).as_deref(), Ok("rho@0.5=1.25±0.1 rho@1=-3±0.25"), "{text}");
    }
    let chosen = read("a b\n7 0.1 1.25 0.5\n8 0.25 -3 1\n", Some("mu=4,rho=3,error=2"));
    assert_eq!(chosen.unwrap(), "rho@0.5=1.25±0.1 rho@1=-3±0.25");
}

#[test]
fn columns_without_known_names_are_x_y_and_the_errors() {
    let files = [
        "0,5\t1,25\t0,1\n1\t-3\t0,25\n",
        "0,5 1,25 0,1\r1 -3 0,25\r",
        "sep=;\nmu;n;err;\n0.5;1.25;0.1;\n1;-3;0.25;\n",
        "mu,nq,nq_err\n0.5,1.25,0.1\n1,-3,0.25\n",
        "My three words\n0.5 1.25 0.1\n1 -3 0.25\n",
        "# mass = 0.5, beta = 0\n0.5 1.25 0.1\n1 -3 0.25\n",
        ",chem,nq\n0,0.5,1.25(0.1)\n1,1,-3+-0.25\n",
        ",0,1,2\n0,0.5,1.25,0.1\n1,1,-3,0.25\n",
    ];
    for text in files {
        assert_eq!(read(text, None).as_deref(), Ok("y@0.5=1.25±0.1 y@1=-3±0.25"), "{text}");
    }
}

#[test]
fn what_is_missing_stays_missing_and_is_counted() {
    let cases = [
        ("mu\trho\tsigma\n0.2\t0.06\t2\n0.6\t\t1.4", "sigma@0.2=2 sigma@0.6=1.4 rho@0.2=0.06"),
        ("# mu rho sigma (8x8)\n0.6 1 1.4", "sigma@0.6=1.4 rho@0.6=1"),
        (
            "mu,rho,err\n0.4,nan,nan\n0.6,1,\nNA,2,1",
            "rho@0.6=1 2 row(s) left out for lack of a value, the first in line 2",
        ),
        ("mu,rho\n0.6,1\nmu,rho\n0.7,2\nThe end", "rho@0.6=1 rho@0.7=2 2 row(s) left out"),
        ("mu rho\n#N/A 1\n0.5 #DIV/0!\n0.6 1", "rho@0.6=1 2 row(s) left out"),
        ("0,1,2\n0.6,1.03,0.01", "y@0.6=1.03±0.01 line 1 only counts the columns"),
        ("mu_1,quantity,order,value\n0.6,f,1,2", "f1@0.6=2"),
    ];
    for (text, start) in cases {
        assert!(read(text, None).is_ok_and(|found| found.starts_with(start)), "{:?}", read(text, None));
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_its_line() {
    let cases = [
        ("mu,rho\n0,5,1,25\n", "line 2: it has 4 columns, where the table has 2; if its commas are decimal"),
        ("0,5,1,25\n", "line 1: 4 columns have no known names"),
        ("mu rho\n1 2\n2 three\n", "line 3: \"three\" in column 2 is not a finite number"),
        ("0.5 1.O\n1 2\n", "line 1: \"1.O\" in column 2 is not a finite number"),
        ("mu rho\n1 2\n2 3 4\n", "line 3: it has 3 columns"),
        (
            "mu rho\n1 2 3\n",
            "line 1: it seems to have 2 names for 3 columns: choose them with --columns, as in mu=1,rho=2",
        ),
        ("# rho against mu\n1 2\n", "line 1: it seems to have 3 names for 2 columns"),
        ("mu,rho\n1,2\n2,3\nrho,mu\n3,4\n", "line 4: \"rho\" in column 1"),
        ("mu,rho,density\n1,2,3\n", "line 1: two columns have the same meaning"),
        ("mu,err,rho,sigma\n1,2,3,4\n", "line 1: it is not clear whose errors"),
        ("mu,rho,err\n1,2,-3\n", "line 2: -3 in column 3 is a negative error"),
        ("only words\n", "line 1: no line has two numbers"),
    ];
    for (text, start) in cases {
        assert!(read(text, None).is_err_and(|message| message.starts_with(start)), "{text}: {:?}", read(text, None));
    }
}

proptest! {
    #![proptest_config(seeded(3000))]
    #[test]
    fn any_text_gives_finite_points_or_a_refusal(text in r#"(mu|rho|err|0|1|2|\.5|e9|[,; \t"\n\n#()±]){0,24}"#) {
        let found = read(&text, None).unwrap_or_default();
        prop_assert!(!found.contains("inf") && !found.contains("NaN"));
    }
}
