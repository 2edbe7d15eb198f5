//! The command `draw`.

use super::arguments::Draw;
use super::io::{self, failed};
use super::session::Session;
use crate::error::Result;
use crate::files::FileFormat;
use crate::present::Image;

pub(super) fn draw(draw: &Draw, session: &Session) -> Result<()> {
    let (mut source, options) = (Vec::new(), || session.options(&draw.limits));
    if let Some(right) = &draw.right {
        draw.one.reading.guard(draw.output.as_ref(), &[&draw.one.file, right])?;
        let pair = draw.one.reading.reader()?.pair(&draw.one.file, right)?;
        session
            .clearing_up(|| pair.draw(draw.direction.map(Into::into), &options(), &mut source))?;
    } else {
        draw.one.read(draw.output.as_ref())?.write_as(FileFormat::Dot, &mut source)?;
    }
    if let Some(image) = draw.output.as_ref().and_then(Image::of_extension) {
        source = session.clearing_up(|| image.render(&source, &options()))?;
    }
    io::write_to(draw.output.as_deref(), |out| out.write_all(&source).map_err(failed))
}
