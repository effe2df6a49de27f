//! Folders as a later engine revision sees them.

use super::*;
use crate::progress::Control;
use crate::study::{Form, Study};

fn task() -> Task {
    Study::parse("(lattice: 2, nmax: 0)", Form::Quick).unwrap().task().unwrap()
}

fn with_next_engine(store: &Store) -> Store {
    Store { revision: Revision(store.revision.0 + 1), ..store.clone() }
}

#[test]
fn a_later_engine_reads_a_result_as_older_and_writes_beside_it() {
    let folder = tempfile::tempdir().unwrap();
    let (store, outcome) = (Store::at(folder.path()), task().perform(&Control::default()));
    store.write(&task(), &outcome).unwrap();
    let later = with_next_engine(&store);
    assert!(matches!(later.read(&task()), Holding::Older(older) if Ok(&*older) == outcome.as_ref()));
    assert!(store.has_current(&task()) && !later.has_current(&task()));

    later.write(&task(), &Err(Error::Numerical("no luck".into()))).unwrap();
    assert!(matches!(later.read(&task()), Holding::Older(_)));
    later.write(&task(), &outcome).unwrap();
    assert!(matches!(later.read(&task()), Holding::Current(fresh) if fresh.revision == later.revision));
    assert!(matches!(store.read(&task()), Holding::Current(own) if own.revision == store.revision));
}

#[test]
fn results_of_format_1_are_older_for_a_later_engine() {
    let store = with_next_engine(&Store::at(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/format-1"))));
    for task in store.study().unwrap().tasks().unwrap() {
        assert!(matches!(store.read(&task), Holding::Older(older) if older.revision == Revision::FIRST));
    }
}

#[test]
fn a_file_of_a_newer_format_is_neither_replaced_nor_cleared_away() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::at(folder.path());
    let path = store.path(&task(), store.revision);
    write_atomically(&path, "{\"format\":99}").unwrap();
    assert!(matches!(store.read(&task()), Holding::Newer { format: 99, .. }));
    assert!(store.write(&task(), &Ok(Outcome::default())).is_err());
    store.keep_newest(0);
    assert_eq!(fs::read_to_string(path).unwrap(), "{\"format\":99}");
}
