//! Results as people see them: sentences, tables, notes and pictures.

mod distance;
mod notes;
mod picture;
mod table;
mod words;

pub use notes::Note;
pub use picture::Image;
pub(crate) use table::table;
