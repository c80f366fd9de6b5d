//! `[forms]`, or else the one form that `[program]` gives.

use super::field::{Field, Table};
use super::operator::weight;
use super::over::{Row, rows};
use super::pieces::Pieces;
use super::sorts::Sorts;
use crate::grammar::{
    Form, GrammarError, GrammarErrorKind, OpId, Operator, Placeholder, Primitive, Script, Section,
    SortId, TestTemplate,
};
use crate::limits;

const KEYS: &[&str] = &[
    "each", "expect", "weight", "sorts", "without", "lists", "length", "eval_as", "reduce", "ssa",
    "plainest", "test",
];

/// The primitives that are defined for all operands.
const REDUCTIONS: [&str; 7] = ["wrapping_add", "wrapping_mul", "and", "or", "xor", "min", "max"];

const USUAL_LISTS: usize = 6;

/// The plainest comes first: the one that says so, or else the heaviest that takes every expression.
pub(super) fn read<'a>(
    top: &Table<'a>,
    program: &Table<'a>,
    families: &Table<'a>,
    operators: &[Operator],
    sorts: &Sorts<'a>,
) -> Result<Vec<Form>, GrammarError> {
    let pieces = Pieces::new(top)?;
    let test = program.read("test", |field| test(field, &pieces, operators))?;
    let Some(table) = top.get("forms") else {
        let plain = |field| Ok(Script::plain(&pieces.expand(field)?));
        let each = program.read("each", |field| with_expr(field, plain(field)?))?;
        let expect = program.read("expect", plain)?.unwrap_or(Script::plain("{value}"));
        return Ok(vec![Form {
            test,
            ..Form::new(each.unwrap_or(Script::plain("{expr}")), expect)
        }]);
    };
    if let Some(each) = program.get("each") {
        return Err(each
            .key_fault(GrammarErrorKind::Conflict, "`each` cannot stand with `[forms]`")
            .clashing_with(table.key_span())
            .with_help("move it into a form, or remove the base's with each = false"));
    }
    let fields = table.table()?;
    if fields.fields().len() > limits::FORMS {
        let message = format!("a grammar has at most {} forms", limits::FORMS);
        return Err(table.key_fault(GrammarErrorKind::Limit, message));
    }
    let expect = program
        .read("expect", |field| script(field, &pieces, operators))?
        .unwrap_or(Script::plain("{value}"));
    let reader = Reader { expect, test, pieces, families, operators, sorts };
    let mut forms: Vec<Form> =
        fields.fields().iter().map(|&field| reader.form(field)).collect::<Result<_, _>>()?;
    forms.sort_by(|a, b| {
        let rank = |form: &Form| (form.is_restricted(), !form.is_plainest);
        rank(a).cmp(&rank(b)).then(b.weight.total_cmp(&a.weight))
    });
    if forms.first().is_none_or(Form::is_restricted) {
        return Err(table
            .key_fault(GrammarErrorKind::MissingKey, "no form takes every expression")
            .with_help("give one form neither `sorts` nor `without`"));
    }
    Ok(forms)
}

struct Reader<'a, 'f> {
    expect: Script,
    test: Option<TestTemplate>,
    pieces: Pieces<'f>,
    families: &'a Table<'f>,
    operators: &'a [Operator],
    sorts: &'a Sorts<'f>,
}

impl<'f> Reader<'_, 'f> {
    fn form(&self, field: Field<'f>) -> Result<Form, GrammarError> {
        let keys = field.table()?.only(KEYS)?;
        let script = |field| script(field, &self.pieces, self.operators);
        let each = keys.read("each", |each| with_expr(each, script(each)?))?.ok_or_else(|| {
            field.key_fault(GrammarErrorKind::MissingKey, format!("`{}` has no `each`", field.key))
        })?;
        if let Some(text) = keys.get("each").filter(|_| self.binds_across_statements(&each)) {
            return Err(text
                .must_be("without {for temporaries}, as the grammar has statements")
                .with_help("a statement may change what a temporary was computed from"));
        }
        // A key has no effect without the section that it is about.
        for (key, section, name) in [
            ("lists", Section::Lists, "lists"),
            ("length", Section::Lists, "lists"),
            ("reduce", Section::Lists, "lists"),
            ("ssa", Section::Temporaries, "temporaries"),
        ] {
            if let Some(needless) = keys.get(key).filter(|_| !each.has(Placeholder::For(section))) {
                let message = format!("`{key}` has no meaning without {{for {name}}} in `each`");
                return Err(needless.key_fault(GrammarErrorKind::Conflict, message));
            }
        }
        let usual = if each.has(Placeholder::For(Section::Lists)) { USUAL_LISTS } else { 1 };
        let length = keys.read("length", list_count)?;
        let lists = keys.read("lists", list_count)?.unwrap_or(usual);
        let expect = keys.read("expect", script)?.unwrap_or_else(|| self.expect.clone());
        let eval_as = |field| self.sorts.type_named(Row::default().resolve(field)?);
        let reductions = Primitive::NAMES.iter().filter(|(name, _)| REDUCTIONS.contains(name));
        let test = keys.read("test", |field| test(field, &self.pieces, self.operators))?;
        let form = Form {
            test: test.or_else(|| self.test.clone()),
            name: Some(field.key.to_owned()),
            weight: keys.read("weight", weight)?.unwrap_or(1.0),
            sorts: keys.read("sorts", |list| self.root_sorts(list))?,
            without: keys.read("without", |list| self.operators_named(list))?.unwrap_or_default(),
            lists: lists.min(length.unwrap_or(lists)),
            length,
            eval_as: keys.read("eval_as", eval_as)?,
            reduce: keys.read("reduce", |it| it.choice(&Vec::from_iter(reductions.copied())))?,
            is_ssa: keys.read("ssa", Field::boolean)?.unwrap_or(false),
            is_plainest: keys.read("plainest", Field::boolean)?.unwrap_or(false),
            ..Form::new(each, expect)
        };
        self.check_result(&form, &keys)?;
        self.check_hoisting(&form, field)?;
        Ok(form)
    }

    /// A form with no place for them must leave out the statements that are hoisted.
    fn check_hoisting(&self, form: &Form, field: Field<'_>) -> Result<(), GrammarError> {
        let mut taken = (0..).zip(self.operators).filter(|&(id, _)| form.takes_operator(id));
        let hoisted = taken.find(|(_, op)| op.is_hoisted());
        let has_place = form.each.has(Placeholder::For(Section::Hoisted));
        hoisted.filter(|_| !has_place).map_or(Ok(()), |(_, op)| {
            let message =
                format!("`{}` has no {{for hoisted}}, which `{}` needs", field.key, op.entry);
            Err(field
                .key_fault(GrammarErrorKind::MissingKey, message)
                .with_help("add {for hoisted}{code}{end}, or list the entry in `without`"))
        })
    }

    fn binds_across_statements(&self, each: &Script) -> bool {
        each.has(Placeholder::For(Section::Temporaries))
            && self.operators.iter().any(Operator::is_statement)
    }

    fn root_sorts(&self, list: Field<'f>) -> Result<Vec<SortId>, GrammarError> {
        let sort = |row: Row<'f>| {
            self.sorts.find(row.only().ok_or_else(|| list.must_be("a list of sorts"))?)
        };
        let mut sorts: Vec<SortId> =
            rows(list, self.families)?.into_iter().map(sort).collect::<Result<_, _>>()?;
        sorts.sort_unstable();
        Ok(sorts)
    }

    fn operators_named(&self, list: Field<'_>) -> Result<Vec<OpId>, GrammarError> {
        let mut is_named = vec![false; self.operators.len()];
        for item in list.one_or_more()? {
            let (name, mut is_found) = (item.string()?, false);
            for (_, mark) in
                self.operators.iter().zip(&mut is_named).filter(|it| it.0.answers_to(name))
            {
                (*mark, is_found) = (true, true);
            }
            if !is_found {
                let mut entries: Vec<&str> = self.operators.iter().map(Operator::entry).collect();
                entries.dedup();
                let message = format!("the grammar has no entry `{name}`");
                return Err(item
                    .fault(GrammarErrorKind::InvalidValue, message)
                    .suggesting(name, &entries));
            }
        }
        Ok((0..).zip(is_named).filter_map(|(op, is_named)| is_named.then_some(op)).collect())
    }

    /// `eval_as` and `reduce` must be defined for every value that the form can be given.
    fn check_result(&self, form: &Form, keys: &Table<'_>) -> Result<(), GrammarError> {
        for (_, sort) in (0..).zip(&self.sorts.list).filter(|&(id, _)| form.takes_sort(id)) {
            let Some(own) = sort.value_type else { continue };
            let shown = form.eval_as.unwrap_or(own);
            let unfit = if own.is_float() && !shown.is_float() && !shown.is_bool() {
                keys.get("eval_as")
            } else {
                keys.get("reduce").filter(|_| form.reduce.is_some_and(|it| !it.works_in(shown)))
            };
            if let Some(field) = unfit {
                let message = format!("this is not defined for every value of `{}`", sort.name);
                return Err(field
                    .fault(GrammarErrorKind::Conflict, message)
                    .with_help("leave that sort out of the form's `sorts`"));
            }
        }
        Ok(())
    }
}

fn script<'a>(
    field: Field<'a>,
    pieces: &Pieces<'a>,
    operators: &[Operator],
) -> Result<Script, GrammarError> {
    with_sections(field, &pieces.expand(field)?, operators)
}

fn test<'a>(
    field: Field<'a>,
    pieces: &Pieces<'a>,
    operators: &[Operator],
) -> Result<TestTemplate, GrammarError> {
    let text = pieces.expand(field)?;
    let (header, body) = match text.split_once("{definitions}") {
        Some((header, body)) => (header, body.strip_prefix('\n').unwrap_or(body)),
        None => ("", &*text),
    };
    let body = with_expr(field, with_sections(field, body, operators)?)?;
    Ok(TestTemplate { header: header.to_owned(), body })
}

fn with_sections(
    field: Field<'_>,
    text: &str,
    operators: &[Operator],
) -> Result<Script, GrammarError> {
    Script::with_sections(text, operators)
        .map_err(|fault| field.fault(GrammarErrorKind::Template, fault.to_string()))
}

fn with_expr(field: Field<'_>, each: Script) -> Result<Script, GrammarError> {
    match each.has(Placeholder::Expr) || each.has(Placeholder::Quoted) {
        true => Ok(each),
        false => Err(field.must_be("a text with {expr} or {quoted} in it")),
    }
}

fn list_count(field: Field<'_>) -> Result<usize, GrammarError> {
    let what = format!("a whole number from 1 to {}", limits::LISTS);
    Some(field.positive(&what)?)
        .filter(|&it| it <= limits::LISTS)
        .ok_or_else(|| field.must_be(&what))
}
