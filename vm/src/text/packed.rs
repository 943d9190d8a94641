//! Text of up to sixteen bytes, held in two machine words. Most keys, words and numbers are that short, and in
//! this form they are joined, hashed and compared with no loop and no branch on their length.

use super::caseless::fold_word;
use std::cmp::Ordering;

/// The first byte is the lowest, and those past `len` are zero.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Packed {
    pub bits: u128,
    pub len: usize,
}

/// The three digits of each number below a thousand, as values, the first lowest. Its length is a power of two.
static TRIPLES: [u32; 1_024] = {
    let (mut triples, mut number) = ([0; _], 0);
    while number < 1_000 {
        triples[number as usize] = (number / 100) | (number / 10 % 10) << 8 | (number % 10) << 16;
        number += 1;
    }
    triples
};

/// The bit that tells the case, in each of eight ASCII bytes that is a letter.
#[inline(always)]
fn case_bits(word: u64) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    let lower = word | (0x20 * ONES);
    ((lower + 0x1F * ONES) & !(lower + 0x05 * ONES) & (0x80 * ONES)) >> 2
}

impl Packed {
    pub const CAPACITY: usize = 16;

    #[inline(always)]
    pub fn of(text: &str) -> Option<Self> {
        let (bytes, len) = (text.as_bytes(), text.len());
        let bits = if len > Self::CAPACITY {
            return None;
        } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            let high = u64::from_le_bytes(*last).unbounded_shr(8 * (Self::CAPACITY - len) as u32);
            u128::from(u64::from_le_bytes(*first)) | u128::from(high) << 64
        } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            let [first, last] = [first, last].map(|it| u64::from(u32::from_le_bytes(*it)));
            (first | last << (8 * (len - 4))).into()
        } else if len > 0 {
            let placed = |at: usize| u32::from(bytes[at]) << (8 * at);
            (placed(0) | placed(len / 2) | placed(len - 1)).into()
        } else {
            0
        };
        Some(Self { bits, len })
    }

    /// The digits of a number that has at most eight.
    #[inline(always)]
    pub fn of_natural(number: u32) -> Option<Self> {
        let number = Some(number).filter(|&it| it < 100_000_000)?;
        let (thousands, millions) = (number / 1_000, number / 1_000_000);
        let triple = |number: u32| u64::from(TRIPLES[number as usize % TRIPLES.len()]);
        let digits = triple(millions) >> 8
            | triple(thousands - millions * 1_000) << 16
            | triple(number - thousands * 1_000) << 40;
        let zeros = (digits | 1 << 56).trailing_zeros() / 8;
        Some(Self { bits: ((digits | 0x3030_3030_3030_3030) >> (8 * zeros)).into(), len: 8 - zeros as usize })
    }

    #[inline(always)]
    pub fn is_ascii(self) -> bool {
        (self.bits as u64 | (self.bits >> 64) as u64) & 0x8080_8080_8080_8080 == 0
    }

    #[inline(always)]
    pub fn followed_by(self, tail: Self) -> Option<Self> {
        let len = self.len + tail.len;
        (len <= Self::CAPACITY)
            .then(|| Self { bits: self.bits | tail.bits.wrapping_shl(8 * self.len as u32), len })
    }

    /// Of ASCII text.
    #[inline(always)]
    pub fn to_case(self, upper: bool) -> Self {
        let convert = |word: u64| {
            let letters = case_bits(word);
            u128::from(if upper { word & !letters } else { word | letters })
        };
        Self { bits: convert(self.bits as u64) | convert((self.bits >> 64) as u64) << 64, ..self }
    }

    /// Its two words, with the ASCII letters in lower case.
    #[inline(always)]
    pub fn folded(self) -> [u64; 2] {
        [fold_word(self.bits as u64), fold_word((self.bits >> 64) as u64)]
    }

    /// Whether `other` differs from this ASCII text only in case.
    #[inline(always)]
    pub fn has_same_letters(self, other: Self) -> bool {
        let differs = |own: u64, other: u64| (own ^ other) & !case_bits(own) != 0;
        self.len == other.len
            && !differs(self.bits as u64, other.bits as u64)
            && (self.len <= 8 || !differs((self.bits >> 64) as u64, (other.bits >> 64) as u64))
    }

    /// Of two ASCII texts, without regard to case.
    #[inline(always)]
    pub fn compare_folded(self, other: Self) -> Ordering {
        let rank = |word: u64| fold_word(word).swap_bytes();
        let rest = |it: Self| (rank((it.bits >> 64) as u64), it.len);
        rank(self.bits as u64).cmp(&rank(other.bits as u64)).then_with(|| rest(self).cmp(&rest(other)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn holds_each_length_and_joins_at_each_place() {
        let text = "abcdefghijklmnopq";
        for len in 0..=Packed::CAPACITY {
            let whole = Packed::of(&text[..len]).unwrap();
            assert_eq!(whole.bits.to_le_bytes()[..], *format!("{:\0<16}", &text[..len]).as_bytes());
            for cut in 0..=len {
                let [head, tail] = [&text[..cut], &text[cut..len]].map(|it| Packed::of(it).unwrap());
                assert!(head.followed_by(tail) == Some(whole));
            }
        }
        assert!(Packed::of(text).is_none());
    }

    #[test]
    fn only_letters_have_another_case() {
        for (own, other) in (0..128u8).flat_map(|own| (0..=255u8).map(move |other| (own, other))) {
            for place in [0, 7, 8, 15] {
                let [a, b] =
                    [own, other].map(|it| Packed { bits: u128::from(it) << (8 * place), len: place + 1 });
                let upper = u128::from(own.to_ascii_uppercase()) << (8 * place);
                assert_eq!((a.to_case(true).bits, a.to_case(false).folded()), (upper, a.folded()));
                assert_eq!(a.has_same_letters(b), own.eq_ignore_ascii_case(&other), "{own} {other}");
            }
        }
    }

    #[test]
    fn spells_numbers() {
        for number in (0..20_000).chain((0..100_000_000).step_by(997)).chain([99_999_999]) {
            assert!(Packed::of_natural(number) == Packed::of(&number.to_string()), "{number}");
        }
        assert!(Packed::of_natural(100_000_000).is_none());
    }
}
