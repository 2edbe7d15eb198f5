//! The commands. Each is a struct of its arguments, with a method `run` that does its work.

mod convert;
mod cross_check;
mod draw;
mod elaborate;
mod eval;
mod generate;
mod info;
pub(super) mod manual;
mod matrix;
mod methods;
mod questions;
mod solvers;
mod transform;
mod trial;
mod verify;

pub(super) use convert::Convert;
pub(super) use cross_check::CrossCheck;
pub(super) use draw::Draw;
pub(super) use elaborate::Elaborate;
pub(super) use eval::Eval;
pub(super) use generate::Generate;
pub(super) use info::Info;
pub(super) use matrix::{Export, Import, Simulate};
pub(super) use methods::Methods;
pub(super) use questions::{Bound, Check, Delta, Equiv, Rate, Ratio};
pub(super) use solvers::Solvers;
pub(super) use transform::Transform;
pub(super) use verify::Verify;
