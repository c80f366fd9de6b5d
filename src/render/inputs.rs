//! The values of an expression's inputs, as text.

use crate::expr::{Expr, InputValue, Label};
use crate::value::Scalar;

impl Expr {
    /// The name of each input that it has, with the text of its value in each list.
    ///
    /// ```
    /// use exprsmith::{Grammar, Parser};
    ///
    /// let grammar = Grammar::parse(
    ///     "sorts.int = 'i8'\n[operators]\n'+' = 2\nx = { values = ['a', 'b'], input = true }",
    /// )?;
    /// // Text has no setting, so the input has its default.
    /// let expr = Parser::new(&grammar).parse("b + b")?;
    /// assert!(expr.inputs().eq([("b", vec!["2".to_owned()])]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn inputs(&self) -> impl Iterator<Item = (&str, Vec<String>)> {
        let lists = self.lists();
        self.input_labels().into_iter().filter_map(move |label| {
            let input = self.grammar().op(label.op).input.as_ref()?;
            let text = |list| self.spell(label, self.input_value(label, list)).0;
            Some((&*input.names[label.payload as usize], (0..lists).map(text).collect()))
        })
    }

    /// The text of a value of `input`, and the value itself if its type is known.
    pub(super) fn spell(&self, input: Label, value: InputValue) -> (String, Option<Scalar>) {
        match value {
            InputValue::Leaf(leaf) => (self.with_labels([leaf]).to_string(), None),
            InputValue::Known(raw) => {
                let scalar = self.input_scalar(input, raw);
                (scalar.map(|it| it.to_string()).unwrap_or_default(), scalar)
            }
        }
    }
}
