//! Whatever is pressed or pointed at, in any order.

use crossterm::event::MouseButton::{Left, Right};
use crossterm::event::MouseEventKind::{self, Down, Drag, Moved, ScrollDown, ScrollUp, Up};

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::explorer::input::Action;
use crate::explorer::input::keys::KEYS;
use crate::explorer::picture::selection::Chosen;
use crate::observables::Quantity;
use crate::testing::{quick_or_full, seeded};
use crate::theory::Model;

#[derive(Clone, Debug)]
enum Input {
    Key(KeyCode),
    Type(&'static str),
    Resize(u16, u16),
    Mouse(MouseEventKind, u16, u16),
    Work,
}

fn inputs() -> impl Strategy<Value = Input> {
    let harmless = KEYS.iter().filter(|entry| entry.1 != Action::Quit);
    let values = ["\n0\n", "\n1e300\n", "\n−0.3\n", "\n2\n", "\nμ\n", "\n0:1e-300\n", "\n4x2x2\n", "\n1,2\n"];
    let commands = ["emass 0,1\n", "emu 0,2\n", "eL 2,4x2\n", "Lcontour\n", ":dim 3\n", "#4\n", "#6\n", "#13\n"];
    let gestures = vec![Down(Left), Drag(Left), Up(Left), Down(Right), Moved, ScrollUp, ScrollDown];
    prop_oneof![
        12 => prop::sample::select(harmless.map(|entry| entry.0).collect_vec()).prop_map(Input::Key),
        3 => prop::sample::select(vec![KeyCode::Down, KeyCode::Esc, KeyCode::Right]).prop_map(Input::Key),
        2 => prop::sample::select([values, commands].concat()).prop_map(Input::Type),
        1 => (1..170_u16, 1..50_u16).prop_map(|(width, height)| Input::Resize(width, height)),
        5 => (prop::sample::select(gestures), 0..90_u16, 0..30_u16).prop_map(|(kind, x, y)| Input::Mouse(kind, x, y)),
        6 => Just(Input::Work),
    ]
}

fn play(inputs: Vec<Input>) {
    let mut rig = open_alone("(lattice: 4, nmax: 1, bond: 6, points: 5, scene: (follow: true))");
    let mut size = (80, 24);
    let mut running = Vec::new();
    // Any key may turn out to be part of a file name.
    let folder = tempfile::tempdir().unwrap();
    rig.files.folder = folder.path().into();
    for input in inputs {
        match input {
            Input::Key(code) => _ = rig.key(code),
            Input::Type(text) => _ = rig.keys(text),
            Input::Resize(width, height) => size = (width, height),
            Input::Mouse(kind, column, row) => _ = rig.mouse(kind, (column, row).into()),
            // Results arrive late, when the parameters may have moved on.
            Input::Work => std::mem::take(&mut running).iter().for_each(|started: &Started| {
                if started.assignment.task.cost().work > 0.3 {
                    started.assignment.control.cancel();
                }
                rig.finish(started);
            }),
        }
        running.extend(rig.start());
        // One round gives the lattice something to draw.
        if let Some(round) = rig.round.take() {
            rig.receive(News::Sampled(round.start().into()));
        }
        rig.screen(size.0, size.1);

        // A preview may have a smaller D, and order 0 alone.
        let wanted = rig.study().resolved_model().unwrap();
        let solver = rig.study().solver;
        for task in rig
            .selection()
            .main_curve()
            .map(|main| main.0)
            .iter()
            .chain(rig.selection().chosen().map(|chosen| chosen.task))
        {
            assert!(task.bond() <= solver.bond() && [0, wanted.nmax].contains(&task.model.nmax));
            assert_eq!(&Model { nmax: wanted.nmax, ..task.model.with_mu(wanted.mu.clone()) }, &wanted);
            assert!(
                task.model.nmax == 0 || task.solver.with_bond(solver.bond()) == solver.suiting(&task.model.lattice)
            );
        }
        if let Some(Chosen { task, outcome, sample }) = rig.selection().chosen() {
            assert_eq!(sample.series(Quantity::F).unwrap().len(), task.model.nmax + 1);
            assert!(outcome.bond <= solver.bond() && (rig.study().scene.follow || sample.mu == wanted.mu));
        }
    }
}

proptest! {
    #![proptest_config(seeded(quick_or_full(4, 10)))]
    #[test]
    fn random_keys_cause_no_panic_and_no_result_under_other_parameters(keys in vec(inputs(), 50)) { play(keys) }

    #[test]
    #[ignore = "a large run: .ci/full"]
    fn nor_do_many_more(sessions in vec(vec(inputs(), 150), 4)) { sessions.into_iter().for_each(play) }
}
