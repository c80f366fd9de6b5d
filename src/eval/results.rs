//! What a form prints of an expression's values.

use super::{cast, mixed};
use crate::grammar::{Form, MixedOperation};
use crate::value::Scalar;

pub(crate) struct Results {
    /// For each list, repeated up to the form's `length`.
    pub each: Vec<Scalar>,
    /// Their reduction, or else the first.
    pub overall: Scalar,
}

impl Results {
    /// `None` if there is no value.
    pub fn new(form: &Form, values: &[Scalar]) -> Option<Self> {
        let own = values.first()?.value_type;
        let value_type = form.eval_as.unwrap_or(own);
        let each = values.iter().cycle().take(form.length.unwrap_or(values.len()));
        let each: Vec<Scalar> = each
            .map(|it| Scalar { raw: cast(it.raw, own, value_type).value, value_type })
            .collect();
        let raw = each.iter().map(|it| it.raw).reduce(|total, next| {
            let Some(primitive) = form.reduce else { return total };
            let operation = MixedOperation {
                primitive,
                args: [value_type; 3],
                working: value_type,
                result: value_type,
            };
            mixed::apply(&operation, [total, next, 0]).value
        })?;
        Some(Self { each, overall: Scalar { raw, value_type } })
    }
}
