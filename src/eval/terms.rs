//! The value of the terms of a meaning that have no effect.

use smallvec::SmallVec;

use super::memory::Pointer;
use super::variables::Variables;
use super::{Outcome, mixed, primitives};
use crate::grammar::{Primitive, Query, Term, TermKind, ValueType};
use crate::value::Scalar;

/// A term's value.
#[derive(Clone, Copy)]
pub(super) struct Computed {
    /// An undefined one has some value all the same.
    pub scalar: Scalar,
    pub defined: bool,
    /// It takes the type of the operands beside it, as `1` does in `add(a, 1)`.
    is_untyped: bool,
}

const UNDEFINED: Computed = Computed {
    scalar: Scalar { raw: 0, value_type: ValueType::I32 },
    defined: false,
    is_untyped: false,
};

impl Computed {
    fn number(raw: i128) -> Self {
        let value_type = if i32::try_from(raw).is_ok() { ValueType::I32 } else { ValueType::I128 };
        Self { scalar: Scalar { raw, value_type }, defined: true, is_untyped: true }
    }

    fn typed(value: Option<Scalar>) -> Self {
        value.map_or(UNDEFINED, |scalar| Self { scalar, defined: true, is_untyped: false })
    }
}

/// What terms can see.
#[derive(Clone, Copy, Default)]
pub(super) struct Context<'a> {
    pub operands: &'a [i128],
    /// With the node whose names are meant.
    pub variables: Option<(&'a Variables, usize)>,
    pub result: Option<Scalar>,
}

/// Few meanings need more, and so allocate.
pub(super) type Stack = SmallVec<[Computed; 12]>;

/// The value of a whole meaning.
#[inline(never)]
pub(super) fn outcome(terms: &[Term], context: Context<'_>) -> Option<Outcome> {
    let mut stack = Stack::new();
    compute(terms, context, &mut stack);
    stack.last().map(|it| Outcome { value: it.scalar.raw, defined: it.defined })
}

/// `terms` are whole subtrees. Leaves their values on `stack`, the first on top.
pub(super) fn compute(terms: &[Term], context: Context<'_>, stack: &mut Stack) {
    stack.clear();
    for term in terms.iter().rev() {
        let base = stack.len() - term.arity;
        let arguments = &mut stack[base..];
        arguments.reverse();
        let variables = context.variables;
        let value = match term.kind {
            TermKind::Number(number) => Computed::number(number),
            TermKind::Operand(place, value_type) => {
                Computed::typed(Some(Scalar { raw: context.operands[place], value_type }))
            }
            TermKind::Variable(name) => {
                Computed::typed(variables.and_then(|(it, at)| it.value(at, name)))
            }
            TermKind::Name(name) => {
                Computed::typed(variables.and_then(|(it, at)| it.address(at, name)))
            }
            TermKind::Result => Computed::typed(context.result),
            TermKind::Convert(to, how) => {
                let Computed { scalar: Scalar { raw, value_type: from }, defined, .. } =
                    arguments[0];
                let outcome = mixed::convert(raw, from, to, how);
                let defined = defined && outcome.defined && from.is_pointer() == to.is_pointer();
                Computed {
                    scalar: Scalar { raw: outcome.value, value_type: to },
                    defined,
                    ..UNDEFINED
                }
            }
            TermKind::Primitive(primitive) => apply(primitive, arguments),
            TermKind::Query(query) if arguments.iter().all(|it| it.defined) => {
                answer(query, arguments, variables.map(|it| it.0)).unwrap_or(UNDEFINED)
            }
            TermKind::Query(_) | TermKind::Action(_) | TermKind::Block(_) => UNDEFINED,
        };
        stack.truncate(base);
        stack.push(value);
    }
}

/// It works in the type of its first operand that has one.
fn apply(primitive: Primitive, operands: &[Computed]) -> Computed {
    let skipped = primitives::skipped_operand(primitive, is_true(operands[0].scalar).into());
    let evaluated = || (0..).zip(operands).filter(|(place, _)| Some(*place) != skipped);
    if primitive == Primitive::Select && skipped.is_some_and(|it| !operands[it].defined) {
        // An arm that is undefined has no type to go by.
        let arm = evaluated().last().map_or(UNDEFINED, |(_, it)| *it);
        return Computed { defined: arm.defined && operands[0].defined, ..arm };
    }
    let deciding = (0..).zip(operands).filter(|(place, _)| primitive.takes_type_from(*place));
    let leader = deciding.map(|(_, it)| it).min_by_key(|it| it.is_untyped);
    let Computed { scalar: Scalar { value_type, .. }, is_untyped, .. } =
        leader.copied().unwrap_or(Computed::number(0));
    let is_pointer = |(place, it): (usize, &Computed)| {
        it.scalar.value_type.is_pointer() == (value_type.is_pointer() && place > 0)
    };
    if !primitive.works_in(value_type) || !(0..).zip(operands).all(is_pointer) {
        return UNDEFINED;
    }
    let scalars = [0, 1, 2].map(|place| operands[place.min(operands.len() - 1)].scalar);
    let outcome = mixed::apply_in(primitive, value_type, &scalars);
    let defined = outcome.defined && evaluated().all(|(_, it)| it.defined);
    match primitive.is_comparison() {
        true => Computed { defined, ..Computed::number(outcome.value) },
        false => {
            Computed { scalar: Scalar { raw: outcome.value, value_type }, defined, is_untyped }
        }
    }
}

/// `None` if it is undefined.
fn answer(query: Query, arguments: &[Computed], variables: Option<&Variables>) -> Option<Computed> {
    let pointer = |place: usize| Pointer::of(arguments[place].scalar);
    let integer = |place: usize| arguments.get(place).map_or(Some(1), |it| it.scalar.to_i128());
    let value = match query {
        Query::Assume => return is_true(arguments[0].scalar).then_some(arguments[1]),
        Query::Address => arguments[0].scalar,
        Query::Offset => pointer(0)?.offset(integer(1)?)?.value(),
        Query::Element => {
            let first = pointer(0)?.offset(integer(1)?.checked_mul(integer(2)?)?)?;
            Pointer::to(first.cells(integer(2)?)?).value()
        }
        Query::Overlap => {
            let (left, right) = (pointer(0)?.cells(integer(2)?)?, pointer(1)?.cells(integer(2)?)?);
            return Some(Computed::number(
                (left.start < right.end && right.start < left.end).into(),
            ));
        }
        Query::Load => variables?.load(arguments[0].scalar)?,
        Query::LoadBytes => {
            let bytes = variables?.memory.read(pointer(0)?.cells(integer(1)?)?)?;
            let bits =
                bytes.iter().rfold(0, |high: u64, byte| high << 8 | u64::from(byte.raw as u8));
            Scalar { raw: bits.into(), value_type: ValueType::U64 }
        }
    };
    Some(Computed::typed(Some(value)))
}

pub(super) fn is_true(value: Scalar) -> bool {
    mixed::cast(value.raw, value.value_type, ValueType::BOOL).value != 0
}
