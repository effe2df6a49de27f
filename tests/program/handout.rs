//! The handout of the course.

use crate::common::*;

const LESSONS: &str = r#"[
    (name: first, part: "One", title: "A <b>*bold*</b> one", text: "[a](b) $x$", question: "Why?", answer: "So.", exhibit: wilson, scene: (beta: 2)),
    (title: "Loops", exhibit: configurations, drawing: ["```"], scene: (lattice: 4, nmax: 0)),
    (title: "A sweep", scene: (job: point, lattice: 2, sweep: (mass: [0.1, 0.2]))),
]"#;

/// The files of the pictures that it shows.
fn figures(handout: &str) -> Vec<&str> {
    handout
        .lines()
        .filter(|line| line.starts_with("!["))
        .filter_map(|line| line.rsplit_once('(')?.1.strip_suffix(')'))
        .collect()
}

#[test]
fn a_handout_has_each_picture_and_keeps_text_as_text() {
    let place = Workplace::new();
    place.write("own.ron", LESSONS);
    place.run("learn own.ron --notes notes");
    let handout = place.read("notes/course.md");
    for part in
        ["## One", r"### 1. A \<b\>\*bold\*\</b\> one", r"\[a\](b) \$x\$", "□ □ □", "\n    ```", "monomers", "| 0.2 |"]
    {
        assert!(handout.contains(part), "no {part} in\n{handout}");
    }
    assert!(handout.find("## Answers") < handout.find("So.") && handout.find("Why?") < handout.find("## Answers"));
    assert_eq!(figures(&handout), ["01-first.svg", "03.svg"]);
    assert!(place.read("notes/01-first.svg").contains("Wilson loop"));

    place.run("learn own.ron --notes notes");
    assert_eq!(place.read("notes/course.md"), handout);
    place.write("notes/course.md", &handout.replace("Why?", "How?"));
    assert!(place.refusal("learn own.ron --notes notes").contains("your own file"));
    assert!(place.refusal("learn wilsen").contains("did you mean wilson?"));
}

#[test]
#[ignore = "a large run: .ci/full"]
fn the_whole_course_has_a_handout_without_a_gap() {
    let place = Workplace::new();
    place.run("learn --notes notes");
    let handout = place.read("notes/course.md");
    assert!(handout.contains("### 28. Nuclear matter") && !handout.contains("Warning") && !handout.contains("| … |"));
    assert!(figures(&handout).len() > 20);
    assert!(figures(&handout).iter().all(|file| place.read(&format!("notes/{file}")).contains("<polyline")));
}
