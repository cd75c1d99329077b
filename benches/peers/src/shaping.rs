//! Code lengths for PivCo that give up a little size for fewer merges, at the prices that huffio sets for its own.
//!
//! OpenZL has no such search, and huffio's is private and goes up to 15 bits. This is a plain version of it.

/// The longest codeword that OpenZL takes.
const MAX_LENGTH: usize = 12;

/// What merging one symbol once is worth, in bits.
const MERGE_PRICE: f32 = 14.0 / 256.0;

/// One more group takes as long as merging this share of all symbols.
const GROUP_SHARE: f32 = 1.0 / 64.0;

/// How far above their entropy the symbols that have no length yet are expected to end, in bits.
const SHORTFALL: f32 = 0.15;

const BEAM: usize = 2;

/// A code that is settled up to some length.
#[derive(Clone, Copy, Default)]
struct Draft {
    cost: f32,
    outlook: f32,
    placed: usize,
    /// How many codewords of the next length are free.
    slots: usize,
    per_length: [usize; MAX_LENGTH + 1],
}

/// Two or more of `counts` are not zero.
pub fn lengths(counts: &[u32; 256]) -> [u8; 256] {
    let mut ranked: Vec<_> = (0..256).filter(|&symbol| counts[symbol] > 0).collect();
    ranked.sort_unstable_by_key(|&symbol| std::cmp::Reverse(counts[symbol]));
    let weights: Vec<_> = ranked.iter().map(|&symbol| counts[symbol] as f32).collect();
    let per_length = search(&weights).per_length;
    let by_rank = (0..=MAX_LENGTH).flat_map(|length| std::iter::repeat_n(length as u8, per_length[length]));
    let mut lengths = [0; 256];
    ranked.into_iter().zip(by_rank).for_each(|(symbol, length)| lengths[symbol] = length);
    lengths
}

fn search(weights: &[f32]) -> Draft {
    // From each rank on: the sum of the weights, and that of each times its logarithm.
    let (mut mass, mut logs) = ([0.0; 257], [0.0; 257]);
    for (rank, weight) in weights.iter().enumerate().rev() {
        (mass[rank], logs[rank]) = (mass[rank + 1] + weight, logs[rank + 1] + weight * weight.log2());
    }
    let mut drafts = vec![Draft { slots: 2, ..Draft::default() }];
    let mut finished = Vec::new();
    for length in 1..=MAX_LENGTH {
        let mut next = Vec::new();
        for draft in drafts {
            for count in counts_to_try(&draft, length, &weights[draft.placed..], mass[draft.placed]) {
                let mut new = Draft { placed: draft.placed + count, slots: 2 * (draft.slots - count), ..draft };
                new.per_length[length] = count;
                let merges = length as f32 - mean_index_bits(count);
                new.cost += (mass[draft.placed] - mass[new.placed]) * (length as f32 + MERGE_PRICE * merges)
                    + MERGE_PRICE * GROUP_SHARE * mass[0] * count.count_ones() as f32;
                if new.slots == 0 {
                    finished.push(new);
                    continue;
                }
                let (rest, shortest) = (mass[new.placed], (length + 1) as f32);
                let depth = shortest - (new.slots as f32).log2();
                let bits = (rest * (depth + rest.log2()) - logs[new.placed]).max(rest * shortest);
                next.push(Draft { outlook: new.cost + bits + rest * (MERGE_PRICE * depth + SHORTFALL), ..new });
            }
        }
        next.sort_by(|a, b| a.outlook.total_cmp(&b.outlook));
        next.dedup_by_key(|draft| (draft.placed, draft.slots));
        next.truncate(BEAM);
        drafts = next;
    }
    finished.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("every draft can be completed")
}

/// Round numbers of `waiting` symbols to give `length`. Each leaves a code that can be completed.
fn counts_to_try(draft: &Draft, length: usize, waiting: &[f32], mass: f32) -> [usize; 5] {
    let least = (2 * draft.slots).saturating_sub(waiting.len());
    let gained_by_a_slot = (1usize << (MAX_LENGTH - length)).max(2) - 1;
    let most = draft.slots - (waiting.len() - draft.slots).div_ceil(gained_by_a_slot);
    let deserving = waiting.partition_point(|&weight| weight >= 0.7 * mass / draft.slots as f32);
    let power = 1 << (deserving.clamp(least, most) | 1).ilog2();
    [power / 2, power, power + power / 2, 2 * power, deserving].map(|count| count.clamp(least, most))
}

/// So many symbols of one length form a group for each set bit.
fn mean_index_bits(count: usize) -> f32 {
    (0..=8).map(|bit| bit * (count & 1 << bit)).sum::<usize>() as f32 / count.max(1) as f32
}
