//! Everything that a caller can set.

use super::index::Recorder;
use crate::error::{Error, Fault};
use crate::format::{MAX_BLOCK_LEN, Version};
use crate::kernel::Backend;
use crate::layout::{Element, Layout};
use crate::plan::{Level, Plan, Settings, Span, SpanEncoder, Tracker, full_span};

pub(super) const DEFAULT_BLOCK_SIZE: usize = 128 << 10;

/// Settings for writers, readers and the slice functions.
///
/// A stream describes itself, so decoding needs none of the settings that it was written with.
///
/// ```
/// use huffio::{Element, Level, Options};
///
/// let options = Options::new().level(Level::Fast).element(Element::F32).block_size(64 << 10)?;
/// let samples: Vec<u8> = (0..1000).flat_map(|n| (n as f32).to_le_bytes()).collect();
/// assert_eq!(huffio::decompress(&options.compress(&samples), 4000)?, samples);
/// # Ok::<(), huffio::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Options {
    pub(super) settings: Settings,
    pub(super) block_size: usize,
    pub(super) single_stream: bool,
    pub(super) seek_index: bool,
    pub(super) threads: usize,
    pub(crate) finish_on_drop: bool,
}

impl Options {
    /// The defaults: [`Level::Default`], [`Element::Auto`], blocks of 128 KiB, one thread, joined streams, no
    /// index.
    pub fn new() -> Self {
        Self {
            settings: Settings::default(),
            block_size: DEFAULT_BLOCK_SIZE,
            single_stream: false,
            seek_index: false,
            threads: 1,
            finish_on_drop: true,
        }
    }

    /// Sets the most bytes that go into one block. Smaller blocks take less memory and make seeking finer, at a cost
    /// in speed.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] unless `bytes` is between 1 and 1 MiB.
    pub fn block_size(self, bytes: usize) -> Result<Self, Error> {
        let block_size =
            Fault::check_range("block size", bytes as u64, 1, MAX_BLOCK_LEN).map_err(Error::InvalidArgument)?;
        Ok(Self { block_size, ..self })
    }

    /// Sets how hard the encoder looks for a smaller result.
    pub fn level(self, level: Level) -> Self {
        Self { settings: Settings { level, ..self.settings }, ..self }
    }

    /// Says what the data is an array of, or turns byte planes off.
    pub fn element(self, element: Element) -> Self {
        Self { settings: Settings { element, ..self.settings }, ..self }
    }

    /// Says how the data divides into numbers, so that the encoder need not find out. This overrides the
    /// [`element`](Self::element).
    ///
    /// At [`Level::Fast`] each field is split into byte planes as named. The other levels still choose the steps for
    /// it, such as differences or a dictionary. A layout that does not fit the data costs size, never correctness.
    ///
    /// ```
    /// let samples: Vec<u8> = (0..5000i16).flat_map(|n| [n, -n]).flat_map(i16::to_be_bytes).collect();
    /// let packed = huffio::Options::new().layout("i16be[2]".parse()?).compress(&samples);
    /// assert!(packed.len() < 100);
    /// assert_eq!(huffio::decompress(&packed, samples.len())?, samples);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn layout(self, layout: Layout) -> Self {
        Self { settings: Settings { layout: Some(layout), ..self.settings }, ..self }
    }

    /// Writes an older version of the format, for readers that are not upgraded yet. The default is the newest, and
    /// readers take every version whatever is set here.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if this release does not know the version.
    pub fn format_version(self, version: u8) -> Result<Self, Error> {
        let version = Version::new(version).map_err(Error::InvalidArgument)?;
        Ok(Self { settings: Settings { version, ..self.settings }, ..self })
    }

    /// Makes the encoder decode each block that it has written, and compare. If a fault of the encoder or of the machine
    /// has spoilt one, its data is stored as it is. Otherwise the output is the same.
    ///
    /// Turn it on where the original is about to be deleted. It is off by default, since it takes about as long as
    /// decoding.
    pub fn verify(self, verify: bool) -> Self {
        Self { settings: Settings { verifies: verify, ..self.settings }, ..self }
    }

    /// Makes writers store a [`SeekIndex`](crate::SeekIndex) before the end marker, so that a reader finds any block, and
    /// the length of the data, without a look at every header.
    ///
    /// It takes about 8 bytes for each block size's worth of data, in skippable blocks, which every release passes
    /// over. It is off by default, since the writer has to keep it in memory until the stream ends.
    pub fn seek_index(self, seek_index: bool) -> Self {
        Self { seek_index, ..self }
    }

    /// Makes decoding stop at the end of the first stream, as [`HuffReader::single_stream`] describes.
    ///
    /// [`HuffReader::single_stream`]: crate::HuffReader::single_stream
    pub fn single_stream(self, single_stream: bool) -> Self {
        Self { single_stream, ..self }
    }

    /// Says whether dropping or resetting a [`HuffWriter`](crate::HuffWriter) finishes its stream, as it does by
    /// default. With `false` only `finish` and `try_finish` do, so an early return cannot pass half the data off as
    /// all of it.
    ///
    /// ```
    /// use huffio::{HuffWriter, Options};
    /// use std::io::Write;
    ///
    /// let mut packed = Vec::new();
    /// let mut writer = HuffWriter::with_options(&mut packed, Options::new().finish_on_drop(false));
    /// writer.write_all(b"the first half")?;
    /// drop(writer);
    /// assert!(matches!(huffio::decompress(&packed, 100), Err(huffio::Error::Truncated { .. })));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn finish_on_drop(self, finish_on_drop: bool) -> Self {
        Self { finish_on_drop, ..self }
    }

    /// Picks the inner loops by hand. This changes speed, never bytes.
    pub fn backend(self, backend: Backend) -> Self {
        Self { settings: Settings { backend, ..self.settings }, ..self }
    }

    /// Codes blocks on `count` threads, or on one for each core if `count` is 0. Needs the feature `threads`.
    ///
    /// The output is the same for any number. The calling thread is one of them, and does all I/O. The others start
    /// once large blocks wait for them, and end with the writer, reader or call that started them; if they cannot be
    /// started, or Linux's `ulimit -v` or `-d` leaves no room for them, fewer do the work. A reader reads up to two blocks
    /// ahead for each thread, but only blocks that have begun to arrive, so flushed data is not held up. The async
    /// adapters ignore this setting.
    ///
    /// In a forked child, a reader or writer of the parent's goes on with one thread. If it had blocks on the others, it
    /// gives [`Error::Forked`].
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `count` is over 256.
    #[cfg(feature = "threads")]
    pub fn threads(self, count: usize) -> Result<Self, Error> {
        const MAX_THREADS: usize = 256;
        let threads = match Fault::check_range("thread count", count as u64, 0, MAX_THREADS) {
            Ok(0) => std::thread::available_parallelism().map_or(1, usize::from).min(MAX_THREADS),
            checked => checked.map_err(Error::InvalidArgument)?,
        };
        Ok(Self { threads, ..self })
    }

    /// Makes `plan` for the first span of `rest`. `encoder` only lends its memory.
    pub(super) fn plan(&self, encoder: &mut SpanEncoder, tracker: &mut Tracker, rest: Span<'_>, plan: &mut Plan) {
        let span = rest.part(0..rest.data.len().min(self.block_size));
        encoder.plan(tracker, &self.settings, span, span.data.len() == self.block_size, plan);
    }

    pub(super) fn recorder(&self) -> Option<Recorder> {
        self.seek_index.then(|| Recorder::new(full_span(self.block_size)))
    }

    /// Waiting for a worker would block an executor's thread.
    #[cfg(feature = "tokio")]
    pub(crate) fn without_threads(self) -> Self {
        Self { threads: 1, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
