//! JSON laid out as ROBOT does it, so that a release differs from the one before only in content.

use std::io::{self, Write};

use serde_json::ser::Formatter;

/// Each key on its own line, and arrays without line breaks: `"nodes" : [ {`.
#[derive(Default)]
pub(super) struct Layout {
    depth: usize,
}

impl Layout {
    fn line<W: Write + ?Sized>(&self, out: &mut W) -> io::Result<()> {
        const LINE: &[u8] = b"\n                ";
        out.write_all(&LINE[..LINE.len().min(1 + 2 * self.depth)])
    }
}

impl Formatter for Layout {
    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b" " } else { b", " })
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b" ]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        self.line(out)?;
        out.write_all(b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b"," })?;
        self.line(out)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b" : ")
    }
}
