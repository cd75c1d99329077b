use super::Random;
use crate::code::Code;
use crate::kernel::Backend;
use crate::kernel::lanes::{MAX_PACKED_LANES, PackedLanes, unpack};

/// Complete codes: shallow and deep, with few symbols and many.
fn codes() -> Vec<Code> {
    let shapes: [fn(u32) -> u32; 6] = [
        |symbol| u32::from(symbol % 255 == 0),
        |_| 1,
        |symbol| if symbol < 14 { 1 << symbol } else { 0 },
        |symbol| if symbol % 3 == 0 { 1 + symbol * symbol } else { 0 },
        |symbol| 1 + 50_000 / (1 + symbol * symbol),
        |symbol| if symbol < 129 { 1 + symbol.pow(3) / 64 } else { 0 },
    ];
    shapes.map(|shape| Code::optimal(&std::array::from_fn(|symbol| shape(symbol as u32)))).into()
}

/// Lengths around the edges of rows and rounds.
fn lengths(lanes: usize) -> Vec<usize> {
    let rows = [1, 2, 5, 6, 10, 71];
    rows.iter().flat_map(|rows| [rows * lanes - 1, rows * lanes, rows * lanes + lanes / 2 + 1]).collect()
}

/// Calls `check` with symbols of all kinds, and with nothing but the longest or the shortest codeword.
fn for_each_block(mut check: impl FnMut(&Code, usize, &[u8])) {
    let mut random = Random(7);
    for code in codes() {
        let alphabet: Vec<u8> = (1..=11).flat_map(|length| code.symbols_of_length(length)).copied().collect();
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
        unpack(backend, code, packed, &mut ends, output);
        assert!(output == expected, "{backend:?}, {} lanes, {} symbols", starts.len(), output.len());
        assert_eq!(ends, expected_ends, "{backend:?}");
    }
}

#[test]
fn packing() {
    for_each_block(|code, lane_count, symbols| {
        for backend in Backend::available().filter(|_| lane_count <= MAX_PACKED_LANES) {
            let mut scratch = vec![0xEE; PackedLanes::scratch_len(symbols.len())];
            let lanes = PackedLanes::new(backend, code, lane_count, symbols, &mut scratch);
            assert!(lanes.iter().eq(&naive_pack(code, symbols, lane_count)), "{backend:?}, {lane_count} lanes");
        }
    });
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
