//! A document's bytes as a sliding window of text: unpacked, decoded, and never held whole.

use std::cell::Cell;
use std::io::{self, Read};

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::error::{Position, Result, quote};
use super::{LoadError, LoadErrorKind, limits};
use crate::monitor::Monitor;

/// Small enough to stay in the processor's cache between decoding and parsing.
const CHUNK: usize = 64 << 10;

/// Text that is being read. `mark <= at <= window.len()`, and both are character boundaries.
pub(super) struct Text<'a> {
    pub window: String,
    /// The next byte to read.
    pub at: usize,
    /// The start of the current token. [`Text::fill`] forgets what lies before it.
    pub mark: usize,
    /// The first line that was not UTF-8, in a file that names no other encoding.
    pub legacy_line: Option<u64>,
    /// The position of the window's first byte.
    start: Position,
    /// How far into the window [`Self::line`] has counted, and the line there.
    counted: Cell<(usize, u64)>,
    bytes: Bytes<'a>,
    undecoded: Vec<u8>,
    /// `None` for UTF-8.
    decoder: Option<Decoder>,
    /// A final CR waits for the next chunk, so that no CR LF is cut in two.
    held_return: bool,
    unify_line_ends: bool,
    ended: bool,
    unpacked: u64,
    size: u64,
    monitor: Monitor,
}

enum Bytes<'a> {
    Plain(Counted<'a>),
    Gzip(Box<MultiGzDecoder<Counted<'a>>>),
}

struct Counted<'a> {
    reader: Box<dyn Read + 'a>,
    count: u64,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.count += count as u64;
        Ok(count)
    }
}

impl<'a> Text<'a> {
    /// Starts on the `size` bytes of `reader`.
    pub fn open(mut reader: Box<dyn Read + 'a>, size: u64, monitor: &Monitor) -> Result<Self> {
        if size > limits::DOCUMENT_BYTES {
            let cause = format!(
                "the file is larger than the limit of {} GiB",
                limits::DOCUMENT_BYTES >> 30
            );
            return Err(LoadError::new(LoadErrorKind::Limit, cause).remedy("split it"));
        }
        let mut magic = Vec::new();
        reader
            .by_ref()
            .take(2)
            .read_to_end(&mut magic)
            .map_err(unreadable)?;
        let is_gzip = magic == [0x1f, 0x8b];
        let reader = Box::new(io::Cursor::new(magic).chain(reader));
        let counted = Counted { reader, count: 0 };
        let mut text = Self {
            window: String::new(),
            at: 0,
            mark: 0,
            legacy_line: None,
            start: Position::START,
            counted: Cell::new((0, 1)),
            bytes: match is_gzip {
                true => Bytes::Gzip(Box::new(MultiGzDecoder::new(counted))),
                false => Bytes::Plain(counted),
            },
            undecoded: Vec::new(),
            decoder: None,
            held_return: false,
            unify_line_ends: false,
            ended: false,
            unpacked: 0,
            size,
            monitor: monitor.clone(),
        };
        text.read(CHUNK)?;
        let (encoding, mark_length) = encoding(&text.undecoded)?;
        text.undecoded.drain(..mark_length);
        text.decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        text.decode()?;
        // Tools that add a byte-order mark do not look for one first.
        let marks = text.window.len() - text.window.trim_start_matches('\u{feff}').len();
        text.window.drain(..marks);
        Ok(text)
    }

    /// Turns every line end into LF, as XML and OBO ask. Call it before reading.
    pub fn unify_line_ends(&mut self) {
        self.unify_line_ends = true;
        self.unify_from(0);
    }

    pub fn rest(&self) -> &str {
        &self.window[self.at..]
    }

    /// Makes the window longer, which moves `at` and `mark`. Returns false at the end of the file.
    /// A long token doubles the window, so scanning it anew after each call takes linear time.
    pub fn fill(&mut self) -> Result<bool> {
        self.monitor.check()?;
        if self.ended {
            return Ok(false);
        }
        self.start = self.position();
        self.counted.set((0, self.start.line));
        self.window.drain(..self.mark);
        self.at -= self.mark;
        self.mark = 0;
        if self.window.len() > limits::TOKEN_BYTES {
            let limit = limits::TOKEN_BYTES >> 20;
            let cause = format!("what starts here is longer than the limit of {limit} MiB");
            return Err(LoadError::new(LoadErrorKind::Limit, cause)
                .remedy("look for a missing quote or bracket")
                .at(self.start));
        }
        let room = limits::TOKEN_BYTES - self.window.len();
        self.read(self.window.len().min(room).max(CHUNK))?;
        self.decode()?;
        Ok(true)
    }

    /// The distance from `at` to the first place that `find` finds, or `None` if there is none.
    #[inline]
    pub fn find(&mut self, find: impl Fn(&[u8]) -> Option<usize>) -> Result<Option<usize>> {
        loop {
            if let Some(found) = find(&self.window.as_bytes()[self.at..]) {
                return Ok(Some(found));
            } else if !self.fill()? {
                return Ok(None);
            }
        }
    }

    /// Moves `at` and `mark` to the next byte that is not white space, and returns that byte.
    #[inline]
    pub fn skip_space(&mut self) -> Result<Option<u8>> {
        loop {
            let rest = &self.window.as_bytes()[self.at..];
            let found = first_visible(rest);
            self.at += found.unwrap_or(rest.len());
            self.mark = self.at;
            if let Some(found) = found {
                return Ok(Some(rest[found]));
            } else if !self.fill()? {
                return Ok(None);
            }
        }
    }

    /// Whether the text at `at` starts with `start`.
    pub fn looks_at(&mut self, start: &str) -> Result<bool> {
        while self.rest().len() < start.len() && self.fill()? {}
        Ok(self.rest().starts_with(start))
    }

    /// The position of `mark`.
    pub fn position(&self) -> Position {
        self.start.after(&self.window[..self.mark])
    }

    /// The line of `mark`, at the cost of the text since the last call.
    pub fn line(&self) -> u32 {
        let (from, line) = self.counted.get();
        let since = self.window.get(from..self.mark).unwrap_or_default();
        let line = Position { line, column: 1 }.after(since).line;
        self.counted.set((self.mark, line));
        line as u32
    }

    /// Of the file, which may be packed.
    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn unpacked(&self) -> u64 {
        self.unpacked
    }

    /// How many times larger the file is than the part that has been read.
    pub fn growth(&self) -> f64 {
        self.size as f64 / self.packed().max(1) as f64
    }

    /// All the text that is left, for a reader that needs it in one piece.
    pub fn read_to_end(&mut self) -> Result<String> {
        while !self.ended {
            self.monitor.check()?;
            self.read(CHUNK)?;
            self.decode()?;
        }
        (self.at, self.mark) = (0, 0);
        Ok(std::mem::take(&mut self.window))
    }

    fn packed(&self) -> u64 {
        match &self.bytes {
            Bytes::Plain(counted) => counted.count,
            Bytes::Gzip(decoder) => decoder.get_ref().count,
        }
    }

    fn read(&mut self, wanted: usize) -> Result<()> {
        let reader: &mut dyn Read = match &mut self.bytes {
            Bytes::Plain(counted) => counted,
            Bytes::Gzip(decoder) => decoder,
        };
        self.undecoded.reserve(wanted);
        let count = reader.take(wanted as u64).read_to_end(&mut self.undecoded);
        let count = count.map_err(unreadable)?;
        self.ended = count < wanted;
        self.unpacked += count as u64;
        let limit = limits::unpacked_bytes(self.packed()).min(limits::DOCUMENT_BYTES);
        if self.unpacked > limit {
            let cause = format!(
                "the unpacked size is above the limit of {} MiB",
                limit >> 20
            );
            return Err(LoadError::new(LoadErrorKind::Limit, cause)
                .remedy("if the file is what it should be, unpack it first, or split it"));
        }
        Ok(())
    }

    fn decode(&mut self) -> Result<()> {
        let from = self.window.len();
        if std::mem::take(&mut self.held_return) {
            self.window.push('\r');
        }
        match &mut self.decoder {
            None => self.decode_utf8(),
            Some(decoder) => {
                self.window.reserve(3 * self.undecoded.len() + 32);
                let (outcome, _) = decoder.decode_to_string_without_replacement(
                    &self.undecoded,
                    &mut self.window,
                    self.ended,
                );
                self.undecoded.clear();
                if outcome != encoding_rs::DecoderResult::InputEmpty {
                    let name = decoder.encoding().name();
                    return Err(LoadError::syntax(format!("the text is not valid {name}"))
                        .remedy("save the file as UTF-8")
                        .at(self.start.after(&self.window)));
                }
            }
        }
        if !self.ended && self.window[from..].ends_with('\r') {
            self.held_return = self.window.pop().is_some();
        }
        if self.unify_line_ends {
            self.unify_from(from);
        }
        Ok(())
    }

    /// Reads bytes that are not UTF-8 as Windows-1252, and keeps a cut character for later.
    fn decode_utf8(&mut self) {
        let mut rest = &self.undecoded[..];
        while let Err(error) = str::from_utf8(rest).map(|valid| self.window.push_str(valid)) {
            let (valid, invalid) = rest.split_at(error.valid_up_to());
            self.window.push_str(&String::from_utf8_lossy(valid));
            let Some(length) = error.error_len().or(self.ended.then_some(invalid.len())) else {
                self.undecoded = invalid.to_vec();
                return;
            };
            self.legacy_line
                .get_or_insert_with(|| self.start.after(&self.window).line);
            self.window.push_str(
                &WINDOWS_1252
                    .decode_without_bom_handling(&invalid[..length])
                    .0,
            );
            rest = &invalid[length..];
        }
        self.undecoded.clear();
    }

    fn unify_from(&mut self, from: usize) {
        if memchr::memchr(b'\r', &self.window.as_bytes()[from..]).is_none() {
            return;
        }
        let tail = self.window.split_off(from);
        let mut pieces = tail.split('\r');
        self.window.extend(pieces.next());
        for piece in pieces {
            self.window
                .extend(["\n", piece.strip_prefix('\n').unwrap_or(piece)]);
        }
    }
}

fn unreadable(error: io::Error) -> LoadError {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => LoadError::truncated("its gzip data"),
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => LoadError::new(
            LoadErrorKind::Io,
            format!("the gzip data is damaged: {error}"),
        )
        .remedy("download or pack the file again"),
        _ => LoadError::new(LoadErrorKind::Io, format!("cannot read the file: {error}")),
    }
}

/// The encoding that the first bytes show, and the length of their byte-order mark.
fn encoding(start: &[u8]) -> Result<(&'static Encoding, usize)> {
    super::foreign::refuse_binary(start)?;
    if let Some(found) = Encoding::for_bom(start) {
        return Ok(found);
    }
    let encoding = match start {
        [1..=127, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, _, ..] => UTF_16BE,
        _ => match declared_encoding(start) {
            // Bytes that spell the declaration in ASCII are not UTF-16, whatever it says.
            Some(label) => Encoding::for_label_no_replacement(label.as_bytes())
                .map(Encoding::output_encoding)
                .or(matches!(&*label.to_lowercase(), "utf8" | "utf16").then_some(UTF_8))
                .ok_or_else(|| {
                    LoadError::syntax(format!("the encoding {} is unknown", quote(&label)))
                        .remedy("save the file as UTF-8, and say so in its first line")
                        .at(Position::START)
                })?,
            None => UTF_8,
        },
    };
    Ok((encoding, 0))
}

fn declared_encoding(start: &[u8]) -> Option<String> {
    let declaration = start.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = String::from_utf8_lossy(&declaration[..memchr::memchr(b'>', declaration)?]);
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Some(label.to_owned())
}

/// The position of the first byte that is not white space.
#[inline]
fn first_visible(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while bytes.get(at)?.is_ascii_whitespace() {
        at += 1;
        // A third of a file may be indentation, so spaces are passed eight at a time.
        while let Some(&eight) = bytes[at..].first_chunk::<8>() {
            let others = u64::from_le_bytes(eight) ^ u64::from_le_bytes([b' '; 8]);
            at += others.trailing_zeros() as usize / 8;
            if others != 0 {
                break;
            }
        }
    }
    Some(at)
}
