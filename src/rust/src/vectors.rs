//! Allocates R vectors for the engine to fill in place.

use std::marker::PhantomData;
use std::mem::{size_of_val, MaybeUninit};

use cohortcast_engine::numerics::workers::Interrupted;
use extendr_api::prelude::*;
use extendr_ffi::{Rf_allocVector, INTEGER, LOGICAL, REAL, SEXP, SEXPTYPE};

use crate::fault::{Fault, Reply};
use crate::fields::Fields;
use crate::huge_pages::prefer_huge_pages;
use crate::jumps::{is_interrupted, try_allocating, Jump, LARGE};
use crate::zeros::set_to_zero;

fn allocate(kind: SEXPTYPE, length: usize) -> Reply {
    // SAFETY: this runs on R's thread.
    match try_allocating(length, &mut || unsafe { Rf_allocVector(kind, length as _) }) {
        Ok(vector) if length < LARGE || !is_interrupted() => Ok(vector),
        Ok(_) | Err(Jump::Interrupt) => Err(Interrupted.into()),
        Err(Jump::Error(_)) => Err(Fault::out_of_memory(length * 8)),
    }
}

/// A vector of empty strings.
pub fn strings(length: usize) -> Reply {
    allocate(SEXPTYPE::STRSXP, length)
}

/// The element of a type of R vector.
pub trait Element: Copy {
    const KIND: SEXPTYPE;

    /// # Safety
    /// `vector` must be of the type `KIND`.
    unsafe fn start(vector: SEXP) -> *mut Self;
}

macro_rules! element {
    ($element:ty, $kind:ident, $start:ident) => {
        impl Element for $element {
            const KIND: SEXPTYPE = SEXPTYPE::$kind;

            unsafe fn start(vector: SEXP) -> *mut Self {
                $start(vector).cast()
            }
        }
    };
}

element!(f64, REALSXP, REAL);
element!(i32, INTSXP, INTEGER);
element!(Rbool, LGLSXP, LOGICAL);

/// A new vector whose elements are not yet set.
pub struct Unset<T>(Robj, PhantomData<T>);

impl<T: Element> Unset<T> {
    pub fn new(length: usize) -> Reply<Self> {
        let mut vector = Unset(allocate(T::KIND, length)?, PhantomData);
        let elements = vector.elements();
        prefer_huge_pages(elements.as_ptr().cast(), size_of_val(elements));
        Ok(vector)
    }

    pub fn elements(&mut self) -> &mut [MaybeUninit<T>] {
        match self.0.len() {
            0 => &mut [],
            // SAFETY: the vector has this type and length, and nothing else refers to it.
            length => unsafe { std::slice::from_raw_parts_mut(T::start(self.0.get()).cast(), length) },
        }
    }

    /// # Safety
    /// Every element must have been set.
    pub unsafe fn assume_set(self) -> Robj {
        self.0
    }
}

/// A vector of doubles, all zero.
pub fn zeros(input: &Fields, length: usize) -> Reply {
    let mut vector = Unset::new(length)?;
    set_to_zero(vector.elements(), input)?;
    // SAFETY: all are zero.
    Ok(unsafe { vector.assume_set() })
}

pub fn vector_of<T: Element>(values: impl ExactSizeIterator<Item = T>) -> Reply {
    let length = values.len();
    let mut vector = Unset::new(length)?;
    let written = vector.elements().iter_mut().zip(values).fold(0, |written, (to, value)| {
        to.write(value);
        written + 1
    });
    assert_eq!(written, length);
    // SAFETY: the elements that were set have just been counted.
    Ok(unsafe { vector.assume_set() })
}

pub fn columns(input: &Fields, count: usize, rows: usize) -> Reply<Vec<Robj>> {
    (0..count).map(|_| zeros(input, rows)).collect()
}

pub fn slices(columns: &mut [Robj]) -> Vec<&mut [f64]> {
    columns.iter_mut().filter_map(|column| column.as_real_slice_mut()).collect()
}

/// `N` columns of doubles, which start as zeros.
pub struct Columns<const N: usize>(Vec<Robj>);

impl<const N: usize> Columns<N> {
    pub fn new(input: &Fields, rows: usize) -> Reply<Self> {
        (0..N).map(|_| zeros(input, rows)).collect::<Reply<_>>().map(Columns)
    }

    pub fn slices(&mut self) -> [&mut [f64]; N] {
        let mut columns = self.0.iter_mut();
        std::array::from_fn(|_| {
            let column = columns.next().filter(|column| column.len() > 0);
            column.and_then(|column| column.as_real_slice_mut()).unwrap_or_default()
        })
    }

    /// The engine marks what it cannot know with NaN, where R users expect `NA`.
    pub fn with_nan_as_na(mut self) -> Self {
        let missing = f64::na();
        self.slices().into_iter().flatten().filter(|value| value.is_nan()).for_each(|value| *value = missing);
        self
    }

    pub fn named(self, names: [&str; N]) -> Robj {
        List::from_pairs(names.into_iter().zip(self.0).collect::<Vec<_>>()).into()
    }
}

pub fn integers(values: impl ExactSizeIterator<Item = i32>) -> Reply {
    vector_of(values)
}

/// The engine's positions, counted from 1.
pub fn positions(values: impl ExactSizeIterator<Item = usize>) -> Reply {
    integers(values.map(|position| position as i32 + 1))
}
