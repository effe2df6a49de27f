//! The extension module `_osghotrg.engine`. It only carries plain data between Python and the engine's bridge.

mod workers;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
mod engine {
    use std::ffi::OsString;
    use std::path::PathBuf;
    use std::sync::Arc;
    use std::time::Instant;

    use osghotrg::bridge::{self, Packed, Request, Watch};
    use pyo3::prelude::*;
    use pythonize::{depythonize, pythonize};
    use serde::Serialize;

    use crate::workers::{Caller, exception};

    type Object<'py> = Bound<'py, PyAny>;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// What a long call may use, and whom it tells of its progress.
    #[derive(FromPyObject)]
    struct Machine<'py> {
        threads: Option<String>,
        memory: Option<String>,
        on_progress: Option<Object<'py>>,
    }

    impl Machine<'_> {
        fn run<T: Send + 'static>(
            &self,
            py: Python,
            work: impl FnOnce(&Watch) -> osghotrg::Result<T> + Send + 'static,
        ) -> PyResult<T> {
            let watch = Arc::new(Watch::new(self.memory.as_deref()).map_err(exception)?);
            let shared = watch.clone();
            let caller =
                Caller { threads: self.threads.clone(), watch: Some(&watch), on_progress: self.on_progress.as_ref() };
            caller.run(py, move || work(&shared))
        }
    }

    #[pyclass(frozen)]
    struct Plan(Arc<bridge::Plan>);

    #[pymethods]
    impl Plan {
        #[new]
        fn new(request: &Object, source: Option<PathBuf>, store: Option<PathBuf>) -> PyResult<Self> {
            let mut own: Request = depythonize(request)?;
            (own.source, own.store) = (source, store);
            Caller::default().run(request.py(), move || Ok(Self(own.plan()?.into())))
        }

        fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
            Ok(pythonize(py, &self.0.warnings())?)
        }

        fn carry_out(&self, py: Python, machine: Machine) -> PyResult<Answer> {
            let plan = self.0.clone();
            machine.run(py, move |watch| {
                let start = Instant::now();
                let answer = plan.carry_out(watch)?;
                Ok(Answer { seconds: start.elapsed().as_secs_f64(), ..answer.into() })
            })
        }

        fn estimate<'py>(&self, py: Python<'py>, machine: Machine) -> PyResult<Object<'py>> {
            let plan = self.0.clone();
            Ok(pythonize(py, &machine.run(py, move |watch| plan.estimate(watch))?)?)
        }
    }

    #[pyclass(frozen)]
    struct Answer {
        inner: Arc<bridge::Answer>,
        /// Of the engine's work, for the benchmark.
        #[pyo3(get)]
        seconds: f64,
    }

    impl From<bridge::Answer> for Answer {
        fn from(inner: bridge::Answer) -> Self {
            Self { inner: inner.into(), seconds: 0.0 }
        }
    }

    impl Answer {
        fn read<'py, T: Serialize + Send + 'static>(
            &self,
            py: Python<'py>,
            reading: impl FnOnce(&bridge::Answer) -> osghotrg::Result<T> + Send + 'static,
        ) -> PyResult<Object<'py>> {
            let answer = self.inner.clone();
            Ok(pythonize(py, &Caller::default().run(py, move || reading(&answer))?)?)
        }
    }

    #[pymethods]
    impl Answer {
        #[staticmethod]
        fn load(py: Python, folder: PathBuf, machine: Machine) -> PyResult<Self> {
            machine.run(py, move |watch| Ok(bridge::Answer::load(&folder, watch)?.into()))
        }

        #[staticmethod]
        fn unpack(packed: &Object) -> PyResult<Self> {
            let own: Packed = depythonize(packed)?;
            Caller::default().run(packed.py(), move || Ok(bridge::Answer::unpack(&own)?.into()))
        }

        fn part(&self, py: Python, position: usize) -> PyResult<Self> {
            let answer = self.inner.clone();
            Caller::default().run(py, move || Ok(answer.part(position)?.into()))
        }

        fn pack<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
            self.read(py, bridge::Answer::pack)
        }

        fn summary<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
            self.read(py, |answer| Ok(answer.summary()))
        }

        fn contents<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
            self.read(py, |answer| Ok(answer.contents()))
        }

        fn sums<'py>(&self, py: Python<'py>, name: String, betas: Vec<f64>, canonical: bool) -> PyResult<Object<'py>> {
            self.read(py, move |answer| answer.sums(&name, &betas, canonical))
        }

        fn drawing<'py>(&self, py: Python<'py>, plots: Option<String>) -> PyResult<Object<'py>> {
            self.read(py, move |answer| answer.drawing(plots.as_deref()))
        }

        fn table<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
            self.read(py, |answer| Ok(answer.table()))
        }

        fn json<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
            self.read(py, |answer| Ok(answer.json()))
        }
    }

    #[pyfunction]
    fn keywords(py: Python) -> PyResult<Object> {
        Ok(pythonize(py, &bridge::keywords())?)
    }

    #[pyfunction]
    fn observables() -> Vec<&'static str> {
        bridge::observables()
    }

    #[pyfunction]
    fn number_text(value: f64, error: f64) -> String {
        bridge::number_text(value, error)
    }

    /// The command line. It takes over the process, and may end it.
    #[pyfunction]
    fn run_as(py: Python, program: PathBuf, arguments: Vec<OsString>) -> u8 {
        py.detach(|| bridge::run_as(Some(program), arguments))
    }
}
