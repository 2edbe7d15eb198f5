//! Results as people see them: sentences, tables, notes and pictures.

mod distance;
mod notes;
mod picture;
mod replay;
mod rounding;
mod run;
mod table;
mod terms;
mod words;

pub use notes::Note;
pub use picture::Image;
pub use replay::Exchange;
pub use run::Step;
pub(crate) use table::table;
