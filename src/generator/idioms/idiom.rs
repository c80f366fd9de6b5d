//! An idiom as a tree with places, and its instances.
//!
//! `{x} << {n} | {x} >> {width - n}` is parsed as `_ << _ | _ >> _`, which gives each place a
//! sort. An instance of it is `a << 5 | a >> 27`.

use std::sync::Arc;

use super::formula::{self, Integers};
use crate::expr::{Expr, Label};
use crate::frozen::CONSTANT_TRIES;
use crate::generator::operands::Operands;
use crate::grammar::{Grammar, GrammarError, IdiomText, Part, SortId, Space, ValueType};
use crate::mutation::leaf_for;
use crate::parse::{Parser, PatternNode};
use crate::random::Stream;

/// Any other place holds a formula.
const OPERANDS: [&str; 6] = ["x", "y", "z", "w", "p", "q"];

pub(in crate::generator) struct Idiom {
    /// In prefix order.
    nodes: Vec<Node>,
    /// No two are alike.
    places: Vec<Place>,
    pub sort: SortId,
    pub weight: f64,
    integer_type: ValueType,
    /// If it is one of the user's own expressions.
    pub example: Option<Expr>,
}

enum Node {
    Fixed(Label),
    Place(usize),
}

#[derive(PartialEq)]
struct Place {
    name: String,
    sort: SortId,
    /// `None` for an operand.
    formula: Option<Expr>,
}

impl Idiom {
    /// Those that the grammar can write.
    pub fn all_of(grammar: &Grammar) -> Vec<Arc<Self>> {
        read(grammar, |_| true).into_iter().flatten().map(Arc::new).collect()
    }

    pub fn of_example(example: &Expr) -> Self {
        Self {
            nodes: example.labels(0..example.size()).map(Node::Fixed).collect(),
            places: Vec::new(),
            sort: example.sort_at(0),
            weight: 1.0,
            integer_type: ValueType::I32,
            example: Some(example.clone()),
        }
    }

    pub fn is_within(&self, space: &Space) -> bool {
        self.nodes.iter().all(|it| !matches!(it, Node::Fixed(it) if space.weight(it.op) == 0.0))
    }

    /// The sorts of its operands.
    pub fn operands(&self) -> impl Iterator<Item = SortId> + Clone {
        self.places.iter().filter(|it| it.formula.is_none()).map(|it| it.sort)
    }

    /// Its labels. `operand` may give those for an operand of a sort, which else is a variable.
    pub fn instance(
        &self,
        operands: &Operands,
        stream: &mut Stream,
        mut operand: impl FnMut(SortId, &mut Stream) -> Option<Vec<Label>>,
    ) -> Option<Vec<Label>> {
        let constants = self.constants(&operands.space, stream);
        let mut trees: Vec<Vec<Label>> = Vec::new();
        for (place, constant) in self.places.iter().zip(constants) {
            let tree = match (constant, &place.formula) {
                (Some(leaf), _) => vec![leaf],
                (None, Some(_)) => operands.constant(place.sort, stream)?,
                (None, None) => operand(place.sort, stream)
                    .or_else(|| operands.variable(place.sort, &trees, stream))?,
            };
            trees.push(tree);
        }
        let labels = self.nodes.iter().flat_map(|node| match node {
            Node::Fixed(label) => std::slice::from_ref(label),
            Node::Place(place) => &trees[*place],
        });
        Some(labels.copied().collect())
    }

    /// For each place, the leaf for its formula. Some are lacking if the grammar has too few
    /// integers, as a sort of strings has none.
    fn constants(&self, space: &Space, stream: &mut Stream) -> Vec<Option<Label>> {
        let mut leaves = Vec::new();
        for _ in 0..CONSTANT_TRIES {
            let integers = Integers::draw(self.integer_type, stream);
            let leaf =
                |it: &Place| leaf_for(space, it.sort, integers.value_of(it.formula.as_ref()?)?);
            leaves = self.places.iter().map(leaf).collect();
            if self.places.iter().zip(&leaves).all(|it| it.0.formula.is_some() == it.1.is_some()) {
                break;
            }
        }
        leaves
    }
}

impl Grammar {
    /// Its idioms that are no expression of the grammar, and so are left out. Those of a grammar
    /// that it extends are not told, as taking an operator away should take its idioms too.
    ///
    /// ```
    /// let grammar = exprsmith::Grammar::parse("extends = 'arithmetic'\nidioms.half = '{x} >> 1'")?;
    /// assert_eq!(grammar.idiom_warnings()[0].position(), Some((2, 15)));
    /// # Ok::<(), exprsmith::GrammarError>(())
    /// ```
    pub fn idiom_warnings(&self) -> Vec<GrammarError> {
        let own = read(self, |text| !text.is_inherited);
        let mut warnings = Vec::from_iter(own.into_iter().filter_map(Result::err));
        warnings.sort_by_key(GrammarError::position);
        warnings.dedup_by_key(|warning| warning.position());
        warnings
    }
}

fn read(grammar: &Grammar, is_wanted: fn(&IdiomText) -> bool) -> Vec<Result<Idiom, GrammarError>> {
    let texts =
        Vec::from_iter(grammar.idioms().iter().filter(|it| it.weight > 0.0 && is_wanted(it)));
    match (!texts.is_empty()).then(formula::grammar) {
        None => Vec::new(),
        Some(Err(error)) => vec![Err(error)],
        Some(Ok(formulas)) => {
            let (patterns, formulas) = (Parser::for_patterns(grammar), Parser::new(&formulas));
            let mut reader = Reader { grammar, patterns, formulas };
            texts.into_iter().map(|it| reader.idiom(it).map_err(|why| it.warning(&why))).collect()
        }
    }
}

struct Reader<'a> {
    grammar: &'a Grammar,
    patterns: Parser,
    formulas: Parser,
}

impl Reader<'_> {
    /// Fails with the reason.
    fn idiom(&mut self, text: &IdiomText) -> Result<Idiom, String> {
        let (mut pattern, mut names) = (String::new(), Vec::new());
        for part in &text.parts {
            match part {
                Part::Text(plain) => pattern += plain,
                Part::Hole(name) => {
                    pattern.push('_');
                    names.push(name);
                }
            }
        }
        let parsed = self.patterns.parse_pattern(&pattern, text.sort).map_err(|error| {
            format!("at column {} of `{pattern}`: {}", error.position().1, error.message())
        })?;
        let sort = match parsed.first() {
            Some(PatternNode::Fixed(root)) => self.grammar.op(root.op).result,
            _ => return Err("it needs an operator".to_owned()),
        };
        if self.grammar.sort(sort).is_statement {
            return Err("it is a statement, and an idiom is an expression".to_owned());
        }
        if parsed.iter().filter(|it| matches!(it, PatternNode::Hole { .. })).count() != names.len()
        {
            return Err("write each place in braces, as {x}".to_owned());
        }
        let (mut nodes, mut places) = (Vec::new(), Vec::new());
        for node in parsed {
            nodes.push(match node {
                PatternNode::Fixed(label) => Node::Fixed(label),
                PatternNode::Hole { number, sort } => {
                    let place = self.place(names[number], sort)?;
                    Node::Place(places.iter().position(|it| *it == place).unwrap_or_else(|| {
                        places.push(place);
                        places.len() - 1
                    }))
                }
            });
        }
        let &IdiomText { weight, integer_type, .. } = text;
        Ok(Idiom { nodes, places, sort, weight, integer_type, example: None })
    }

    fn place(&mut self, name: &str, sort: SortId) -> Result<Place, String> {
        let formula = (!OPERANDS.contains(&name)).then(|| self.formulas.parse(name)).transpose();
        let formula = formula.map_err(|error| {
            let operands = OPERANDS.join(", ");
            format!("{{{name}}} is no operand ({operands}), and no formula: {}", error.message())
        })?;
        Ok(Place { name: name.to_owned(), sort, formula })
    }
}
