use crate::{memory::Bytes, theory::Params};
#[derive(Clone, Copy, Debug)]
pub struct Cost { pub work: f64, pub memory: Bytes }
impl Cost {
    pub fn of_run(params: &Params) -> Self { Self { work: params.bond as f64 * 1e-3, memory: Bytes(1000) } }
    pub fn seconds(&self) -> f64 { self.work }
}
