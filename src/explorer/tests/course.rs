//! Moving through the course, and a lecturer's own files.

use ratatui::style::Color;

use super::*;
use crate::explorer::course::{find_lesson, lessons};

pub fn course() -> Rig {
    Rig::new(Start::Lessons { lessons: lessons(None).unwrap(), first: 0 }, None)
}

fn own_course(text: &str) -> crate::Result<Rig> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    Ok(Rig::new(Start::Lessons { lessons: lessons(Some(file.path()))?, first: 0 }, None))
}

#[test]
fn every_lesson_stands_whole_on_a_projector_and_in_ascii() {
    let all = lessons(None).unwrap();
    let mut rig = course();
    for (number, lesson) in (1..).zip(&all) {
        rig.live(1);
        rig.assert_shows(&[&format!("Lesson {number} of {}: {}", all.len(), lesson.title), "ready"]);
        let asked = rig.screen(80, 24);
        let answered = rig.keys("A").screen(80, 24);
        let has = |screen: &str, text: &str| screen.split_whitespace().join(" ").contains(text);
        assert!([&lesson.text, &lesson.task, &lesson.question].iter().all(|text| has(&asked, text)), "{asked}");
        assert!(!has(&asked, &lesson.answer) && has(&answered, &lesson.answer), "{answered}");
        // The picture has its room, stays in its place, and neither scrolls nor warns.
        let top = |screen: &str| screen.lines().position(|line| line.contains('╭'));
        assert!(top(&asked) <= Some(9) && top(&asked) == top(&answered), "{asked}");
        assert!(!["more row", "more col", "warning", "a part"].iter().any(|fault| asked.contains(fault)), "{asked}");

        assert!(
            !rig.draw(80, 24)
                .content
                .iter()
                .any(|cell| cell.fg == Color::Indexed(196) || cell.fg == Color::Rgb(255, 0, 0)),
            "{asked}"
        );

        rig.display = Display::with(Graphics::Auto, "LANG=C");
        let plain = rig.screen(160, 45);
        let asks = |line: &&str| line.contains('?') && !line.contains("Question") && !line.contains("help");
        assert!(plain.is_ascii() && plain.lines().filter(asks).count() == 0, "{plain}");
        rig.display = Display::with(Graphics::Auto, "");
        rig.key(KeyCode::PageDown);
    }
    rig.assert_shows_now(&["the course is over", "Overview"]);
    rig.key(KeyCode::PageUp).assert_shows_now(&[&format!("Lesson {0} of {0}", all.len())]);
}

#[test]
fn the_list_jumps_to_any_lesson() {
    let mut rig = open(SMALL);
    rig.key(KeyCode::Home).assert_shows(&["Haar integral", "wilson"]);
    rig.keys("12\n").assert_shows_now(&["Lesson 12 of"]);
    rig.keys("#kk\n").assert_shows_now(&["Lesson 10 of"]);
    rig.keys("#97\n").assert_shows_now(&["Lesson 7 of"]);
    rig.keys("#3").key(KeyCode::Esc).assert_shows_now(&["Lesson 7 of"]);
}

#[test]
fn a_lesson_is_found_by_its_name_its_number_or_a_word_of_its_title() {
    let all = lessons(None).unwrap();
    assert!(all.iter().map(|lesson| &lesson.name).all_unique());
    for (position, lesson) in all.iter().enumerate() {
        assert_eq!(find_lesson(&all, &lesson.name), Ok(position));
    }
    for wanted in ["9", "Wilson", "area law"] {
        assert_eq!(find_lesson(&all, wanted), Ok(8));
    }
    for (wanted, advice) in [("wilsen", "did you mean wilson?"), ("99", "from 1 to 28"), ("the", "tree")] {
        assert!(find_lesson(&all, wanted).unwrap_err().to_string().contains(advice), "{wanted}");
    }
}

#[test]
fn a_view_takes_the_place_of_the_exhibit_until_a_reset() {
    let mut rig = course();
    rig.keys("#8\n1").assert_shows(&["Lesson 8 of", "Overview", "Quark density"]);
    rig.keys("r").assert_shows(&["Every configuration"]);
    rig.keys("S").assert_shows(&["This picture needs"]);
}

#[test]
fn the_lessons_of_the_first_release_open_with_their_views() {
    let mut rig = own_course(include_str!("../../../tests/data/release-0.1.0/lessons.ron")).unwrap();
    rig.assert_shows(&["Lesson 1 of 8", "Try: Press M", "baryon loop around", "Free energy f₀"]);
    rig.keys("}").assert_shows(&["Lesson 2 of 8", "exact polynomial", "mass m"]);
    rig.keys("A").assert_shows(&["no question"]);
}

#[test]
fn a_lecturer_may_use_questions_controls_and_exhibits() {
    let text = r#"[(title: "Mine", question: "Why?", answer: "Because.", controls: [gamma], exhibit: signs)]"#;
    own_course(text).unwrap().keys("A)").assert_shows(&["Lesson 1 of 1: Mine", "Because.", "γ = 1.25"]);
    for (field, cause) in
        [("exhibit: sing", "signs"), ("controls: [mas]", "mass"), ("name: \"../x\"", "one word"), ("cursor: 1", "γ²μ")]
    {
        let refusal = own_course(&format!("[(\n{field})]")).err().unwrap().to_string();
        assert!(refusal.contains(cause) && refusal.contains("line 2"), "{refusal}");
    }
}
