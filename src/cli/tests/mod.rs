//! From the words of a command to its study.

mod toy;

use clap::Parser;

use crate::analysis::Task;
use crate::cli::arguments::{Cli, Command};
use crate::study::{Field, Form, JobKind, Study, presets};

fn study_of(command: &str) -> Study {
    let (job, query, over) = match Cli::try_parse_from(command.split(' ')).unwrap().command.unwrap() {
        Command::Point(query) => (JobKind::Point.to_string(), query, Vec::new()),
        Command::Scan(query) => (JobKind::Scan.to_string(), query, Vec::new()),
        Command::Transition(query) => (JobKind::Transition.to_string(), query, Vec::new()),
        Command::Map(query) => (JobKind::Map.to_string(), query, Vec::new()),
        Command::Diagram(diagram) => (JobKind::Diagram.to_string(), diagram.query, diagram.over),
        Command::Sweep(sweep) => (sweep.job.unwrap(), sweep.query, sweep.over),
        _ => panic!("{command} computes nothing"),
    };
    let mut study = query.settings.study(None).unwrap();
    study.set(&Field::Job.parse(&job).unwrap()).unwrap();
    over.iter().for_each(|axis| study.sweep_from_text(axis).unwrap());
    study
}

#[test]
fn flags_become_parameters() {
    let Task { model, solver, .. } =
        study_of("osghotrg point --lattice 16x4 --nmax 1 --mass 0.3,0.6 --mu -0.2,0.4 --n-r 0").task().unwrap();
    assert_eq!(
        (model.lattice.extents(), model.mass, model.mu, solver.method().n_r),
        (&[16, 4][..], vec![0.3, 0.6], vec![-0.2, 0.4], Some(0))
    );
    assert_eq!(
        study_of("osghotrg point --nmax 0 --mass 1,1 --mu-b 3 --mu-i 0.5").resolved_model().unwrap().mu,
        [1.5, 0.5]
    );
    assert_eq!(study_of("osghotrg scan --mu -1:1").range, Some([-1.0, 1.0]));
}

#[test]
fn the_printed_command_of_a_study_or_task_gives_the_same_tasks() {
    let tasks = |study: &Study| study.tasks().unwrap();
    for name in presets::names() {
        for part in presets::named(name, Form::Quick).unwrap().leaves() {
            assert_eq!(tasks(&study_of(&part.command())), tasks(part), "{}", part.command());
            let last = tasks(part).pop().unwrap();
            assert_eq!(tasks(&study_of(&Study::of_task(&last).command())), [last]);
        }
    }
}
