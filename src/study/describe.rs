//! Studies and cases in words, and as command lines.

use itertools::Itertools;

use super::{Case, Field, Study};

impl Study {
    /// The command line that computes this study, leaving out its parts.
    pub fn command(&self) -> String {
        let kind = self.job_kind();
        let mut words = vec![
            "osghotrg".to_string(),
            if self.sweep.is_empty() { kind.to_string() } else { format!("sweep --job {kind}") },
        ];
        for field in Field::all().filter(|&field| field.is_flag() && field.matters_to(kind, self)) {
            let is_swept =
                self.sweep.iter().any(|axis| axis.0 == field) && (field != Field::Mass || self.base.flavours() == 1);
            words.extend(self.stated(field).filter(|_| !is_swept).map(|text| match field {
                Field::Errors => "--errors".to_string(),
                _ => format!("--{} {text}", field.flag()),
            }));
        }
        words.extend(self.sweep.iter().map(|(field, values)| {
            format!("--over {field}={}", values.iter().map(|value| value.replace(',', "/")).join(","))
        }));
        words.join(" ")
    }

    /// Such as `SU(3), 32x32, nmax = 2, D = 48, m = 0.5`, without what is swept.
    pub fn summary(&self) -> String {
        let mut fields = vec![Field::Colors, Field::Lattice, Field::Nmax, Field::Bond, Field::Mass];
        fields.extend(
            [Field::Mu, Field::MuB, Field::MuI].into_iter().filter(|field| field.matters_to(self.job_kind(), self)),
        );
        fields.extend([Field::Scheme, Field::Truncation, Field::Weights, Field::Blocking, Field::NR]);
        // D plays no part on a strip.
        fields.retain(|&field| {
            field != Field::Bond
                || !self.base.lattice.is_strip()
                || self.sweep.iter().any(|axis| axis.0 == Field::Lattice)
        });
        let fixed = fields.into_iter().filter(|&field| self.sweep.iter().all(|axis| axis.0 != field));
        let texts = fixed.filter_map(|field| match (field, self.stated(field)?) {
            (Field::Colors, colors) => Some(format!("SU({colors})")),
            (Field::Lattice, lattice) => Some(lattice),
            (_, text) => Some(format!("{} = {text}", field.symbol())),
        });
        { texts }.join(", ")
    }
}

impl Case {
    /// Such as `m = 0.5, D = 48`, leaving out the first `skip` fields.
    pub fn label(&self, skip: usize) -> String {
        self.values.iter().skip(skip).map(|(field, value)| format!("{} = {value}", field.symbol())).join(", ")
    }

    /// The label, or the job and its main parameters if nothing is swept.
    pub fn describe(&self) -> String {
        if self.values.is_empty() { Study::of_task(&self.task).summary() } else { self.label(0) }
    }
}
