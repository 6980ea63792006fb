//! Running oxrdfio on a second thread, while this one prepares its text and numbers its triples.
//!
//! Invariant: this thread waits only for messages, and answers each [`Message::Spent`] with more
//! text or its end. So neither thread can wait for the other for ever, and both queues are bounded.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};

use oxrdf::{GraphName, NamedOrBlankNode, Quad, Term};
use oxrdfio::{RdfParseError, RdfParser, ReaderQuadParser};

/// The bytes of text that are handed over at a time, and about those of a batch of triples.
const CHUNK: usize = 32 << 10;
/// How many chunks, and how many messages, may be under way.
const LEAD: usize = 8;

pub(super) type Parsed = Result<Quad, RdfParseError>;
pub(super) type Quads<'a> = dyn Iterator<Item = Parsed> + 'a;
type Prefixes = Vec<(String, String)>;

enum Message {
    Batch(Vec<Parsed>),
    /// A chunk has been read, and can be filled again.
    Spent(Vec<u8>),
}

/// Lets `consume` take the triples of `source`, and gives the prefixes that were declared. With
/// `is_parallel` the triples end at the first error, and `source` is read ahead of them.
pub(super) fn parse<T>(
    parser: RdfParser,
    source: impl Read,
    is_parallel: bool,
    consume: impl FnOnce(&mut Quads) -> T,
) -> (T, Prefixes) {
    std::thread::scope(|scope| {
        let helper = is_parallel.then(|| {
            let ((chunks, text), (outbox, inbox)) = (channel(), sync_channel(LEAD));
            let parser = parser.clone();
            let work = move || work(parser, text, outbox);
            let thread = std::thread::Builder::new().spawn_scoped(scope, work);
            Some((thread.ok()?, chunks, inbox))
        });
        let Some((thread, chunks, inbox)) = helper.flatten() else {
            let mut quads = parser.for_reader(source);
            return (consume(&mut quads), prefixes(&quads));
        };
        let mut feeder = Feeder {
            source,
            chunks: Some(chunks),
        };
        (0..LEAD).for_each(|_| feeder.feed(Vec::with_capacity(CHUNK)));
        let batches = inbox.into_iter().filter_map(move |message| match message {
            Message::Batch(batch) => Some(batch),
            Message::Spent(chunk) => {
                feeder.feed(chunk);
                None
            }
        });
        // Dropping the iterator closes both queues, which ends the other thread.
        let outcome = consume(&mut batches.flatten());
        let prefixes = thread.join();
        (
            outcome,
            prefixes.unwrap_or_else(|it| std::panic::resume_unwind(it)),
        )
    })
}

fn prefixes(quads: &ReaderQuadParser<impl Read>) -> Prefixes {
    let declared = quads.prefixes();
    declared.map(|it| (it.0.into(), it.1.into())).collect()
}

struct Feeder<R> {
    source: R,
    /// `None` after the end.
    chunks: Option<Sender<io::Result<Vec<u8>>>>,
}

impl<R: Read> Feeder<R> {
    fn feed(&mut self, mut chunk: Vec<u8>) {
        let Some(chunks) = &self.chunks else { return };
        chunk.clear();
        let read = (&mut self.source)
            .take(CHUNK as u64)
            .read_to_end(&mut chunk);
        let has_more = read.as_ref().is_ok_and(|&count| count == CHUNK);
        let mut all = [Ok(chunk)].into_iter().chain(read.err().map(Err));
        if all.any(|it| chunks.send(it).is_err()) || !has_more {
            self.chunks = None;
        }
    }
}

/// The second thread.
fn work(
    parser: RdfParser,
    chunks: Receiver<io::Result<Vec<u8>>>,
    outbox: SyncSender<Message>,
) -> Prefixes {
    let mut quads = parser.for_reader(Chunks {
        chunks,
        outbox: outbox.clone(),
        current: None,
        error: None,
    });
    let mut has_ended = false;
    while !has_ended {
        let (mut batch, mut bytes) = (Vec::with_capacity(CHUNK / size_of::<Parsed>() + 1), 0);
        while bytes < CHUNK && !has_ended {
            let next = quads.next();
            match &next {
                Some(Ok(quad)) => bytes += size(quad),
                _ => has_ended = true,
            }
            batch.extend(next);
        }
        has_ended |= outbox.send(Message::Batch(batch)).is_err();
    }
    prefixes(&quads)
}

/// A short text can stand for very long IRIs, so batches are measured in bytes.
fn size(quad: &Quad) -> usize {
    let subject = match &quad.subject {
        NamedOrBlankNode::NamedNode(iri) => iri.as_str().len(),
        NamedOrBlankNode::BlankNode(_) => 0,
    };
    let object = match &quad.object {
        Term::NamedNode(iri) => iri.as_str().len(),
        Term::Literal(it) => it.value().len() + it.datatype().as_str().len(),
        Term::BlankNode(_) => 0,
    };
    let graph = match &quad.graph_name {
        GraphName::NamedNode(iri) => iri.as_str().len(),
        _ => 0,
    };
    size_of::<Parsed>() + graph + subject + quad.predicate.as_str().len() + object
}

/// The text, as the second thread gets it.
struct Chunks {
    chunks: Receiver<io::Result<Vec<u8>>>,
    outbox: SyncSender<Message>,
    current: Option<Cursor<Vec<u8>>>,
    /// It comes after the bytes that were read before it.
    error: Option<io::Error>,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        // oxrdfio scans a long token anew after each read, so a read should fill its buffer.
        while count < buffer.len() && self.error.is_none() {
            let Some(current) = &mut self.current else {
                match self.chunks.recv() {
                    Ok(Ok(chunk)) => self.current = Some(Cursor::new(chunk)),
                    Ok(Err(error)) => self.error = Some(error),
                    Err(_) => break,
                }
                continue;
            };
            count += current.read(&mut buffer[count..])?;
            if let Some(spent) = self.current.take_if(|_| count < buffer.len()) {
                // If nobody listens, the chunks end too.
                let _ = self.outbox.send(Message::Spent(spent.into_inner()));
            }
        }
        self.error.take_if(|_| count == 0).map_or(Ok(count), Err)
    }
}
