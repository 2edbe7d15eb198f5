//! The bytes of OpenFst's `vector` and `const` files. No count in a file is trusted with an allocation.

use rustc_hash::FxHashMap;

use crate::files::decode::{FST, FST_TABLE};

const HAS_TABLE: [i32; 2] = [1, 2];
const IS_ALIGNED: i32 = 4;
const ALIGNMENT: usize = 16;
/// The property with which OpenFst marks the result of a failed operation.
const IS_AN_ERROR: i64 = 4;
/// In place of a state or a count: there is none, or it was not known yet.
const NONE: i64 = -1;

pub(super) type Found<T> = Result<T, String>;
pub(super) type Symbols = FxHashMap<i64, String>;

#[derive(Clone, Copy)]
struct Cursor<'a> {
    rest: &'a [u8],
    /// Whether a weight has eight bytes, and not four.
    is_wide: bool,
}

fn truncated() -> String {
    "the file is truncated, or a count in it is damaged".to_owned()
}

fn damaged(what: &str) -> String {
    format!("the file is damaged: {what}")
}

impl<'a> Cursor<'a> {
    fn take(&mut self, count: usize) -> Found<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(truncated)
    }

    #[inline]
    fn array<const N: usize>(&mut self) -> Found<[u8; N]> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(truncated)?;
        self.rest = rest;
        Ok(*bytes)
    }

    #[inline]
    fn int(&mut self) -> Found<i32> {
        self.array().map(i32::from_le_bytes)
    }

    fn long(&mut self) -> Found<i64> {
        self.array().map(i64::from_le_bytes)
    }

    fn text(&mut self) -> Found<&'a str> {
        let length = count(self.int()?.into())?;
        std::str::from_utf8(self.take(length)?)
            .map_err(|_| "a name in the file is not UTF-8".to_owned())
    }

    #[inline]
    fn cost(&mut self) -> Found<f64> {
        if self.is_wide {
            self.array().map(f64::from_le_bytes)
        } else {
            Ok(f32::from_le_bytes(self.array()?).into())
        }
    }

    #[inline]
    fn arc(&mut self) -> Found<Arc> {
        Ok(Arc { labels: [self.int()?, self.int()?], cost: self.cost()?, to: self.int()? })
    }

    fn table(&mut self) -> Found<Symbols> {
        if self.int()? != FST_TABLE {
            return Err(damaged("expected a symbol table"));
        }
        let length = count(self.int()?.into())?;
        self.take(length)?;
        self.long()?;
        let mut symbols = Symbols::default();
        for _ in 0..count(self.long()?)? {
            let name = self.text()?;
            symbols.entry(self.long()?).or_insert_with(|| name.to_owned());
        }
        Ok(symbols)
    }
}

fn count(number: i64) -> Found<usize> {
    usize::try_from(number).map_err(|_| damaged("a count is negative"))
}

pub(super) struct Arc {
    pub labels: [i32; 2],
    pub cost: f64,
    pub to: i32,
}

/// What a state has.
pub(super) enum Item {
    End(f64),
    Arc(Arc),
}

pub(super) struct Fst<'a> {
    pub is_logarithmic: bool,
    pub start: Option<usize>,
    /// For the inputs and for the outputs.
    pub tables: [Option<Symbols>; 2],
    /// Only in a `const` file.
    arcs: Option<usize>,
    states: Option<usize>,
    /// The length of the file, if its arrays start at multiples of [`ALIGNMENT`].
    aligned: Option<usize>,
    body: Cursor<'a>,
}

impl<'a> Fst<'a> {
    pub(super) fn of(bytes: &'a [u8]) -> Found<Self> {
        let mut body = Cursor { rest: bytes, is_wide: false };
        if body.take(FST.len())? != FST {
            return Err("expected a binary OpenFst file".to_owned());
        }
        let (kind, arc, version, flags) = (body.text()?, body.text()?, body.int()?, body.int()?);
        let is_const = match (kind, version) {
            ("vector", 2) => false,
            ("const", 1 | 2) => true,
            ("vector" | "const", _) => {
                return Err(format!("unknown version {version} of the type {kind}"));
            }
            _ => {
                return Err(format!(
                    "the type {kind:.40?} is not read; change it with \"fstconvert --fst_type=vector\""
                ));
            }
        };
        let is_logarithmic = match arc {
            "standard" => false,
            "log" | "log64" => true,
            _ => {
                return Err(format!(
                    "the arc type {arc:.40?} is not read, and fstconvert does not change it; make the arcs \
                     standard, log or log64 with fstmap, or with Kaldi's lattice-to-fst"
                ));
            }
        };
        body.is_wide = arc == "log64";
        if body.long()? & IS_AN_ERROR != 0 {
            return Err("OpenFst has marked this file as the result of an error".to_owned());
        }
        let mut known =
            || body.long().and_then(|number| (number != NONE).then(|| count(number)).transpose());
        let (start, states, arcs) = (known()?, known()?, known()?);
        let [inputs, outputs] =
            HAS_TABLE.map(|flag| (flags & flag != 0).then(|| body.table()).transpose());
        Ok(Self {
            is_logarithmic,
            start,
            tables: [inputs?, outputs?],
            arcs: is_const
                .then(|| arcs.ok_or_else(|| damaged("a count is negative")))
                .transpose()?,
            states,
            aligned: (version == 1 || flags & IS_ALIGNED != 0).then_some(bytes.len()),
            body,
        })
    }

    /// The next `count` records of `size` bytes.
    fn array(&self, body: &mut Cursor<'a>, count: usize, size: usize) -> Found<Cursor<'a>> {
        if let Some(length) = self.aligned {
            let position = length - body.rest.len();
            body.take(position.next_multiple_of(ALIGNMENT) - position)?;
        }
        Ok(Cursor { rest: body.take(count.saturating_mul(size))?, ..*body })
    }

    /// Visits the items of each state in turn, and returns the number of states.
    pub(super) fn visit(&self, mut visit: impl FnMut(usize, Item) -> Found<()>) -> Found<usize> {
        let (mut body, mut state) = (self.body, 0);
        if let Some(arcs) = self.arcs {
            // A struct with a double is padded to a multiple of eight bytes.
            let (state_size, arc_size, padding) =
                if body.is_wide { (24, 24, 4) } else { (20, 16, 0) };
            let mut heads = self.array(&mut body, self.states.unwrap_or(usize::MAX), state_size)?;
            let (mut all, mut seen) = (self.array(&mut body, arcs, arc_size)?, 0);
            while !heads.rest.is_empty() {
                visit(state, Item::End(heads.cost()?))?;
                let [first, own, _, _] = [heads.int()?, heads.int()?, heads.int()?, heads.int()?]
                    .map(|n| n as u32 as usize);
                if first != seen || own > arcs - seen {
                    return Err(damaged("the arcs of a state are not where it says"));
                }
                for _ in 0..own {
                    visit(state, Item::Arc(all.arc()?))?;
                    all.take(padding)?;
                }
                (state, seen) = (state + 1, seen + own);
            }
            if seen != arcs {
                return Err(damaged("some arcs belong to no state"));
            }
        } else {
            while self.states.map_or(!body.rest.is_empty(), |states| state < states) {
                visit(state, Item::End(body.cost()?))?;
                for _ in 0..count(body.long()?)? {
                    visit(state, Item::Arc(body.arc()?))?;
                }
                state += 1;
            }
        }
        if body.rest.is_empty() { Ok(state) } else { Err(damaged("more follows its last state")) }
    }
}
