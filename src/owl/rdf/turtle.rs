//! Telling Turtle's punctuation from the text of its strings, IRIs and comments.

/// Where in a document the next byte lies. The text may come in pieces that end anywhere.
#[derive(Default)]
pub(super) struct Scanner {
    place: Place,
    is_escaped: bool,
}

#[derive(Clone, Copy, Default)]
enum Place {
    #[default]
    Outside,
    Comment,
    /// In an IRI or a short string, which this byte ends.
    Before(u8),
    /// After one or two of these quotes.
    Opening(u8, u8),
    /// In a long string, after so many of its quotes.
    Long(u8, u8),
}

impl Scanner {
    /// Reads up to and including the first wanted byte that is outside them all.
    #[inline]
    pub fn find(&mut self, bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> Option<usize> {
        let mut at = 0;
        loop {
            at += self.skippable(&bytes[at..], &is_wanted)?;
            if self.is_outside(bytes[at]) && is_wanted(bytes[at]) {
                return Some(at);
            }
            at += 1;
        }
    }

    /// How many bytes change nothing; `None` if that is all of them.
    #[inline]
    fn skippable(&self, bytes: &[u8], is_wanted: impl Fn(u8) -> bool) -> Option<usize> {
        match self.place {
            _ if self.is_escaped => bytes.first().map(|_| 0),
            Place::Outside => bytes
                .iter()
                .position(|&it| matches!(it, b'"' | b'\'' | b'<' | b'#' | b'\\') || is_wanted(it)),
            Place::Comment => memchr::memchr2(b'\n', b'\r', bytes),
            Place::Before(end) | Place::Long(end, 0) => memchr::memchr2(end, b'\\', bytes),
            Place::Opening(..) | Place::Long(..) => bytes.first().map(|_| 0),
        }
    }

    fn is_outside(&mut self, byte: u8) -> bool {
        if std::mem::take(&mut self.is_escaped) {
            return false;
        }
        self.is_escaped = byte == b'\\';
        self.place = match self.place {
            Place::Opening(quote, 1) if byte == quote => Place::Opening(quote, 2),
            Place::Opening(quote, 1) => Place::Before(quote),
            Place::Opening(quote, _) if byte == quote => Place::Long(quote, 0),
            Place::Outside | Place::Opening(..) => match byte {
                b'"' | b'\'' => Place::Opening(byte, 1),
                b'<' => Place::Before(b'>'),
                b'#' => Place::Comment,
                _ => {
                    self.place = Place::Outside;
                    return true;
                }
            },
            Place::Before(end) if byte != end => Place::Before(end),
            Place::Long(quote, _) if byte != quote => Place::Long(quote, 0),
            Place::Long(quote, count @ ..2) => Place::Long(quote, count + 1),
            Place::Comment | Place::Before(_) | Place::Long(..) => Place::Outside,
        };
        false
    }
}

#[cfg(test)]
mod tests;
