//! The time and memory that a calculation is expected to take.

use std::sync::LazyLock;

use crate::memory::Bytes;
use crate::theory::Model;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Seconds on one core.
    pub work: f64,
    /// At the peak, on one thread.
    pub memory: Bytes,
}

impl Cost {
    /// Of the site tables, which all runs of a theory share.
    pub fn of_site_tables(model: &Model) -> Self {
        let size = link_states(model).powi(2) * (model.colors as f64).powi(model.nmax as i32);
        Self { work: 7e-5 * size, memory: Bytes((2e3 * size) as u64) }
    }

    /// With the threads of the current pool.
    pub fn seconds(&self) -> f64 {
        static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        self.seconds_on(rayon::current_num_threads().min(*CORES))
    }

    pub fn seconds_on(&self, cores: usize) -> f64 {
        const SERIAL_SHARE: f64 = 0.07;
        self.work * (SERIAL_SHARE + (1.0 - SERIAL_SHARE) / cores.max(1) as f64)
    }

    /// Each thread works on a sector of its own, and has buffers. Chosen on five runs with 1 to 32 threads.
    pub fn memory_on(&self, threads: usize) -> Bytes {
        let threads = threads.max(1) as f64;
        Bytes((self.memory.0 as f64 * threads.powf(0.3) + 4e6 * (threads - 1.0)) as u64)
    }
}

/// The cost of one calculation after the other.
impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs
            .fold(Self::default(), |sum, next| Self { work: sum.work + next.work, memory: sum.memory.max(next.memory) })
    }
}

/// On a link at order 0: the mesons, and the baryons and antibaryons.
pub fn link_states(model: &Model) -> f64 {
    let [one, two, three] = [1.0, 2.0, 3.0].map(|more| model.colors as f64 + more);
    let (mesons, baryons) = match model.flavours() {
        1 => (one, 1.0),
        _ => (one * two * two * three / 12.0, one * two * three / 6.0 + 1.0),
    };
    mesons + if model.group.has_baryons() { 2.0 * baryons } else { 0.0 }
}

/// Such as `0.4 s` or `12 min`.
pub fn duration_text(seconds: f64) -> String {
    let units = [("years", 3.156e7), ("days", 86_400.0), ("h", 3600.0), ("min", 60.0)];
    let (unit, size) = units.into_iter().find(|unit| seconds >= 2.0 * unit.1).unwrap_or(("s", 1.0));
    match seconds / size {
        ..0.1 => "0.1 s".into(),
        count @ ..10.0 => format!("{count:.1} {unit}"),
        count @ ..1e5 => format!("{count:.0} {unit}"),
        count => format!("{count:.0e} {unit}"),
    }
}
