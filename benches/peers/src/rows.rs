//! From the name of a row to its codec.

use crate::codec::{Codec, Framed};
use crate::copy::FromFile;
use crate::general::{Lz4, ZlibHuffman, Zstd, ZstdStreams};
use crate::huff0::Huff0;
use crate::ours::Told;
use crate::pcodec::Pcodec;
use crate::pivco::Pivco;
use huffio::{Backend, Level, Options};
use std::error::Error;

pub const HELP: &str = "\
The codecs, with commas between them. Each is compared with the first, which also runs a second time as the control:
  huffio [Fast|Default|Best] [BACKEND] [version-N] [threads-N] [io::copy|told]
  PivCo [shaped] [BACKEND]
  zstd -1 [io::copy]
  huff0, pco, lz4_flex, zlib Huffman-only";

type Outcome<T> = Result<T, Box<dyn Error>>;

pub fn codec(name: &str, block_size: usize) -> Outcome<Box<dyn Codec>> {
    Ok(match name.split(' ').collect::<Vec<_>>()[..] {
        ["huffio", ref words @ .., "io::copy"] => Box::new(FromFile::new(options(words, block_size)?)?),
        ["huffio", ref words @ .., "told"] => Box::new(Told(options(words, block_size)?)),
        ["huffio", ref words @ ..] => Box::new(options(words, block_size)?),
        ["PivCo", "shaped", ref words @ ..] => Box::new(Framed { coder: pivco(words, true)?, block_size }),
        ["PivCo", ref words @ ..] => Box::new(Framed { coder: pivco(words, false)?, block_size }),
        ["zstd", "-1", "io::copy"] => Box::new(FromFile::new(ZstdStreams)?),
        ["zstd", "-1"] => Box::new(Zstd::new()?),
        ["huff0"] => Box::new(Framed { coder: Huff0::new(), block_size }),
        ["pco"] if cfg!(all(target_arch = "x86_64", not(target_feature = "avx2"))) => {
            return Err("it lacks its CPU flags; run cargo in benches/peers, without RUSTFLAGS".into());
        }
        ["pco"] => Box::<Pcodec>::default(),
        ["lz4_flex"] => Box::new(Framed { coder: Lz4, block_size }),
        ["zlib", "Huffman-only"] => Box::new(ZlibHuffman),
        _ => return Err("no such codec; --help lists them".into()),
    })
}

fn backend(name: &str) -> Outcome<Backend> {
    let found = Backend::available().find(|backend| backend.name() == name);
    found.ok_or_else(|| format!("`{name}` is no setting, and no back end that this CPU has").into())
}

fn options(words: &[&str], block_size: usize) -> Outcome<Options> {
    words.iter().try_fold(Options::new().block_size(block_size)?, |options, &word| {
        Ok(match word.split_once('-').unwrap_or((word, "")) {
            ("Fast", "") => options.level(Level::Fast),
            ("Default", "") => options.level(Level::Default),
            ("Best", "") => options.level(Level::Best),
            ("version", number) => options.format_version(number.parse()?)?,
            ("threads", number) => options.threads(number.parse()?)?,
            _ => options.backend(backend(word)?),
        })
    })
}

fn pivco(words: &[&str], is_shaped: bool) -> Outcome<Pivco> {
    let instructions = if words.is_empty() { Backend::default() } else { backend(&words.join(" "))? };
    Pivco::new(instructions, is_shaped).ok_or_else(|| format!("it has no kernels for {instructions:?}").into())
}
