//! The cells that a program's variables are in.
//!
//! A cell holds one number or pointer, and keeps the type that it was made with. So a bit-field is
//! a cell of a few bits, and a struct or an array is a run of cells. They are allocated as on a
//! stack. Every change is logged, so that a run can go back.

use std::ops::Range;

use super::cast;
use crate::grammar::ValueType;
use crate::value::Scalar;

/// A cell, with the bounds of the variable or the part of one that it is in.
#[derive(Clone, Copy)]
pub(super) struct Pointer {
    start: u32,
    end: u32,
    at: u32,
}

impl Pointer {
    pub fn to(cells: Range<usize>) -> Self {
        Self { start: cells.start as u32, end: cells.end as u32, at: cells.start as u32 }
    }

    pub fn of(value: Scalar) -> Option<Self> {
        let [at, start, end] = [0, 32, 64].map(|shift| (value.raw >> shift) as u32);
        value.value_type.is_pointer().then_some(Self { start, end, at })
    }

    pub fn value(self) -> Scalar {
        let raw = i128::from(self.at) | i128::from(self.start) << 32 | i128::from(self.end) << 64;
        Scalar { raw, value_type: ValueType::POINTER }
    }

    /// It may go as far as one past the last cell.
    pub fn offset(self, cells: i128) -> Option<Self> {
        let at = u32::try_from(cells.checked_add(self.at.into())?).ok()?;
        (self.start..=self.end).contains(&at).then_some(Self { at, ..self })
    }

    /// So many cells from here on, if they are within its bounds.
    pub fn cells(self, count: i128) -> Option<Range<usize>> {
        let end = self.offset(count).filter(|_| count >= 0)?;
        Some(self.at as usize..end.at as usize)
    }
}

#[derive(Clone, Default)]
pub(super) struct Memory {
    /// Those from `top` on are free.
    cells: Vec<Scalar>,
    pub top: usize,
    /// Each cell that was written, with what it held before.
    log: Vec<(usize, Scalar)>,
    pub keeps_log: bool,
}

impl Memory {
    pub fn clear(&mut self) {
        self.log.clear();
        (self.top, self.keeps_log) = (0, false);
    }

    /// Returns the cells, which have these values and their types.
    pub fn allocate(&mut self, values: impl IntoIterator<Item = Scalar>) -> Range<usize> {
        let start = self.top;
        for value in values {
            match self.top < self.cells.len() {
                true => self.replace(self.top, value),
                false => self.cells.push(value),
            }
            self.top += 1;
        }
        start..self.top
    }

    /// `None` if any is free.
    #[inline]
    pub fn read(&self, cells: Range<usize>) -> Option<&[Scalar]> {
        self.cells[..self.top].get(cells)
    }

    /// Converts `value` to the cell's type. `None` if that is undefined, or if it points to a
    /// younger cell, which may be freed first.
    pub fn write(&mut self, cell: usize, value: Scalar) -> Option<()> {
        let own = self.read(cell..cell + 1)?[0].value_type;
        if Pointer::of(value).is_some_and(|target| target.start as usize > cell) {
            return None;
        }
        self.replace(cell, converted(value, own)?);
        Some(())
    }

    /// The cell takes the type of `value`.
    pub fn replace(&mut self, cell: usize, value: Scalar) {
        let old = std::mem::replace(&mut self.cells[cell], value);
        if self.keeps_log {
            self.log.push((cell, old));
        }
    }

    /// What [`go_back`](Self::go_back) takes to return to this moment.
    pub fn mark(&self) -> (usize, usize) {
        (self.log.len(), self.top)
    }

    pub fn go_back(&mut self, (logged, top): (usize, usize)) {
        self.log.drain(logged..).rev().for_each(|(cell, old)| self.cells[cell] = old);
        self.top = top;
    }
}

/// As C converts, but never between a pointer and a number.
#[inline]
pub(super) fn converted(value: Scalar, to: ValueType) -> Option<Scalar> {
    let outcome = cast(value.raw, value.value_type, to);
    (outcome.defined && value.value_type.is_pointer() == to.is_pointer())
        .then_some(Scalar { raw: outcome.value, value_type: to })
}
