//! What the compiler has to accept.

use huffio::{Blocks, CompressReader, DecompressWriter, HuffReader, HuffWriter};
use std::io::{Cursor, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

type File = Cursor<Vec<u8>>;

const fn has_every_auto_trait<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

const _: () = {
    has_every_auto_trait::<(HuffWriter<File>, HuffReader<File>, Blocks<File>)>();
    has_every_auto_trait::<(CompressReader<File>, DecompressWriter<File>)>();
    has_every_auto_trait::<(huffio::SeekIndex, huffio::IndexFinder)>();
    #[cfg(feature = "tokio")]
    has_every_auto_trait::<(huffio::AsyncHuffWriter<File>, huffio::AsyncHuffReader<File>)>();
};

#[test]
fn by_ref_is_unambiguous_over_a_file_that_reads_and_writes() {
    let mut writer = HuffWriter::new(File::default());
    writer.by_ref().write_all(b"data").unwrap();
    let mut reader = HuffReader::new(File::new(writer.finish().unwrap().into_inner()));
    assert_eq!(std::io::read_to_string(reader.by_ref().take(3)).unwrap(), "dat");
}
