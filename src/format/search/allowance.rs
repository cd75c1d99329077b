//! How much a search may decode in vain.
//!
//! A few bytes can claim to be a mebibyte, and in noise about one place in fifty reads as a header. So failed tests are
//! paid for out of budgets that grow with the input passed and the data recovered. There are three, so that
//! far-fetched candidates cannot use up what the likely ones need.

use super::Shortage;
use crate::format::{Framer, Header};

/// What each budget begins with, and the most that it saves up.
const MAX_SAVINGS: i64 = 64 << 20;

/// What a test costs on top of its bytes.
const COST_OF_A_TEST: usize = 128;

/// Blocks are no longer than this unless a writer asks for it, and then it is likely to ask for a round size.
const USUAL_LEN: usize = 128 << 10;
const ROUND_LEN: usize = 1 << 10;

/// Periodic data repeats one candidate over and over. After so many failures it counts as far-fetched.
const MAX_FAILURES: u8 = 4;

#[derive(Clone, Copy)]
enum Budget {
    /// For a block of a usual length. Noise asks for about half of this one's income.
    Usual,
    /// For a block that another frame follows, once the budget that it tries first is empty.
    Followed,
    FarFetched,
}

/// What each [`Budget`] gains with a byte of input.
const INCOMES: [u64; 3] = [256, 64, 8];

pub(super) struct Allowance {
    /// In bytes of decoding.
    balances: [i64; 3],
    /// How far into the input and the data income has been added.
    offset: u64,
    decoded: u64,
    /// Fingerprints of recent candidates, and how often each has failed.
    failures: [(u32, u8); 256],
}

impl Default for Allowance {
    fn default() -> Self {
        Self { balances: [MAX_SAVINGS; 3], offset: 0, decoded: 0, failures: [(0, 0); 256] }
    }
}

impl Allowance {
    /// Charges for a block that failed in its turn, or hostile input could alternate those with tiny good ones.
    pub(super) fn note_damage(&mut self, place: Framer, header: Header) {
        self.earn(place);
        self.balances = self.balances.map(|balance| balance - cost(header));
    }

    pub(super) fn is_solvent(&mut self, place: Framer) -> bool {
        self.earn(place);
        self.balances.iter().any(|&balance| balance > 0)
    }

    /// Returns what `test` says of the block at `place`, or false if no budget can pay for it.
    pub(super) fn spend(
        &mut self,
        place: Framer,
        header: Header,
        is_followed: impl FnOnce() -> Result<bool, Shortage>,
        test: impl FnOnce() -> bool,
    ) -> Result<bool, Shortage> {
        self.earn(place);
        let cost = cost(header);
        let fingerprint = fingerprint(place, header);
        let (known, failures) = &mut self.failures[(fingerprint >> 24) as usize];
        let is_new = *known != fingerprint || *failures < MAX_FAILURES;
        let len = header.decoded_len.max(header.body_len);
        let is_usual = is_new && (len <= USUAL_LEN || len.is_multiple_of(ROUND_LEN));
        let can_pay = |budget: Budget| self.balances[budget as usize] >= cost;
        let budget = match if is_usual { Budget::Usual } else { Budget::FarFetched } {
            first if can_pay(first) => first,
            _ if is_new && can_pay(Budget::Followed) && is_followed()? => Budget::Followed,
            _ => return Ok(false),
        };
        if test() {
            return Ok(true);
        }
        self.balances[budget as usize] -= cost;
        *failures = if *known == fingerprint { failures.saturating_add(1) } else { 1 };
        *known = fingerprint;
        Ok(false)
    }

    fn earn(&mut self, place: Framer) {
        let passed = place.offset.saturating_sub(self.offset);
        let recovered = place.decoded.saturating_sub(self.decoded);
        (self.offset, self.decoded) = (self.offset + passed, self.decoded + recovered);
        for (balance, income) in self.balances.iter_mut().zip(INCOMES) {
            let earned = passed.saturating_mul(income).saturating_add(recovered);
            *balance = balance.saturating_add_unsigned(earned).min(MAX_SAVINGS);
        }
    }
}

fn cost(header: Header) -> i64 {
    (header.decoded_len.max(header.body_len) + COST_OF_A_TEST) as i64
}

fn fingerprint(place: Framer, header: Header) -> u32 {
    let fields = [place.crc, header.kind as u32, header.decoded_len as u32, header.body_len as u32];
    fields.into_iter().fold(0, |hash, field| (hash.rotate_left(13) ^ field).wrapping_mul(0x9E37_79B1))
}
