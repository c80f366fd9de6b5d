//! The benchmark's baseline: a tree as `#[derive(Arbitrary)]` gives it, printed with every
//! operand but a statement in parentheses. Its operators are read from a grammar file, so that
//! they are the same.

use std::collections::{HashMap, HashSet};

use arbitrary::Arbitrary;
use exprsmith::Expr;
use toml::{Table, Value};

/// Each `u8` picks from a list of [`Operators`], as a derived enum of them would.
#[derive(Arbitrary, Debug)]
pub enum Tree {
    Word(u8),
    Integer(u8, Integer),
    Unary(u8, Box<[Tree; 1]>),
    Binary(u8, Box<[Tree; 2]>),
    Ternary(u8, Box<[Tree; 3]>),
}

#[derive(Arbitrary, Debug)]
pub enum Integer {
    Small(i8),
    Large(i64),
}

#[derive(Default)]
pub struct Operators {
    /// By arity, with `{0}` for the first operand.
    templates: [Vec<String>; 4],
    ranges: Vec<Range>,
    /// By name, unless the entry has `values` or a `range`.
    entries: HashMap<String, String>,
    /// The templates of precedence 0, which parentheses would make a syntax error.
    statements: HashSet<String>,
    /// In the order of `templates`, whether one stands bare as an operand.
    is_bare: [Vec<bool>; 4],
}

struct Range {
    entry: String,
    low: i128,
    high: i128,
    format: String,
}

impl Operators {
    /// Takes the keys that the benchmark's grammars use, and panics at others.
    pub fn of(grammar: &str) -> Self {
        let grammar: Table = grammar.parse().expect("a grammar is TOML");
        let mut operators = Self::default();
        for (name, entry) in grammar["operators"].as_table().expect("a table of entries") {
            operators.add(name, entry);
        }
        for (arity, templates) in operators.templates.iter_mut().enumerate() {
            templates.sort();
            templates.dedup();
            let is_bare = |template| arity == 0 || operators.statements.contains(template);
            operators.is_bare[arity] = templates.iter().map(is_bare).collect();
        }
        operators
    }

    fn add(&mut self, name: &str, entry: &Value) {
        let text = |key| entry.get(key).and_then(Value::as_str);
        let list = |key| entry.get(key).and_then(Value::as_array);
        let integer = |value: &Value| value.as_integer().expect("an integer");
        if let Some(values) = list("values") {
            let strings = values.iter().map(|value| value.as_str().expect("a string").to_owned());
            return self.templates[0].extend(strings);
        }
        if let Some(ends) = list("range") {
            let (low, high) = (integer(&ends[0]).into(), integer(&ends[1]).into());
            let format = text("format").unwrap_or("{value}").to_owned();
            return self.ranges.push(Range { entry: name.to_owned(), low, high, format });
        }
        let arity = match list("args") {
            Some(args) => args.len(),
            None => integer(entry.get("arity").unwrap_or(entry)) as usize,
        };
        let symbol = text("symbol").unwrap_or(name);
        let template = match (text("infix"), arity, entry.get("precedence")) {
            (Some(template), ..) => template.to_owned(),
            (None, 0, _) => symbol.to_owned(),
            (None, 1, Some(_)) => format!("{symbol}{{0}}"),
            (None, 2, Some(_)) => format!("{{0}} {symbol} {{1}}"),
            _ => format!("{symbol}({})", ["{0}", "{1}", "{2}"][..arity].join(", ")),
        };
        if entry.get("precedence").map(integer) == Some(0) {
            self.statements.insert(template.clone());
        }
        self.entries.insert(name.to_owned(), template.clone());
        self.templates[arity].push(template);
    }

    /// Bytes that give `expr` as a [`Tree`], so that the baseline can have the same seed corpus.
    pub fn encode(&self, expr: &Expr) -> Vec<u8> {
        // The derived code scales a `u32` down to the number of variants.
        let variant =
            |index: usize, count: u32| (u32::MAX / count * index as u32 + 9).to_le_bytes();
        let byte = |place: usize| u8::try_from(place).expect("at most 256 choices");
        let mut bytes = Vec::new();
        for node in expr.nodes() {
            let (entry, arity) = (node.operator().entry(), node.operator().arity());
            if let Some(range) = self.ranges.iter().position(|range| range.entry == entry) {
                let integer = node.integer().expect("a range has integers") as i64;
                bytes.extend(variant(1, 5).into_iter().chain([byte(range)]));
                match i8::try_from(integer) {
                    Ok(small) => bytes.extend(variant(0, 2).into_iter().chain(small.to_le_bytes())),
                    Err(_) => bytes.extend(variant(1, 2).into_iter().chain(integer.to_le_bytes())),
                }
            } else {
                let template = node.literal().unwrap_or_else(|| self.entries[entry].clone());
                let place = self.templates[arity].binary_search(&template).expect("a template");
                let index = if arity == 0 { 0 } else { arity + 1 };
                bytes.extend(variant(index, 5).into_iter().chain([byte(place)]));
            }
        }
        bytes
    }

    pub fn render(&self, tree: &Tree) -> String {
        let mut text = String::new();
        self.write(tree, &mut text);
        text
    }

    fn write(&self, tree: &Tree, out: &mut String) {
        let (choice, operands) = tree.parts();
        if let Tree::Integer(_, integer) = tree {
            return *out += &pick(&self.ranges, choice).text(integer);
        }
        let mut rest = pick(&self.templates[operands.len()], choice).as_str();
        for (operand, hole) in operands.iter().zip(["{0}", "{1}", "{2}"]) {
            let (before, after) = rest.split_once(hole).expect("operands in order");
            let (choice, below) = operand.parts();
            let is_bare =
                !matches!(operand, Tree::Integer(..)) && *pick(&self.is_bare[below.len()], choice);
            *out += before;
            *out += if is_bare { "" } else { "(" };
            self.write(operand, out);
            *out += if is_bare { "" } else { ")" };
            rest = after;
        }
        *out += rest;
    }
}

impl Tree {
    /// Its choice and its operands.
    fn parts(&self) -> (u8, &[Tree]) {
        match self {
            Tree::Word(choice) | Tree::Integer(choice, _) => (*choice, &[]),
            Tree::Unary(choice, operands) => (*choice, &**operands),
            Tree::Binary(choice, operands) => (*choice, &**operands),
            Tree::Ternary(choice, operands) => (*choice, &**operands),
        }
    }
}

impl Range {
    fn text(&self, integer: &Integer) -> String {
        let given = match *integer {
            Integer::Small(small) => i128::from(small),
            Integer::Large(large) => i128::from(large),
        };
        let value = self.low + (given - self.low).rem_euclid(self.high - self.low + 1);
        self.format.replace("{value}", &value.to_string())
    }
}

fn pick<T>(items: &[T], choice: u8) -> &T {
    &items[usize::from(choice) % items.len()]
}
