//! What the program of engine revision 4 wrote for each job, which every later one must still write.
//!
//! These are no evidence that the numbers are right. Fields may be added, and columns at the end.

use serde_json::Value;

use crate::common::*;

/// These name the program, or list its settings, and so change with it.
const CHANGING: [&str; 3] = ["version", "engine_revision", "run_file"];

/// Another processor rounds differently, and fits and second differences magnify that.
fn is_same_number(then: f64, now: f64) -> bool {
    then == now || (then - now).abs() <= 1e-7 + 1e-6 * then.abs()
}

fn assert_fields_remain(then: &Value, now: &Value, path: &str) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (name, value) in then {
                assert!(now.contains_key(name), "{path}/{name} is gone");
                // The two links of a corner tie at γ = 1, so rounding decides which one is named.
                let is_tied = name == "link" && then["direction"] == "c";
                if !is_tied && !CHANGING.contains(&name.as_str()) {
                    assert_fields_remain(value, &now[name], &format!("{path}/{name}"));
                }
            }
        }
        (Value::Array(then), Value::Array(now)) => {
            assert_eq!(then.len(), now.len(), "the length of {path}");
            for (i, value) in then.iter().enumerate() {
                assert_fields_remain(value, &now[i], &format!("{path}/{i}"));
            }
        }
        _ if then.is_f64() && now.is_f64() => {
            assert!(is_same_number(lowest(then), lowest(now)), "{path} was {then}, and is {now}");
        }
        _ => assert_eq!(then, now, "{path}"),
    }
}

fn assert_columns_remain(then: &str, now: &str, name: &str) {
    let header = |table: &str| format!("{},", table.lines().next().unwrap());
    assert!(header(now).starts_with(&header(then)), "{name}: columns have moved");
    let (then, now) = (parse_csv(then), parse_csv(now));
    assert_eq!(then.len(), now.len(), "the rows of {name}");
    for (then, now) in then.iter().zip(&now) {
        for (column, cell) in then.0.iter().filter(|(column, _)| !CHANGING.contains(&column.as_str())) {
            let is_same = match (cell.parse(), now.text(column).parse()) {
                (Ok(then), Ok(now)) => is_same_number(then, now),
                _ => cell == now.text(column),
            };
            assert!(is_same, "{name}: {column} was {cell}, and is {}", now.text(column));
        }
    }
}

#[test]
fn every_job_keeps_its_fields_and_columns_and_runs_again_from_its_json() {
    let place = Workplace::with_copy("revision-4/outputs", "then");
    for line in place.read("then/commands.txt").lines() {
        let (name, arguments) = line.split_once(": ").unwrap();
        let table = succeed(command(arguments).args(["--format", "csv"])).stdout;
        assert_columns_remain(&place.read(&format!("then/{name}.csv")), &text(&table), name);

        let then = place.json(&format!("then/{name}.json"));
        assert_fields_remain(&then, &json(arguments), name);

        let (verb, _) = arguments.split_once(' ').unwrap();
        let again = succeed(&mut place.command(&format!("{verb} --from then/{name}.json --format json"))).stdout;
        assert_fields_remain(&then, &serde_json::from_slice(&again).unwrap(), &format!("{name}, again"));
    }
}

#[test]
fn a_folder_opens_whole() {
    let place = Workplace::with_copy("revision-4/folder", "old");
    let status = place.run("status old");
    assert!(status.ends_with("5 done, 0 missing, 0 failed\n") && status.matches("engine revision 4").count() == 5);
    assert_eq!(place.run("run old/run.ron --out old").matches("already done").count(), 5);

    place.run("export old");
    let then = |name: &str| read(data("revision-4/export").join(name));
    let results = serde_json::from_str(&then("results.json")).unwrap();
    assert_fields_remain(&results, &place.json("old/export/results.json"), "results.json");
    for name in ["transitions.csv", "line.csv"] {
        assert_columns_remain(&then(name), &place.read(&format!("old/export/{name}")), name);
    }
}
