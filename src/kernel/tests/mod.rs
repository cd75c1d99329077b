//! One suite for every back end, against bit-by-bit oracles.

#[cfg(unix)]
mod guard_pages;

use super::*;

/// Xorshift: seeded, so that failures repeat.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0
    }

    fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.next() as u8).collect()
    }
}

/// Complete codes: shallow and deep, with few symbols and many, aligned and not.
fn codes() -> Vec<Code> {
    let shapes: [fn(u32) -> u32; 6] = [
        |symbol| u32::from(symbol % 255 == 0),
        |_| 1,
        |symbol| if symbol < 14 { 1 << symbol } else { 0 },
        |symbol| if symbol % 3 == 0 { 1 + symbol * symbol } else { 0 },
        |symbol| 1 + 50_000 / (1 + symbol * symbol),
        |symbol| if symbol < 129 { 1 + symbol.pow(3) / 64 } else { 0 },
    ];
    let all_counts = shapes.map(|shape| std::array::from_fn(|symbol| shape(symbol as u32)));
    let codes: Vec<Code> =
        all_counts.iter().flat_map(|counts| [Code::optimal(counts), Code::aligned(counts)]).collect();
    assert!(codes.iter().any(|code| !code.is_aligned()));
    codes
}

/// Lengths around the edges of rows and rounds.
fn lengths(lanes: usize) -> Vec<usize> {
    let rows = [1, 2, 5, 10, 11, 12, 22, 55, 71];
    rows.iter().flat_map(|rows| [rows * lanes - 1, rows * lanes, rows * lanes + lanes / 2 + 1]).collect()
}

/// Calls `check` with symbols of all kinds, and with nothing but the longest or the shortest codeword.
fn for_each_block(mut check: impl FnMut(&Code, usize, &[u8])) {
    let mut random = Random(7);
    for code in codes() {
        let alphabet = &code.symbols_by_rank()[..code.symbol_count()];
        for lanes in [1, 2, 4, 8, 16, 32, 64] {
            for len in lengths(lanes) {
                let symbols: Vec<u8> = (0..len).map(|_| alphabet[random.next() as usize % alphabet.len()]).collect();
                check(&code, lanes, &symbols);
            }
            check(&code, lanes, &vec![alphabet[alphabet.len() - 1]; 33 * lanes]);
            check(&code, lanes, &vec![alphabet[0]; 133 * lanes]);
        }
    }
}

fn naive_pack(code: &Code, symbols: &[u8], lane_count: usize) -> Vec<Vec<u8>> {
    let mut lanes = vec![Vec::new(); lane_count];
    for (index, &symbol) in symbols.iter().enumerate() {
        let codeword = code.codeword(symbol).unwrap();
        lanes[index % lane_count].extend((0..codeword.length).rev().map(|bit| (codeword.bits >> bit) as u8 & 1));
    }
    let byte = |bits: &[u8]| bits.iter().enumerate().map(|(index, bit)| bit << (7 - index)).sum();
    lanes.iter().map(|bits| bits.chunks(8).map(byte).collect()).collect()
}

fn naive_unpack(code: &Code, packed: &[u8], positions: &mut [u32], len: usize) -> Vec<u8> {
    let mut symbol_of = vec![None; 4096];
    for (symbol, codeword) in (0..=255).filter_map(|symbol| Some((symbol, code.codeword(symbol)?))) {
        symbol_of[usize::from(1 << codeword.length | codeword.bits)] = Some(symbol);
    }
    let decode = |index: usize| {
        let (position, mut path) = (&mut positions[index % positions.len()], 1);
        while symbol_of[path].is_none() {
            let byte = packed.get(*position as usize / 8).unwrap_or(&0);
            path = path << 1 | usize::from(byte >> (7 - *position % 8) & 1);
            *position += 1;
        }
        symbol_of[path].unwrap()
    };
    (0..len).map(decode).collect()
}

fn starts_of(lanes: &[Vec<u8>]) -> Vec<u32> {
    (0..lanes.len()).map(|lane| 8 * lanes[..lane].iter().map(Vec::len).sum::<usize>() as u32).collect()
}

/// Every back end must do exactly what the oracle does, on valid lanes and on others.
fn assert_unpacks(code: &Code, packed: &[u8], starts: &[u32], output: &mut [u8]) {
    let mut expected_ends = starts.to_vec();
    let expected = naive_unpack(code, packed, &mut expected_ends, output.len());
    for backend in Backend::available() {
        let mut ends = starts.to_vec();
        output.fill(0xEE);
        backend.unpack(code, packed, &mut ends, output);
        assert!(output == expected, "{backend:?}, {} lanes, {} symbols", starts.len(), output.len());
        assert_eq!(ends, expected_ends, "{backend:?}");
    }
}

fn assert_packs(code: &Code, symbols: &[u8], lane_count: usize, lanes: &mut PackedLanes) {
    let expected = naive_pack(code, symbols, lane_count);
    for backend in Backend::available() {
        backend.pack(code, symbols, lane_count, lanes);
        assert!(lanes.iter().eq(&expected), "{backend:?}, {lane_count} lanes, {} symbols", symbols.len());
    }
}

fn assert_counts(bytes: &[u8]) {
    let mut expected = [0; 256];
    bytes.iter().for_each(|&byte| expected[usize::from(byte)] += 1);
    for backend in Backend::available() {
        assert_eq!(backend.count(bytes), expected, "{backend:?}, {} bytes", bytes.len());
    }
}

#[test]
fn the_default_is_the_first_and_portable_is_the_last() {
    let names: Vec<&str> = Backend::available().map(Backend::name).collect();
    println!("back ends under test: {names:?}");
    assert_eq!(Backend::default().name(), names[0]);
    assert_eq!(names.last(), Some(&"portable"));
}

#[test]
fn counting() {
    let noise = Random(3).bytes((1 << 20) + 3);
    let ascii: Vec<u8> = noise.iter().map(|byte| byte % 128).collect();
    for len in [0, 1, 63, 1023, 1024, 1025, 4095, 4096, 4097, 4352, 20_000, 1 << 20] {
        assert_counts(&noise[3..][..len]);
        assert_counts(&ascii[..len]);
        [0, 64, 191, 255].iter().for_each(|&byte| assert_counts(&vec![byte; len]));
    }
}

#[test]
fn packing() {
    let mut lanes = PackedLanes::default();
    for_each_block(|code, lane_count, symbols| assert_packs(code, symbols, lane_count, &mut lanes));
}

#[test]
fn unpacking() {
    for_each_block(|code, lane_count, symbols| {
        let (lanes, mut output) = (naive_pack(code, symbols, lane_count), vec![0; symbols.len()]);
        assert_unpacks(code, &lanes.concat(), &starts_of(&lanes), &mut output);
        assert_eq!(output, symbols);
    });
}

#[test]
fn unpacking_noise_from_any_position() {
    let mut random = Random(11);
    for_each_block(|code, lane_count, symbols| {
        let len = random.next() as usize % (2 * symbols.len() + 1);
        let packed = random.bytes(len);
        let starts: Vec<u32> = (0..lane_count).map(|_| random.next() as u32 % (8 * len as u32 + 9)).collect();
        assert_unpacks(code, &packed, &starts, &mut vec![0; symbols.len()]);
    });
}
