//! A token bucket that keeps the scan for an intact block, after damage, linear in time.
//!
//! The scan tests a candidate by decoding it. A few bytes can claim to be a mebibyte, and in noise about one offset in
//! thirty reads as a block header. So each test is paid from a balance, in bytes of decoding:
//!
//! ```text
//! income = 256 * bytes of input passed + 2 * bytes of data recovered, saved up to 64 MiB
//! cost   = max(decoded length, body length) + 128
//! ```
//!
//! The less likely a candidate is, the more of the balance it has to leave for others: nothing if a valid frame follows
//! it, a quarter of the maximum if it has a usual size, and otherwise half. One that has failed repeatedly always
//! leaves half.

use crate::format::{Framer, Header};

/// What the balance begins with, and the most that it saves up. The unit is a byte of decoding.
const MAX_BALANCE: i64 = 64 << 20;

/// What a byte of input earns. The likely candidates in noise ask for about three quarters of it.
const INCOME: u64 = 256;

/// What a test costs on top of its bytes.
const COST_OF_A_TEST: usize = 128;

/// Blocks are no longer than this unless a writer asks for it, and then it is likely to ask for a round size.
const USUAL_LEN: usize = 128 << 10;
const ROUND_LEN: usize = 1 << 10;

/// Periodic data repeats one candidate over and over. After so many failures it is no longer likely.
const MAX_FAILURES: u8 = 4;

pub(super) struct Budget {
    balance: i64,
    /// What all input and data so far have earned.
    earned: u64,
    /// Fingerprints of recent candidates, and how often each has failed.
    failures: [(u32, u8); 256],
}

impl Budget {
    pub(super) fn new() -> Self {
        Self { balance: MAX_BALANCE, earned: 0, failures: [(0, 0); 256] }
    }

    /// Adds the income up to `place`, and returns the balance.
    pub(super) fn balance_at(&mut self, place: Framer) -> i64 {
        // A block that is recovered may have been tested twice.
        let earned = place.offset.saturating_mul(INCOME).saturating_add(place.decoded.saturating_mul(2));
        self.balance = self.balance.saturating_add_unsigned(earned.saturating_sub(self.earned)).min(MAX_BALANCE);
        self.earned = self.earned.max(earned);
        self.balance
    }

    /// Pays for a block that has been decoded already. The balance may go below zero.
    pub(super) fn charge(&mut self, place: Framer, header: Header) {
        self.balance = self.balance_at(place) - cost(header);
    }

    /// Pays for `test` of the block at `place` and returns its result, or returns false untested if the balance is too
    /// low. `is_followed` says whether a valid frame follows the block. It may need more input, so it is asked last.
    pub(super) fn spend<E>(
        &mut self,
        place: Framer,
        header: Header,
        is_followed: impl FnOnce() -> Result<bool, E>,
        test: impl FnOnce() -> bool,
    ) -> Result<bool, E> {
        let fields = [place.crc, header.kind as u32, header.decoded_len as u32, header.body_len as u32];
        let fingerprint =
            fields.into_iter().fold(0_u32, |hash, field| (hash.rotate_left(13) ^ field).wrapping_mul(0x9E37_79B1));
        let slot = (fingerprint >> 24) as usize;
        let failures = if self.failures[slot].0 == fingerprint { self.failures[slot].1 } else { 0 };
        let len = header.decoded_len.max(header.body_len);
        let is_new = failures < MAX_FAILURES;
        let is_usual = is_new && (len <= USUAL_LEN || len.is_multiple_of(ROUND_LEN));
        let left = self.balance_at(place) - cost(header);
        let reserve = MAX_BALANCE / if is_usual { 4 } else { 2 };
        let is_affordable = left >= reserve || (left >= 0 && is_new && is_followed()?);
        if !is_affordable {
            return Ok(false);
        }
        self.balance = left;
        let checks_out = test();
        self.failures[slot] = (fingerprint, failures.saturating_add(u8::from(!checks_out)));
        Ok(checks_out)
    }
}

fn cost(header: Header) -> i64 {
    (header.decoded_len.max(header.body_len) + COST_OF_A_TEST) as i64
}
